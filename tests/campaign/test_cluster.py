"""On a real Dask cluster that the test starts on the loopback interface."""

import os
import signal

import dask
import pytest
from command import BROKEN, OPTIMIZED, ORIGINAL, finish, qasm, run, run_json, start, wait_until, write
from distributed import LocalCluster

# Runs in each worker. The first to meet "stall" waits to be killed, and "poison" kills every one that meets it.
PRELOAD = """
import os, time, qcheck.campaign.batch as batch, qcheck.campaign.mutants as mutants

def stall(mark):
    if not os.path.exists(mark):
        os.symlink(str(os.getpid()), mark + ".pid")
        open(mark, "w").close()
        time.sleep(600)

def check_sources(original, candidate, options, real=batch.check_sources):
    if "poison" in os.path.basename(candidate):
        os._exit(1)
    if "stall" in os.path.basename(candidate):
        stall({folder!r} + "/pair")
    return real(original, candidate, options)

def check_edit(self, index, replacement, real=mutants.MutantChecker.check_edit):
    if index == 20:
        stall({folder!r} + "/mutant")
    return real(self, index, replacement)

batch.check_sources, mutants.MutantChecker.check_edit = check_sources, check_edit
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    write(folder, {"preload.py": PRELOAD.format(folder=str(folder))})
    impatient = dask.config.set({"distributed.comm.timeouts.connect": "3s"})  # or a dead peer is retried for 30 s
    with (
        impatient,
        LocalCluster(
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"allowed_failures": 1, "dashboard": False, "dashboard_address": "127.0.0.1:0"},
            n_workers=2,
            threads_per_worker=1,
            preload=[str(folder / "preload.py")],
            local_directory=str(folder),
        ) as started,
    ):
        yield started.scheduler_address, folder


def kill_the_stalled_worker(mark):
    wait_until(mark.exists)
    os.kill(int(os.readlink(f"{mark}.pid")), signal.SIGKILL)


def test_a_batch_survives_a_killed_worker_and_a_pair_that_kills_them(tmp_path, cluster):
    address, marks = cluster
    candidates = {"1.qasm": OPTIMIZED, "2.qasm": BROKEN, "3stall.qasm": OPTIMIZED, "4.qasm": qasm(4, "nope q[0];")}
    candidates["5.qasm"] = OPTIMIZED.read_text().replace("qreg", 'include "more.inc";\nqreg')
    write(tmp_path, {f"a/{name}": ORIGINAL for name in candidates} | {"lib/more.inc": "gate g a { x a; }"})
    write(tmp_path, {f"b/{name}": content for name, content in candidates.items()})
    command = ["batch", "a", "b", "--include-path", "lib"]
    process = start(tmp_path, *command, "--scheduler", address)
    kill_the_stalled_worker(marks / "pair")
    there, here = finish(process), run(tmp_path, *command)
    assert there.returncode == here.returncode == 2 and "3 equivalent, 1 not equivalent, 1 in error" in there.stdout
    assert sorted(there.stdout.splitlines()) == sorted(here.stdout.splitlines())

    write(tmp_path, {"a/poison.qasm": ORIGINAL, "b/poison.qasm": ORIGINAL})
    results = run_json(tmp_path, *command, "--scheduler", address, "--resume")[1]["results"]
    assert [result["resumed"] for result in results] == [True, True, True, False, True, False]
    assert "nope" in results[3]["error"]["cause"] and "killed every worker" in results[5]["error"]["cause"]


def test_mutants_survive_a_killed_worker(tmp_path, cluster):
    address, marks = cluster
    command = ["mutate", ORIGINAL, OPTIMIZED, "--all", "--operators", "missing,angle"]
    process = start(tmp_path, *command, "--scheduler", address)
    kill_the_stalled_worker(marks / "mutant")
    there = finish(process)
    assert (there.returncode, there.stdout) == (0, run(tmp_path, *command).stdout)


def test_a_missing_dask_or_another_release_is_refused(tmp_path, cluster):
    hidden = "import sys; sys.modules['distributed'] = None"
    done = run(tmp_path, "mutate", ORIGINAL, "--scheduler", cluster[0], before=hidden)
    assert done.returncode == 2 and ".[dask]" in done.stderr
    newer = "import qcheck; qcheck.__version__ = '99'"
    done = run(tmp_path, "mutate", ORIGINAL, "--scheduler", cluster[0], before=newer)
    assert done.returncode == 2 and "Install qcheck 99" in done.stderr
