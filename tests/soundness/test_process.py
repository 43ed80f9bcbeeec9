"""Many checks in one process: from several threads, and with no growth."""

import ctypes
import gc
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import cycle, islice

import pytest
from pairs import qasm

import qcheck
from soundness import families
from soundness.question import Question

ROUTED = "// i 1 0\n// o 2 0\nry({0}) q[1]; cx q[1], q[0]; swap q[1], q[2];"
# The original, the candidate and the options. Each has a place for an angle, so that no cache can hide growth.
SHAPES = [
    (qasm(2, "ry({0}) q[0]; cx q[0], q[1];"), qasm(3, ROUTED), {}),
    (qasm(2, "ry({0}) q[0]; cx q[0], q[1];"), qasm(3, ROUTED), {"method": "peel"}),
    (qasm(2, "rz({0}) q[0]; cz q[0], q[1];"), qasm(2, "cz q[1], q[0]; rz({0}) q[0];"), {"method": "sop"}),
    (qasm(1, "rx({0}) q;"), qasm(1, "rx({0}) q; x q;"), {}),
    (qasm(1, "h q; rz({0}) q; c = measure q;", 1), qasm(1, "h q; c = measure q;", 1), {}),
    (qasm(2, "ry({0}) q[0]; cx q[0], q[1];"), qasm(3, ROUTED), {"memory_limit": 0.001}),
    (qasm(1, "rx({0}) q;"), qasm(1, "rx({0}) q;"), {"timeout": 1e-9}),
    (qasm(1, "rx({0}) q;"), qasm(1, "rx({0}) q[5];"), {}),
]
RARER = [
    (
        qasm(3, "ccx q[0], q[1], q[2]; h q;"),
        qasm(3, "h q[2]; ccz q[0], q[1], q[2]; h q[0]; h q[1];"),
        {"method": "sop", "no_reduce": True},
    ),
    (qasm(1, "input float a; rz(a + {0}) q;"), qasm(1, "input float a; rz(-a) q;"), {}),
    (qasm(1, "ry({0}) q; reset q;"), qasm(1, "reset q;"), {"method": "peel"}),
    (qasm(2, "ry({0}) q[0]; cx q[0], q[1];"), qasm(2, "ry({0}) q[1]; cx q[1], q[0];"), {"layout": "infer"}),
]


def run_checks(start, count):
    for number, (a, b, options) in enumerate(islice(cycle(SHAPES * 5 + RARER), count), start):
        angle = f"0.{number + 10000}"
        try:
            qcheck.check(a.format(angle), b.format(angle), **options)
        except qcheck.InputError:
            assert "q[5]" in b


class MallocInfo(ctypes.Structure):
    names = "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost"
    _fields_ = [(name, ctypes.c_size_t) for name in names.split()]


def in_use():
    """Python's live blocks, and the bytes that malloc has handed out, where the C library can say."""
    gc.collect()
    if not (mallinfo := getattr(ctypes.CDLL(None), "mallinfo2", None)):
        return sys.getallocatedblocks(), 0
    mallinfo.restype = MallocInfo
    info = mallinfo()
    return sys.getallocatedblocks(), info.uordblks + info.hblkhd


def test_ten_thousand_checks_leave_nothing_behind():
    run_checks(0, 1000)
    blocks, size = in_use()
    run_checks(1000, 10_000)
    later_blocks, later_size = in_use()
    # The rarest kind of check runs 227 times. The least that malloc hands out, lost by every check, would be 320 kB.
    assert later_blocks - blocks < 200
    assert later_size - size < 50_000


@cache
def mixed_checks():
    cases = [case for number in range(12) for case in families.group(3, number)[1]]
    quick = [case for case in cases if case.options["timeout"] > 1 and not case.ticks and "layout" not in case.options]
    sensible = [case for case in quick if case.scripts or not Question(case).senseless]
    checks = [(*case.sources(), case.options | {"timeout": 60}) for case in sensible]
    return checks + [(a.format(0.3), b.format(0.3), options) for a, b, options in RARER * 5]


def report(check):
    a, b, options = check
    return qcheck.check(a, b, **options).to_dict() | {"seconds": 0}


@pytest.fixture
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(before)


def test_threads_give_the_reports_that_one_thread_gives(frequent_switches):
    checks = mixed_checks()
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(report, checks * 2))
    assert together == [report(check) for check in checks] * 2
    assert {each["verdict"] for each in together} >= {"equivalent", "not_equivalent"}
