"""What the sweeps over each SDK's gate classes share.

A sweep finds the classes by itself and builds one example of each, so a class that a release adds either passes or
fails by name. Each example is read as an object and through the SDK's own export, against the SDK's own matrix.
"""

import inspect
import re

import numpy as np
import pytest
from oracle import distance, matrix_of
from scipy.stats import unitary_group

from qcheck.errors import InputError
from qcheck.native.ops import lower
from qcheck.options import make_options
from qcheck.read import read_circuit

ANGLES = (0.3, -1.1, 2.45, 0.7, -0.4)


def descendants(root, package):
    """The package's public classes below `root` that can be instantiated, by name."""
    found, waiting = {}, [root]
    while waiting:
        kind = waiting.pop()
        waiting += kind.__subclasses__()
        if (
            re.match(package, str(kind.__module__))
            and not kind.__name__.startswith("_")
            and not inspect.isabstract(kind)
        ):
            found[kind.__name__] = kind
    found.pop(root.__name__, None)
    return dict(sorted(found.items()))


def required(kind):
    """The arguments of a class that have no default."""
    parameters = list(inspect.signature(kind.__init__).parameters.values())[1:]
    return [p for p in parameters if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def built(kind, known):
    """An instance. Each argument has its value in `known`, or else is taken for an angle."""
    angles = iter(ANGLES)
    return kind(**{p.name: known[p.name] if p.name in known else next(angles) for p in required(kind)})


def unitary(width):
    return unitary_group.rvs(2**width, random_state=width)


def words(**reasons):
    """{name: reason}, from keywords that each list names."""
    return {name: reason.replace("_", " ") for reason, names in reasons.items() for name in names.split()}


def matrix_read(source, big_endian=True, values=None):
    circuit = read_circuit(source, make_options({}))
    return matrix_of(lower(circuit, range(circuit.width)[:: -1 if big_endian else 1]), values)


def assert_object(source, expected, big_endian=True, values=None, within=1e-11):
    """Global phase included."""
    np.testing.assert_allclose(matrix_read(source, big_endian, values), expected, atol=within)


def assert_refused(source, reason):
    with pytest.raises(InputError, match=reason):
        matrix_read(source)


def assert_export(export, expected, big_endian=True, wrong=None, within=1e-7):
    """Up to a global phase, which exporters drop. `wrong` says why the export is another gate than the object.

    Qiskit must then agree on what the export means.
    """
    try:
        text = export()
    except Exception as error:
        pytest.skip(f"the SDK does not export it: {type(error).__name__}")
    if (gap := distance(matrix_read(text, big_endian), np.asarray(expected))) > within:
        assert wrong, f"off by {gap:.2g}:\n{text}"
        assert distance(matrix_read(text, big_endian=False), _as_qiskit_reads(text)) <= within
        pytest.xfail(wrong)


def _as_qiskit_reads(text):
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Operator

    return Operator(QuantumCircuit.from_qasm_str(text)).data
