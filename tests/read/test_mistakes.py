"""What is refused without a parser, the parser refuses on the same line."""

import pytest
from qasm_samples import read

from qcheck.errors import InputError

HEAD = 'OPENQASM {}.0;\ninclude "qelib1.inc";\nqreg q[3]; qreg r[2]; creg c[3];\nh q[0];\n'
MISTAKES = ["link q[0],q[1];", "rz(0.1, 0.2) q[1];", "rz q[1];", "cx q[0];", "cx q[1],q[3];", "ccx q[0],q[1],q[0];"]
MISTAKES += ["h p[0];", "h c[0];", "cx q,r;", "measure q[0] -> c[3];", "measure q[0] -> d[0];", "h q[0]\nx q[1];"]
MISTAKES += ["cx q[1],q[", "cx q[1],", "h q[0]"]


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_parser_agrees(version, mistake):
    errors = []
    for scanning in True, False:
        with pytest.raises(InputError) as refusal:
            read(HEAD.format(version) + mistake + "\n", scanning)
        errors.append(refusal.value)
    assert errors[0].line == errors[1].line == 5
    if version == 2:
        assert str(errors[0]) == str(errors[1])


@pytest.mark.parametrize("statement", ["int k;", "bool done;", "h q[-1];", "stretch s;", "cx q[0],\nq[1:1];", "nop q;"])
def test_what_only_looks_like_a_wrong_call_goes_to_the_parser(statement):
    text = HEAD.format(3) + statement
    outcomes = []
    for scanning in True, False:
        try:
            outcomes.append(len(read(text, scanning)))
        except InputError as error:
            outcomes.append(str(error))
    assert outcomes[0] == outcomes[1]
