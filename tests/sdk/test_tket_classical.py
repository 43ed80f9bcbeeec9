import operator

import pytest
from pytket import Bit, Circuit, Qubit
from pytket import circuit as tk
from pytket.passes import DecomposeClassicalExp, SimplifyInitial
from qasm_samples import gates_run

import qcheck
from qcheck.errors import InputError

A, B, R = (tk.BitRegister(name, 3) for name in "abr")


def with_registers():
    circuit = Circuit(1)
    for register in A, B, R:
        circuit.add_c_register(register)
    return circuit


def results(circuit, inputs=range(64)):
    """The register r, for each value of a + 8 b."""
    return [sum(gates_run(circuit, given)[1][6 + k] << k for k in range(3)) for given in inputs]


@pytest.mark.parametrize(
    "formula",
    [
        *(operator.and_, operator.or_, operator.xor, operator.add, operator.sub, operator.mul),
        *(operator.lshift, operator.rshift, operator.pow),
        lambda a, b: (a + b) >> 1,
        lambda a, b: (a * b) // 3,
        lambda a, b: ((a << 2) ^ b) >> 2,
        lambda a, b: (a - 3) * (b | 5),
    ],
)
def test_register_arithmetic(formula, read):
    circuit = with_registers().add_clexpr_from_logicexp(formula(A, B), R.to_list())
    assert results(read(circuit)) == [formula(given % 8, given // 8) % 8 for given in range(64)]


@pytest.mark.parametrize(
    "condition, holds",
    [
        (tk.reg_eq(A, 2), lambda a, b: a == 2),
        (tk.reg_neq(A, 2), lambda a, b: a != 2),
        (tk.reg_lt(A, 3), lambda a, b: a < 3),
        (tk.reg_geq(A ^ B, 3), lambda a, b: a ^ b >= 3),
        (tk.reg_gt(A + B, 5), lambda a, b: (a + b) % 8 > 5),  # TKET stores the sum in a register like a and b
        (tk.if_bit(A[0] ^ B[1] & A[2]), lambda a, b: a & 1 ^ b >> 1 & a >> 2 & 1),
        (tk.if_not_bit(A[0] | B[0]), lambda a, b: not (a | b) & 1),
    ],
)
def test_conditions(condition, holds, read):
    circuit = read(with_registers().X(0, condition=condition))
    assert circuit.bit_count == 9
    assert [len(gates_run(circuit, given)[0]) for given in range(64)] == [holds(k % 8, k // 8) for k in range(64)]


TABLE = [3, 0, 1, 7, 7, 2, 5, 4]


@pytest.mark.parametrize(
    "build, formula",
    [
        (
            lambda c: c.add_c_setreg(6, R).add_c_copybits([B[1], A[0]], [R[0], R[1]]),
            lambda a, b: 4 + a % 2 * 2 + b // 2 % 2,
        ),
        (lambda c: c.add_c_and(A[0], B[0], R[0]).add_c_not(R[0], R[2]), lambda a, b: 1 if a & b & 1 else 4),
        (lambda c: c.add_c_xor_to_registers(A, B, R).add_c_and_to_registers(A, R, R), lambda a, b: a & ~b),
        (lambda c: c.add_c_predicate([False, True, False, False], [A[0], B[0]], R[0]), lambda a, b: a & ~b & 1),
        (
            lambda c: c.add_c_copyreg(B, R).add_c_modifier([False, False, True, False], [A[0]], R[0]),
            lambda a, b: b & ~(a & 1),
        ),
        (lambda c: c.add_c_copyreg(A, R).add_c_transform(TABLE, R.to_list()), lambda a, b: TABLE[a]),
        (lambda c: c.add_c_range_predicate(2, 5, A.to_list(), R[0]), lambda a, b: 2 <= a <= 5),
    ],
)
def test_operations_on_bits(build, formula, read):
    assert results(read(build(with_registers()))) == [formula(given % 8, given // 8) for given in range(64)]


def test_a_conditional_assignment(read):
    circuit = with_registers().add_c_setreg(5, R, condition=A[1])
    assert results(read(circuit), range(4)) == [0, 0, 5, 5]


def measured(condition):
    circuit = Circuit(3)
    bits = circuit.add_c_register("s", 2)
    return circuit.Measure(Qubit(0), bits[0]).Measure(Qubit(1), bits[1]).X(2, condition=condition(bits))


def test_scratch_bits_are_no_outputs():
    parity = measured(lambda s: s[0] ^ s[1])
    decomposed = parity.copy()
    DecomposeClassicalExp().apply(decomposed)
    assert qcheck.check(parity, decomposed).verdict == "equivalent"
    assert (
        qcheck.check(measured(lambda s: tk.reg_eq(s, 0)), measured(lambda s: tk.reg_lt(s, 1))).verdict == "equivalent"
    )
    assert qcheck.check(measured(lambda s: tk.reg_neq(s, 0)), measured(lambda s: s[0] | s[1])).verdict == "equivalent"
    assert qcheck.check(parity, measured(lambda s: s[0] | s[1])).verdict == "not_equivalent"


def test_a_bit_that_is_set_is_compared_with_a_measured_one():
    original, options = (
        Circuit(2, 2).X(0).H(1).Measure(0, 0).Measure(1, 1),
        {"inputs": "zero", "ignore_unmeasured": True},
    )
    candidate = original.copy()
    SimplifyInitial(create_all_qubits=True).apply(candidate)
    assert qcheck.check(original, candidate, **options).verdict == "equivalent"
    assert qcheck.check(original, candidate.add_c_setbits([False], [Bit(0)]), **options).verdict == "not_equivalent"


def test_what_depends_on_the_word_size_is_refused(read):
    with pytest.raises(InputError, match="word size"):
        read(with_registers().add_clexpr_from_logicexp((A - B) >> 1, R.to_list()))


@pytest.mark.skipif(not hasattr(Circuit, "get_rng_num"), reason="this TKET has no random numbers")
def test_random_numbers_are_refused(read):
    circuit = Circuit(1)
    with pytest.raises(InputError, match="RNGNum"):
        read(circuit.get_rng_num(circuit.add_c_register("n", 32)))


def test_the_timeout_stops_tket_inside_a_box_of_conditions():
    inner = Circuit(1, 1)
    for _ in range(30_000):  # TKET would take minutes to list them
        inner.X(0, condition_bits=[0], condition_value=1)
    boxed = Circuit(1, 1).add_circbox(tk.CircBox(inner), [0, 0])
    assert "ran out while reading" in qcheck.check(boxed, boxed, timeout=0.1).notes[-1]
