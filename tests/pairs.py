"""Helpers for tests of whole checks."""

import qcheck
from soundness.case import Case
from soundness.judge import judge, keywords_of

HEADER_LINES = 3


def qasm(width, body, bits=0):
    """OpenQASM 3 whose body starts on line 4, with one statement a line."""
    declared = f"qubit[{width}] q;" + (f" bit[{bits}] c;" if bits else "")
    return f'OPENQASM 3.0;\ninclude "stdgates.inc";\n{declared}\n' + body.replace("; ", ";\n") + "\n"


def qasm2(body):
    return f'OPENQASM 2.0;\ninclude "qelib1.inc";\n{body}\n'


def check_programs(a, b, qubits=3, **options):
    """Each body starts on line 4, and keeps its own lines."""
    return qcheck.check(*(qasm(qubits, "", 2).rstrip() + "\n" + body for body in (a, b)), **options)


def verdict(a, b, **options):
    return qcheck.check(a, b, **options).verdict


def judged(a, b, fan=1, **options):
    """The result for two programs, once the dense oracle has found nothing untrue in it."""
    case = Case((a, b), options, fan=fan)
    result = case.run()
    complaints = judge(case, result)
    assert not complaints, complaints
    return result


def accepting(a, b, **options):
    """The flags that a failure names. They must make it pass, and each must be needed."""
    result = qcheck.check(a, b, **options)
    assert result.verdict == "not_equivalent"
    flags = keywords_of(result.accepting_flags)
    if flags:
        assert qcheck.check(a, b, **options | flags)
    for name in flags:
        assert not qcheck.check(a, b, **options | {other: flags[other] for other in flags if other != name})
    return flags
