import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from oracle import matrix_of

from qcheck.native.ops import lower
from qcheck.options import make_options
from qcheck.read import read_circuit

# For the soundness package. It goes last, so that an installed qcheck still wins over the checkout's sources.
sys.path.append(str(Path(__file__).parents[1]))


@pytest.fixture
def interruptible():
    """A shell starts background jobs with SIGINT ignored, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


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
