import numpy as np
import pytest
from oracle import matrix_of

from qcheck.native.ops import lower
from qcheck.options import make_options
from qcheck.read import read_circuit


@pytest.fixture
def read():
    return lambda source, **options: read_circuit(source, make_options(options))


@pytest.fixture
def assert_reads_as(read):
    """Compares what was read with a matrix, global phase included."""

    def compare(source, expected, values=None, big_endian=False, **options):
        circuit = read(source, **options)
        wires = range(circuit.width)[:: -1 if big_endian else 1]
        np.testing.assert_allclose(matrix_of(lower(circuit, wires), values), expected, atol=1e-11)
        return circuit

    return compare
