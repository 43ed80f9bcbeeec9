"""OpenQASM 3's classical types. The expected values are the specification's own, or plain integer arithmetic."""

from fractions import Fraction

import pytest
from qasm_samples import gates_run, read

import qcheck
from qcheck.errors import InputError

HEAD = "OPENQASM 3.0; qubit[4] q; bit[4] c;\n"
ANGLES = "angle[4] a = 7*(pi/8); angle[4] b = pi/8; angle[4] g = 5*(pi/4); uint[4] two = 2; angle free = 3*pi/2;"


def names_run(text, given=0):
    return [gate.name for gate in gates_run(read(HEAD + text), given)[0]]


@pytest.mark.parametrize(
    "expression, eighths",
    [
        ("a + b", 8),
        ("b - a", 10),
        ("a / two", 3),
        ("two * g", 4),
        ("g + g", 4),
        ("-(b + b)", 14),
        ("(a + b + b) << 2", 4),
        ("(a + b + b) >> 2", 2),
        ("a ^ b", 6),
        ("~a", 8),
        ("rotl(g, 1)", 5),
        ('angle[4]("0100")', 4),
        ("angle[2](a)", 8),
        ("angle[3](b)", 0),
        ("angle[3](3 * b)", 4),
        ("angle[4](2*pi)", 0),
        ("angle[8](6.283185307179586 * (127./512.))", 4),
        ("a + angle[2](3*pi/2)", 3),
        ("free + free", 8),
        ("-free", 4),
        ("float(g) * 2", 20),
    ],
)
def test_an_angle_is_a_wrapping_unsigned_integer(expression, eighths):
    (gate,) = read(f"{HEAD}{ANGLES} rz({expression}) q[0];")
    assert (gate.angles[0].pi, gate.angles[0].radians) == (Fraction(eighths, 8), 0)


@pytest.mark.parametrize(
    "claim",
    [
        "g / b == 10",
        'bit[4](g) == "1010"',
        "g[1] && !g[2]",
        "2 * g < g",
        "a + b == pi",
        "u << 1 == 10 && rotl(u, 3) == 44 && popcount(u) == 3",
        "u + u == 10 && u + 37 == 74 && -u == 27 && ~u == 26",
        "n / 3 == -2 && n % 3 == -1 && 7 % -3 == 1 && n * n == 1 && n >> 1 == -4",
        'uint[4](n) == 9 && int[4]("1001") == n && popcount(n) == 2',
    ],
)
def test_known_values(claim):
    assert names_run(f"{ANGLES} uint[6] u = 37; int[4] n = -7; if ({claim}) x q[0]; else y q[0];") == ["x"]


def signed(number):
    return number - 16 * (number > 7)


