"""The script behind action.yml. Its inputs arrive as environment variables, and are never part of a shell's text."""

from __future__ import annotations

import json
import os
import shlex
import sys
import tempfile
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..campaign.batch import run_batch
from ..campaign.files import Pair, inputs_of
from ..campaign.folders import pair_folders
from ..campaign.manifest import read_manifest, split_settings, unused_name
from ..campaign.records import Case, as_input_error, error_report, gravest
from ..campaign.runner import Runner
from ..campaign.transpile import transpile_folder
from ..campaign.workers import cores
from ..errors import InputError
from ..report import document, github, junit, markdown, page
from ..report.terminal import say, say_text
from ..result import SCHEMA
from ..verdict import EXIT_CODES
from . import guarded
from .arguments import Parser, add_engine, add_layout, add_limits, add_meaning, add_reading, given_options
from .targets import named_in, prepare_reports, write_report

SOURCES = {"original": "candidate", "pairs": None, "manifest": None, "circuits": "transpile"}


def _input(name: str) -> str:
    return os.environ.get("INPUT_" + name.upper().replace("-", "_"), "").strip()


def _words(name: str, text: str) -> list[str]:
    """Split as a shell would, with nothing expanded."""
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"cannot split the input '{name}': {error}", "Quote words as in a shell.") from None


def _allows_undecided() -> bool:
    word = _input("allow-undecided").lower()
    if word not in ("", "true", "false"):
        raise InputError(f"the input 'allow-undecided' cannot be {word!r}", "Give true or false.")
    return word == "true"


def _parsed(parser: Parser, name: str) -> Namespace:
    try:
        return parser.parse_args(_words(name, _input(name)))
    except SystemExit:
        raise InputError(f"the input '{name}' cannot ask for help", f"Give options, as in {parser.usage}") from None


def _options() -> dict[str, Any]:
    parser = Parser("qcheck", "options: --timeout 10 --clean-ancillas", "")
    for add in (add_meaning, add_layout, add_reading, add_limits, add_engine):
        add(parser)
    return given_options(_parsed(parser, "options"))


def _settings() -> dict[str, Any]:
    plan = {name.replace("-", "_"): _input(name) for name in ("mutants", "operators", "seed", "min-killed")}
    return _options() | {name: value for name, value in plan.items() if value}


def _pairs(scratch: str) -> list[Pair]:
    for first, second in SOURCES.items():
        if second and bool(_input(first)) != bool(_input(second)) and not (_input("fuzz") and second == "transpile"):
            raise InputError(f"the inputs '{first}' and '{second}' go together", "Give both.")
    given = [name for name in SOURCES if _input(name)]
    if _input("fuzz") and not _input("transpile") or _input("fuzz-options") and not _input("fuzz"):
        raise InputError("the input 'fuzz' needs 'transpile', and 'fuzz-options' needs 'fuzz'", "Give what is missing.")
    if _input("fuzz") and not given:
        return []
    if len(given) != 1:
        cause = f"the inputs {' and '.join(given)} cannot be combined" if given else "there is nothing to check"
        remedy = "Give one of: original with candidate, pairs, manifest, circuits with transpile, fuzz with transpile."
        raise InputError(cause, remedy)
    settings = _settings()
    options, plan = split_settings(settings)
    if given == ["manifest"]:
        return read_manifest(_input("manifest"), settings)
    if given == ["circuits"]:
        target = os.path.join(scratch, "transpiled")
        return transpile_folder(_input("circuits"), _input("transpile"), target, options, plan, cores())
    lines = [_words("pairs", line) for line in _input("pairs").splitlines() if line.strip()[:1] not in ("", "#")]
    if given == ["pairs"] and not lines:
        raise InputError("the input 'pairs' holds only comments", "Write an original and a candidate on each line.")
    pairs: dict[str, Pair] = {}
    for line in lines or [[_input("original"), _input("candidate")]]:
        if len(line) != 2:
            remedy = "Write an original and a candidate on each line, and quote a name that holds spaces."
            raise InputError(f"a line of 'pairs' has {len(line)} names: {shlex.join(line)}", remedy)
        folders, single = any(map(os.path.isdir, line)), Pair("", line[0], line[1], options, plan)
        for pair in pair_folders(line[0], line[1], options, plan) if folders else [single]:
            name = unused_name(pair.candidate, pairs)
            pairs[name] = pair._replace(name=name)
    return list(pairs.values())


