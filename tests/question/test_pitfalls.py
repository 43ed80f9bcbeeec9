"""Kinds of input that checkers are known to get wrong. Each has a twin with the other verdict."""

import pytest
from pairs import qasm, qasm2, verdict

LADDER = "h q[0]; cx q[0], q[1]; t q[1]; cx q[1], q[2]; ry(0.3) q[2];"
MOVED = "h q[2]; cx q[2], q[0]; t q[0]; cx q[0], q[1]; ry(0.3) q[1];"  # on wires 2, 0, 1
CYCLE = " swap q[0], q[1]; swap q[1], q[2];"  # takes wires 0, 1, 2 to 2, 0, 1
ALL = " c = measure q;"
DEVICE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nh $7; cx $7, $2; swap $2, $5;\n'
AND_3 = "ctrl(3) @ x q[0], q[1], q[2], q[3];"
COMPUTE, USE = "ccx q[0], q[1], q[4]; ", "ccx q[4], q[2], q[3]; "
READ = "qreg q[3]; creg c[2]; h q; measure q[0] -> c[0]; measure q[1] -> c[1]; "
TWO_READ = "h q; c[0] = measure q[0]; c[1] = measure q[1]; "
INPUTS = "input float θ; input float φ; "

# name -> the original, a candidate that passes, one that fails, and the options
PITFALLS = {
    "layout comments, and the output's inverted": (
        qasm(3, LADDER),
        qasm(3, "// i 2 0 1\n// o 1 2 0\n" + MOVED + CYCLE),
        qasm(3, "// i 2 0 1\n// o 2 0 1\n" + MOVED + CYCLE),
    ),
    "swaps elided": (qasm(3, CYCLE + " " + MOVED), qasm(3, "// o 1 2 0\n" + LADDER), qasm(3, LADDER)),
    "swaps elided, under inference": (
        qasm(3, CYCLE + " " + MOVED),
        qasm(3, LADDER),
        qasm(3, LADDER.replace("t q[1]", "s q[1]")),
        {"layout": "infer"},
    ),
    "physical qubits count by number": (
        qasm(2, "h q[0]; cx q[0], q[1];"),
        DEVICE,
        DEVICE.replace("swap $2, $5", "swap $7, $5"),
        {"initial_layout": (7, 2), "final_layout": (7, 5)},
    ),
    "a controlled rotation has period 4 pi": tuple(
        qasm(2, f"cry({angle}) q[0], q[1];") for angle in ("0.9", "0.9 - 4 * pi", "0.9 - 2 * pi")
    ),
    "a control tells rz from p": tuple(
        qasm(2, f"{gate}(0.8) q[0], q[1];") for gate in ("ctrl @ rz", "crz", "ctrl @ p")
    ),
    "gphase under a control": (
        qasm(2, "gate turn a { gphase(pi / 2); x a; } ctrl @ turn q[0], q[1]; gphase(1);"),
        qasm(2, "cx q[0], q[1]; s q[0];"),
        qasm(2, "cx q[0], q[1];"),
    ),
    "inv reverses a body": (
        qasm(1, "gate g a { h a; t a; } inv @ g q[0];"),
        qasm(1, "tdg q[0]; h q[0];"),
        qasm(1, "h q[0]; tdg q[0];"),
    ),
    "pow repeats a whole body": (
        qasm(1, "gate g a { h a; t a; } pow(2) @ g q[0]; pow(0.5) @ z q[0]; pow(8000001) @ t q[0];"),
        qasm(1, "h q; t q; h q; t q; s q; t q;"),
        qasm(1, "h q; h q; t q; t q; s q; t q;"),
    ),
    "broadcasting": (
        qasm2("qreg a[2]; qreg b[2]; cx a, b; barrier a; cz a[0], b; id b;"),
        qasm2("qreg q[4]; cx q[0], q[2]; cx q[1], q[3]; cz q[0], q[2]; cz q[0], q[3];"),
        qasm2("qreg q[4]; cx q[0], q[2]; cx q[1], q[3]; cz q[0], q[2]; cz q[1], q[3];"),
    ),
    "precedence": (
        qasm2("qreg q[1]; gate g(x, y) a { rx(x / y) a; } g(-3^2 + 2^1^3 - 4 - 1, 8 / 2 / 2) q[0];"),
        qasm2("qreg q[1]; rx(-6) q[0];"),
        qasm2("qreg q[1]; rx(6) q[0];"),
    ),
    "a file's own gate wins": (
        qasm2("qreg q[2]; gate iswap a, b { swap a, b; } iswap q[0], q[1];"),
        qasm2("qreg q[2]; swap q[0], q[1];"),
        qasm2("qreg q[2]; iswap q[0], q[1];"),
    ),
    "loops, slices and aliases": (
        qasm(5, "let odd = q[1:2:3]; let mixed = q[{4, 0}]; h odd; cx mixed[0], mixed[1]; t q[-2];"),
        qasm(5, "h q[1]; h q[3]; cx q[4], q[0]; t q[3];"),
        qasm(5, "h q[1]; h q[3]; cx q[0], q[4]; t q[3];"),
    ),
    "a range includes its end": (
        qasm(3, "for int k in [0:2] { h q[k]; }"),
        qasm(3, "h q;"),
        qasm(3, "h q[0]; h q[1];"),
    ),
    "inputs pair by name": (
        qasm(2, INPUTS + "rx(θ) q[0]; cp(φ) q[0], q[1];"),
        qasm(2, "input float φ; input float θ; rx(θ) q[0]; crz(φ) q[0], q[1]; rz(φ / 2) q[0];"),
        qasm(2, "input float φ; input float θ; rx(φ) q[0]; cp(θ) q[0], q[1];"),
    ),
    "a parameter's sign": tuple(
        qasm(1, INPUTS + body) for body in ("ry(θ) q; z q;", "z q; ry(-θ) q;", "z q; ry(θ) q;")
    ),
    "diagonals and swaps before measurements": (
        qasm(2, "h q[0]; cs q[0], q[1]; swap q[0], q[1]; t q[0];" + ALL, 2),
        qasm(2, "h q[0]; c[1] = measure q[0]; c[0] = measure q[1];", 2),
        qasm(2, "h q[0];" + ALL, 2),
    ),
    "a diagonal dropped too early": (
        qasm(2, "h q; cz q[0], q[1]; sx q[0];" + ALL, 2),
        qasm(2, "h q; cz q[0], q[1]; s q[1]; sx q[0];" + ALL, 2),
        qasm(2, "h q; sx q[0];" + ALL, 2),
    ),
    "the first bit is the lowest": (
        qasm2(READ + "if (c == 2) z q[2];"),
        qasm(3, TWO_READ + "if (c[1] && !c[0]) z q[2];", 2),
        qasm(3, TWO_READ + "if (c[0] && !c[1]) z q[2];", 2),
    ),
    "a leading reset": tuple(qasm(1, body + ALL, 1) for body in ("reset q; x q;", "h q; reset q; x q;", "x q;")),
    "reset as a measurement and a flip": tuple(
        qasm(1, f"h q;{ALL} {body} h q;", 1) for body in ("reset q;", "if (c[0]) x q;", "if (!c[0]) x q;")
    ),
    "false commutation": (
        qasm(3, "cx q[2], q[1]; cx q[1], q[0]; cx q[2], q[1];"),
        qasm(3, "cx q[1], q[0]; cx q[2], q[0];"),
        qasm(3, "cx q[1], q[0];"),
    ),
    "a Toffoli with relative phases": (
        qasm(3, "ccx q[2], q[0], q[1];"),
        qasm(3, "h q[1]; ccz q[0], q[1], q[2]; h q[1];"),
        qasm(3, "rccx q[2], q[0], q[1];"),
    ),
    "a clean ancilla must be uncomputed": (
        qasm(4, AND_3),
        qasm(5, "r" + COMPUTE + USE + "inv @ r" + COMPUTE),
        qasm(5, COMPUTE + USE),
        {"clean_ancillas": True},
    ),
    "an ancilla is dirty unless declared clean": (
        qasm(4, AND_3),
        qasm(5, (COMPUTE + USE) * 2),
        qasm(5, COMPUTE + USE + COMPUTE),
    ),
    "an extra wire must be idle": (
        qasm(3, LADDER),
        qasm(4, LADDER + " t q[3]; tdg q[3];"),
        qasm(4, LADDER + " t q[3];"),
    ),
    "the zero input alone": (
        qasm(2, "x q[0]; cx q[0], q[1]; h q[1];"),
        qasm(2, "x q[0]; h q[1]; z q[1];"),
        qasm(2, "x q[0]; h q[1];"),
        {"inputs": "zero"},
    ),
    "rounded multiples of pi": tuple(
        qasm(1, f"rx({a}) q; rz({b}) q;") for a, b in (("pi/3", "pi/8"), (1.0471976, 0.392699), (1.0471976, 0.392709))
    ),
    "a tiny rotation dropped": tuple(
        qasm(2, "h q; " + body) for body in ("cp(0.00002) q[0], q[1];", "cp(2e-5) q[1], q[0];", "")
    ),
    "a tiny rotation tolerated": (
        *(qasm(2, "h q; " + body) for body in ("cp(0.00002) q[0], q[1];", "", "cp(0.002) q[0], q[1];")),
        {"tolerance": 1e-4},
    ),
}


@pytest.mark.parametrize("name", PITFALLS)
def test_pitfall(name):
    original, right, wrong, options = (*PITFALLS[name], {})[:4]
    assert verdict(original, right, **options) == "equivalent"
    assert verdict(original, wrong, **options) == "not_equivalent"
