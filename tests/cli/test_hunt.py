import runpy
import subprocess

import pytest
from command import AWKWARD, qasm, run, run_json, write

COMPILE = 'sed -f rules "$INPUT" > "$OUTPUT"'


def test_fuzz_keeps_a_test_that_runs_the_command(tmp_path):
    write(tmp_path, {"rules": "s/^tdg /t /"})
    code, report = run_json(tmp_path, "fuzz", "--transpile", COMPILE, "--gates", "h,tdg", "--keep", AWKWARD)
    assert (code, report["verdict"], report["counts"]["miscompiled"]) == (1, "not_equivalent", 1)
    assert report["example"]["original"] == (tmp_path / AWKWARD / "original.qasm").read_text()
    (path,) = (path for path in (tmp_path / AWKWARD).iterdir() if path.suffix == ".py")
    test = runpy.run_path(str(path))["test_the_compiler_keeps_this_circuit"]
    with pytest.raises(AssertionError, match="NOT EQUIVALENT"):
        test(tmp_path)
    write(tmp_path, {"rules": "s/^tdg /u1(-pi\\/4) /"})
    test(tmp_path)
    write(tmp_path, {"rules": "no rule"})
    with pytest.raises(subprocess.CalledProcessError):
        test(tmp_path)


def test_shrink_leaves_the_file_alone_and_follows_its_includes(tmp_path):
    text = qasm(3, 'include "mine.inc"; h q[0]; mine q[2]; cx q[0],q[1];')
    write(tmp_path, {"in/a.qasm": text, "in/mine.inc": "gate mine a { h a; tdg a; }"})
    done = run(tmp_path, "shrink", "in/a.qasm", "--transpile", 'sed -i s/tdg/t/ "$INPUT"; cp "$INPUT" "$OUTPUT"')
    assert done.returncode == 1 and "qreg q[1];\ntdg q[0];\n" in done.stdout
    assert (tmp_path / "in/a.qasm").read_text() == text
    assert run(tmp_path, "shrink", "in/a.qasm", "--transpile", 'cp "$INPUT" "$OUTPUT"').returncode == 0


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["shrink", "a.qasm", "--transpile", "echo no such pass >&2; exit 4"], "no such pass"),
        (["fuzz", "--transpile", "true", "--keep", "a.qasm/finds"], "not a folder that can be written"),
    ],
)
def test_bad_input(tmp_path, arguments, words):
    write(tmp_path, {"a.qasm": qasm(1, "h q[0];")})
    done = run(tmp_path, *arguments)
    assert done.returncode == 2 and words in done.stderr
