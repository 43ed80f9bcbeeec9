"""The layout in staq's opening comment."""

import pytest

import qcheck
from qcheck.errors import InputError

ORIGINAL = "OPENQASM 2.0; qreg z[1]; qreg a[2]; h z[0]; cx z[0], a[0]; t a[0]; cx a[0], a[1];"
BODY = "h q[3]; cx q[3], q[2]; t q[2]; cx q[2], q[0];"


def mapped(names, body=BODY, gap=""):
    rows = "".join(f"// \tq[{wire}] --> {name}\n" for wire, name in enumerate(names))
    head = '// Mapped to device "line"\n// Qubits: 4\n// Layout (physical --> virtual):\n'
    return f'{head}{rows}{gap}OPENQASM 2.0;\ninclude "qelib1.inc";\n\nqreg q[4];\n{body}'


def test_qubits_are_placed_by_name_in_the_originals_order():
    right, wrong = mapped(["a[1]", "", "a[0]", "z[0]"]), mapped(["a[0]", "", "a[1]", "z[0]"])
    assert qcheck.check(ORIGINAL, right, exact=True) and qcheck.check(right, ORIGINAL, exact=True)
    assert qcheck.check(ORIGINAL, wrong).verdict == "not_equivalent"


def test_one_register_goes_by_number_whatever_its_name():
    original = "OPENQASM 2.0; qreg r[3]; h r[0]; cx r[0], r[1]; t r[1]; cx r[1], r[2];"
    assert qcheck.check(original, mapped(["q[2]", "", "q[1]", "q[0]"]), exact=True)


def test_a_qubit_that_the_list_leaves_out_is_idle():
    original = "OPENQASM 2.0; qreg q[3]; cx q[2], q[0];"
    assert qcheck.check(original, mapped(["q[2]", "", "", "q[0]"], "cx q[0], q[3];"), exact=True)


def test_the_original_may_have_a_layout_of_its_own():
    original = "OPENQASM 2.0;\n// i 1 2 0\n// o 2 1 0\nqreg q[3]; h q[0]; cx q[0], q[1]; t q[1]; cx q[1], q[2];"
    assert qcheck.check(original, mapped(["q[2]", "", "q[1]", "q[0]"]), exact=True)


def test_the_swap_mapper_lists_where_the_qubits_end():
    body = BODY + "cx q[0], q[1]; cx q[1], q[0]; cx q[0], q[1];"
    assert qcheck.check(ORIGINAL, mapped(["", "a[1]", "a[0]", "z[0]"], body, gap="\n"))
    assert not qcheck.check(ORIGINAL, mapped(["", "a[0]", "a[1]", "z[0]"], body, gap="\n"))


def test_a_double_spaced_file_keeps_its_layout():
    assert qcheck.check(ORIGINAL, mapped(["a[1]", "", "a[0]", "z[0]"]).replace("\n", "\r\r\n"))


def test_two_mapped_circuits_compare():
    other = mapped(["z[0]", "a[0]", "a[1]", ""], "h q[0]; cx q[0], q[1]; t q[1]; cx q[1], q[2];")
    assert qcheck.check(mapped(["a[1]", "", "a[0]", "z[0]"]), other, exact=True)


def test_a_list_that_fits_no_register_is_not_applied():
    assert any("not applied" in note for note in qcheck.check(ORIGINAL, mapped(["x[0]", "y[0]", "", ""])).notes)


@pytest.mark.parametrize("names, line", [(["q[0]", "q[0]"], 5), (["", "", "", "", "q[0]"], 8)])
def test_a_bad_row_is_named(names, line):
    with pytest.raises(InputError, match="this row of the layout") as caught:
        qcheck.check(ORIGINAL, mapped(names))
    assert caught.value.line == line
