from functools import partial

import numpy as np
import pytest
from sweeping import assert_export, assert_object, assert_refused

import qcheck

stim = pytest.importorskip("stim")
DATA = stim.gate_data()
GATES = [name for name, it in DATA.items() if it.is_unitary and not it.takes_pauli_targets]
NOISE = [name for name, it in DATA.items() if it.is_noisy_gate and not it.produces_measurements or "HERALD" in name]
OTHERS = [name for name in DATA if name not in GATES + NOISE]
WRONG_EXPORTS = ("C_NXYZ", "C_XYNZ", "C_ZNYX", "C_ZYX", "H_NXY", "H_NXZ", "H_XY", "SQRT_Y_DAG")
TARGETS = {
    "MPP": "!X0*Y1 Z1*X0*Z1",
    "SPP": "X0*Y1 !Z1",
    "SPP_DAG": "!Y0*Z1",
    "MPAD": "1 0",
    "REPEAT": "3 {\nC_XYZ 0\n}",
    "TICK": "",
    "SHIFT_COORDS": "",
    "DETECTOR": "rec[-1]",
    "OBSERVABLE_INCLUDE": "rec[-1]",
}


def example(name):
    return stim.Circuit(f"{name} 0 1" if DATA[name].is_two_qubit_gate else f"{name} 0")


@pytest.mark.parametrize("name", GATES)
def test_object_and_file(name):
    for source in example(name), f"{example(name)}\n":
        assert_object(source, DATA[name].unitary_matrix, big_endian=False, within=1e-6)


@pytest.mark.parametrize("name", GATES)
def test_export(name):
    matrix = DATA[name].unitary_matrix.astype(complex)
    wrong = "Stim defines it with the wrong angles" if name in WRONG_EXPORTS else None
    for version in 2, 3:
        export = partial(example(name).to_qasm, open_qasm_version=version)
        assert_export(export, matrix, big_endian=False, wrong=wrong, within=1e-6)


@pytest.mark.parametrize("name", OTHERS)
def test_the_rest_agree_with_stims_own_decomposition(name):
    """Which has only H, S, CX, M, R and MPAD. Gates follow, so that the state that is left counts."""
    targets = TARGETS.get(name, "1 0")
    circuit = stim.Circuit(f"M 2\n{name}{'(0)' * (name == 'OBSERVABLE_INCLUDE')} {targets}\nH 0 1")
    assert qcheck.check(circuit, circuit.decomposed()).verdict == "equivalent"
    assert qcheck.check(circuit, circuit.decomposed() + stim.Circuit("C_XYZ 0")).verdict == "not_equivalent"


@pytest.mark.parametrize("name", NOISE)
def test_noise_is_refused_by_name(name):
    count = max(1, DATA[name].num_parens_arguments_range[0])
    targets = "X0" if DATA[name].takes_pauli_targets else "0 1"
    assert_refused(stim.Circuit(f"{name}({','.join(map(str, np.full(count, 0.01)))}) {targets}"), f"'{name}' is noise")