def _fuzz(scratch: str) -> tuple[document.Document, dict[str, Any], Path | None]:
    """Its report, the same as data, and where the find was saved."""
    from ..hunt.reporting import data_of, document_of
    from ..hunt.runs import run_fuzz
    from .hunt import add_drawing, plan_from

    parser = Parser("qcheck fuzz", "fuzz-options: --gates h,cx,rz --qubits 5", "")
    add_drawing(parser)
    arguments = _parsed(parser, "fuzz-options")
    arguments.seconds, arguments.seed = _input("fuzz"), arguments.seed or _input("seed") or None
    hunt = run_fuzz(_input("transpile"), "qasm", plan_from(arguments), _options(), lambda _: None)
    folder = hunt.found.save(os.path.join(scratch, "example")) if hunt.found else None
    return document_of(hunt, folder), data_of(hunt, folder), folder


def _together(pairs: document.Document, fuzzed: document.Document) -> document.Document:
    graver = fuzzed if gravest([pairs.grade, fuzzed.grade]) != pairs.grade else pairs
    summary, text = f"{pairs.summary} Fuzzing: {fuzzed.summary}", f"{pairs.text}\n\n{fuzzed.text}"
    return document.Document(graver.title, summary, [*pairs.items, *fuzzed.items], text)


def _counts(cases: Sequence[Case]) -> dict[str, object]:
    verdicts = Counter("error" if case.result is None else case.result.verdict for case in cases)
    statuses = Counter(mutant.status for case in cases if case.mutation is not None for mutant in case.mutation.mutants)
    return {
        "total": len(cases),
        "equivalent": verdicts["equivalent"],
        "not-equivalent": verdicts["not_equivalent"],
        "undecided": verdicts["undecided"],
        "errors": verdicts["error"],
        **{f"mutants-{status}": statuses[status] for status in ("killed", "harmless", "undecided")},
    }


def _append(variable: str, text: str) -> None:
    if path := os.environ.get(variable):
        write_report(path, text, appending=True)


def _set_outputs(outputs: dict[str, object]) -> None:
    end = os.urandom(16).hex()  # a path may hold a newline, but not this
    _append("GITHUB_OUTPUT", "".join(f"{name}<<{end}\n{value}\n{end}\n" for name, value in outputs.items()))


def run() -> int:
    scratch = tempfile.mkdtemp(prefix="qcheck-", dir=os.environ.get("RUNNER_TEMP"))
    files = {kind: os.path.join(scratch, f"report.{end}") for kind, end in [("junit", "xml"), ("html", "html")]}
    files["json"] = os.path.join(scratch, "report.json")
    cases, lenient, example = list[Case](), False, None
    try:
        pairs = list[Pair]()
        try:
            lenient, pairs = _allows_undecided(), _pairs(scratch)
        finally:
            files |= _chosen_files(pairs)
        cases = run_batch(pairs, Runner(cores()), lambda case: say_text(document.case_line(case)))
        report = document.of_batch(cases)
        data: dict[str, Any] = {
            "schema": SCHEMA,
            "verdict": report.grade,
            "results": [case.to_dict() for case in cases],
        }
        if _input("fuzz"):
            fuzzed, data["fuzz"], example = _fuzz(scratch)
            report = _together(report, fuzzed) if cases else fuzzed
            data["verdict"] = report.grade
    except Exception as error:
        report, data = document.of_error(as_input_error(error)), error_report(as_input_error(error))
    code = 0 if lenient and report.grade == "undecided" else EXIT_CODES[report.grade]
    say(github.render(report, undecided="warning" if lenient else "error"))
    _set_outputs({"verdict": report.grade, "exit-code": code, **_counts(cases), **files, "example": example or ""})
    _append("GITHUB_STEP_SUMMARY", markdown.render(report))
    for kind, text in [("junit", junit.render(report)), ("html", page.render(report)), ("json", json.dumps(data))]:
        write_report(files[kind], text)
    return code


def _chosen_files(pairs: Sequence[Pair]) -> dict[str, str]:
    chosen = {kind: os.path.abspath(_input(kind)) for kind in ("junit", "html") if _input(kind)}
    files, folders = inputs_of(pairs)
    files += filter(None, map(_input, ("original", "candidate", "manifest")))
    files += named_in(_input("transpile")) + named_in(_input("options"))
    return prepare_reports(chosen, files, folders, all_known=bool(pairs) or bool(_input("fuzz")))


if __name__ == "__main__":
    sys.exit(guarded(run))
