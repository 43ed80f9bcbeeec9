"""Whatever a name or a circuit holds stays text, in a shell and in a GitHub log."""

import json
import subprocess

import pytest
from command import qasm, write

from qcheck.campaign.shell import pasteable
from qcheck.cli import main

NAMES = ["a\u3000b", "a\x1b[2J\tb", "-a\nb'%s\\$(x)", "caf\udce9", "a\u2028b\r", "a\n"]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def words_of(line, shell="bash"):
    done = subprocess.run([shell, "-c", f"printf '%s\\0' {line}"], capture_output=True, check=True)
    return done.stdout.decode(errors="surrogateescape").split("\0")[:-1]


def test_a_shell_gets_the_words_back():
    assert pasteable(NAMES).isprintable() and words_of(pasteable(NAMES)) == NAMES
    assert words_of(pasteable(NAMES[:-1]), "sh") == NAMES[:-1]


@pytest.mark.parametrize("name", NAMES[:3])
def test_every_replay_line_replays(tmp_path, capsys, name):
    write(tmp_path, {name: qasm(1, "x q[0];")})
    assert main(["mutate", "--count", "1", "--keep", f"kept{name}", "--verbose", "--", name]) == 0
    printed = capsys.readouterr().out.partition("replay: ")[2].partition("\n")[0]
    (kept,) = (tmp_path / f"kept{name}").iterdir()
    for line in printed, kept.read_text().split("\n")[1].removeprefix("// Replay: "):
        assert main(words_of(line)[1:]) == 1


def test_operands_may_start_with_a_dash(tmp_path, capsys):
    write(tmp_path, {name: qasm(1, "x q[0];") for name in ("-dash.qasm", "--all", "-a/x.qasm", "b/x.qasm")})
    assert main(["mutate", "--", "-dash.qasm", "--all"]) == 0
    assert "EQUIVALENT  -dash.qasm and --all" in capsys.readouterr().out
    assert main(["batch", "b", "--jobs", "1", "--", "-a"]) == 0
    assert main(["mutate", "b/x.qasm", "--junit", "--", "-dash.qasm"]) == 2
    assert "--junit: expected one argument" in capsys.readouterr().err


@pytest.mark.parametrize("form", ["text", "json", "markdown", "github"])
@pytest.mark.parametrize("statement", ["y q[0];", "unknown q[0];"])
def test_no_format_passes_a_workflow_command(tmp_path, monkeypatch, capsys, form, statement):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    write(tmp_path, {"::error::a": qasm(1, "x q[0];"), "b": qasm(1, f"{statement}// ##[warning]forged")})
    main(["::error::a", "b", "--format", form])
    out, err = capsys.readouterr()
    assert "forged" in out + err and "##[" not in out + err
    assert not any(line.lstrip().startswith("::error::") for line in (out + err).splitlines())
    if form == "json":
        assert "##[warning]forged" in str(json.loads(out))


@pytest.mark.parametrize("command", ["batch file", "a a --gate-set file"])
def test_a_version_in_quotes_is_told_to_drop_them(tmp_path, capsys, command):
    write(tmp_path, {"file": 'version = "1"\n', "a": qasm(1, "")})
    assert main(command.split()) == 2 and "no quotes" in capsys.readouterr().err