@pytest.mark.parametrize(
    "expression, formula",
    [
        ("u + u", lambda c: 2 * c % 16),
        ("u + 9", lambda c: c + 9),
        ("3 - u", lambda c: 3 - c),
        ("u * u", lambda c: c * c % 16),
        ("u * -3", lambda c: -3 * c),
        ("u / 3", lambda c: c // 3),
        ("u % 5", lambda c: c % 5),
        ("13 / (u | 1)", lambda c: 13 // (c | 1)),
        ("(u << 1) ^ (u >> 2)", lambda c: 2 * c % 16 ^ c >> 2),
        ("u << uint[2](c[0:1])", lambda c: (c << c % 4) % 16),
        ("~u & 6", lambda c: ~c & 6),
        ("-n", lambda c: signed(-c % 16)),
        ("n >> 1", lambda c: signed(c) >> 1),
        ("int(n < 2) + 2 * int(u >= 11)", lambda c: (signed(c) < 2) + 2 * (c >= 11)),
        ("popcount(c)", int.bit_count),
        ("rotr(u, 1)", lambda c: c >> 1 | c % 2 * 8),
        ("bit[2](angle[2](angle[4](c)))", lambda c: round(c / 4) % 4),
    ],
)
def test_arithmetic_on_measured_bits(expression, formula):
    circuit = read(f"{HEAD}output int[8] r; uint[4] u = c; int[4] n = int[4](c); r = {expression};")
    for c in range(16):
        bits = gates_run(circuit, c)[1]
        assert sum(bits[4 + k] << k for k in range(8)) == formula(c) % 256


@pytest.mark.parametrize(
    "text, expected",
    [
        ("if (c[0]) { c[0] = 0; x q[0]; } else { c[0] = 1; y q[0]; }", lambda c: "x" if c & 1 else "y"),
        ("int k = c; c = 0; if (k == 3) x q[0];", lambda c: "x" * (c == 3)),
        ("c = rotl(c, 1); if (c[0]) x q[0]; if (c[1]) y q[0];", lambda c: "x" * (c >> 3) + "y" * (c & 1)),
        ("int k = 1; for bit b in c if (b) k += 1; if (k > 3) x q[0];", lambda c: "x" * (c.bit_count() > 2)),
        (
            "int k = 0; for int i in [0:3] { if (c[i]) break; x q[k]; k += 1; } if (k == 2) y q[0];",
            lambda c: "x" * (f"{c + 16:b}"[::-1].index("1")) + "y" * (c % 8 == 4),
        ),
        ("for int i in [0:3] { if (c[i]) continue; x q[i]; }", lambda c: "x" * (4 - c.bit_count())),
        (
            "for int i in [0:3] { if (c[i]) continue; x q[i]; break; } y q[0];",
            lambda c: "x" * (c < 15) + "y",
        ),
        (
            "def f(bit[4] b) -> int { if (b[0]) return 1; if (b[1]) return 2; return 3; } if (f(c) == 2) x q[0];",
            lambda c: "x" * (c % 4 == 2),
        ),
        ("int[4] n = int[4](c); if (n == 9) x q[0]; if (n == -7) y q[0];", lambda c: "y" * (c == 9)),
        ("int[4] n = int[4](c); switch (n) { case 9 { x q[0]; } case -7 { y q[0]; } }", lambda c: "y" * (c == 9)),
        ("switch (int[4](c)) { case 9 { x q[0]; } case -7 { y q[0]; } }", lambda c: "x" * (c == 9)),
        ("c = 9; if (int[4](c) == 9) x q[0];", lambda c: "x"),
        (
            "switch (c + 1) { case 1, 16 { x q[0]; } case 2 { } default { z q[0]; } }",
            lambda c: {0: "x", 15: "x", 1: ""}.get(c, "z"),
        ),
    ],
)
def test_control_flow_on_measured_bits(text, expected):
    circuit = read(HEAD + text)
    assert ["".join(gate.name for gate in gates_run(circuit, c)[0]) for c in range(16)] == [*map(expected, range(16))]


def test_a_measurement_makes_an_assigned_bit_unknown_again():
    circuit = read(f"{HEAD}c[0] = 1; if (c[0] | c[0]) x q[0]; c[0] = measure q[0]; if (c[0] | c[0]) y q[0];")
    assert [gate.condition for gate in circuit if gate.name in "xy"] == [(), ((0, 1),)]


def test_the_cost_of_an_expression_follows_its_size():
    parity = " ^ ".join(f"m[{k}]" for k in range(60))
    assert len(read(f"{HEAD}bit[60] m; if ({parity}) x q[0]; else y q[0];")) < 20


def test_an_integer_as_wide_as_a_literal_wraps_beside_one():
    assert names_run("uint[64] u = 0; if (u - 1 == 2**64 - 1) x q[0];") == ["x"]
    assert names_run("uint[64] u = 0; if (u - 1 > 0) x q[0]; uint[8] v = 0; if (v - 1 > 0) y q[0];") == ["x"]


@pytest.mark.parametrize("use", ["angle[2] b = a; rz(b) q[0];", "rz(angle[8](2 * a)) q[0];"])
def test_an_input_is_not_passed_off_as_rounded(use):
    with pytest.raises(InputError, match="cannot be rounded"):
        read(f"{HEAD}input float a; {use}")


@pytest.mark.parametrize("text", ["input int a;", "input angle[2] a; angle[2] b = a;", "input float a; angle b = a;"])
def test_the_report_says_that_an_input_is_any_real_number(text):
    assert ["any real number" in note for note in read(f"{HEAD}{text} rz(a) q[0];").notes] == [True]
    assert not read(f"{HEAD}input float[64] a; rz(a / 2) q[0];").notes


@pytest.mark.parametrize("ending", ["measure q[0];", "measure q;", "bool b = measure q[0];"])
def test_a_qubit_that_is_measured_into_no_output_is_still_compared(ending):
    original, flipped, turned = (f"{HEAD} ry(1) q[0]; {gate} {ending}" for gate in ("", "x q[0];", "t q[0];"))
    assert qcheck.check(original, flipped).verdict == "not_equivalent"
    assert qcheck.check(original, turned)
    assert qcheck.check(original, flipped, discard="q[0]")


def test_a_result_that_is_used_stands_for_its_qubit():
    plain, flipped = "bool b = measure q[0]; c[0] = b;", "x q[0]; bool b = measure q[0]; c[0] = !b;"
    assert qcheck.check(HEAD + plain, HEAD + flipped)


@pytest.mark.parametrize("angle", ["a / 2", "3 * a", "a + a"])
def test_arithmetic_that_would_round_an_input_is_refused(angle):
    with pytest.raises(InputError, match="would be rounded"):
        read(f"{HEAD}input angle[2] a; crz({angle}) q[0], q[1];")


def test_a_float_that_is_an_output_is_compared():
    def program(setting):
        return f"{HEAD} output float f; f = 0.5; h q[0]; c[0] = measure q[0]; {setting}"

    assert qcheck.check(program("if (c[0]) f = 1.5;"), program("if (c[0]) f = 3 * f;"))
    assert qcheck.check(program("if (c[0]) f = 1.5;"), program("if (c[0]) f = -1.5;")).verdict == "not_equivalent"
    assert qcheck.check(program("f = 1.5;"), program("if (c[0]) f = 1.5;")).verdict == "not_equivalent"
