"""The report of one check, which reads like a compiler's diagnostic or a diff."""

from __future__ import annotations

from itertools import groupby, zip_longest

from ..errors import NEEDS_CUDD
from ..options import make_options
from ..result import Fault, Result, Witness
from ..verdict import Verdict
from .words import bound, counted, digits_to_tell, distance, listed, printable, shortened

TITLES = {"equivalent": "EQUIVALENT", "not_equivalent": "NOT EQUIVALENT", "undecided": "UNDECIDED", "error": "ERROR"}
LINES_BEFORE_FOLDING, MOST_FOLDED, MOST_STATEMENTS, STATEMENT_WIDTH = 32, 8, 24, 72


def describe(result: Result, verbose: bool = False, keywords: bool = False) -> str:
    """With `keywords`, options are also spelt as Python takes them."""
    paragraphs = [[headline(result), *wanting_cudd(result), *assumed(result)], layout_lines(result, verbose)]
    places = []
    for number, fault in enumerate(result.faults):
        places += [[introduce(result, number)], side_by_side(fault, verbose)]
    if not verbose and len(result.faults) > 1 and sum(len(lines) + 1 for lines in places) > LINES_BEFORE_FOLDING:
        places[2:] = [_folded(result.faults[1:], keywords)]
    paragraphs += [*places, findings(result, keywords)]
    if verbose:
        paragraphs.append(details(result))
    return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines)


def _folded(faults: tuple[Fault, ...], keywords: bool) -> list[str]:
    lines = [
        f"  {'or the same fault in ' * fault.same_as_previous}{fault.file}, {lines_of(fault)}{on_wires(fault)}"
        for fault in faults[:MOST_FOLDED]
    ]
    lines += [f"  and {len(faults) - MOST_FOLDED:,} more"] * (len(faults) > MOST_FOLDED)
    way = "the result's `faults` hold" if keywords else "--verbose shows"
    return [f"{counted(len(faults), 'more place')}, which {way} in full:", *lines]


def headline(result: Result) -> str:
    return f"{TITLES[result.verdict]}  {result.original} and {result.candidate} {claim(result)}"


def claim(result: Result) -> str:
    """What was proved, with the two circuits as its subject."""
    low, high = result.distance_bound
    layout = ", up to this layout" if result.layout_inferred else ""
    tolerance = f"(tolerance {result.tolerance:.{max(3, digits_to_tell(low, result.tolerance))}g})"
    if result.verdict == Verdict.EQUIVALENT:
        if high == 0:
            return f"match exactly{layout}"
        return f"match within {bound(high, 1)}{layout} {tolerance}"
    if result.verdict == Verdict.UNDECIDED:
        return f"are between {bound(low, -1)} and {bound(high, 1)} apart{layout} {tolerance}"
    amount = f" by {distance(result.distance_bound, result.tolerance)}" if low > 0 else ""
    return f"differ{amount}{layout} {tolerance}"


def wanting_cudd(result: Result) -> list[str]:
    return [note for note in result.notes if note.startswith(NEEDS_CUDD)]


def assumed(result: Result) -> list[str]:
    """Whatever was asked beyond "all inputs, same wires"."""
    assumptions = (result.question or {}).get("assumptions")
    return [f"Asked with {listed(assumptions)}."] if assumptions else []


def layout_lines(result: Result, always: bool = False) -> list[str]:
    """The flags that would fix the layout of this verdict."""
    if not (always or result.layout_inferred):
        return []
    layouts = {"initial": result.initial_layout, "final": result.final_layout}
    return [f"  --{end}-layout {','.join(map(str, wires))}" for end, wires in layouts.items() if wires]


def introduce(result: Result, number: int) -> str:
    fault = result.faults[number]
    if fault.same_as_previous:
        return f"Or the same fault lies here{on_wires(fault)}, since it commutes with the gates between:"
    firsts = [not each.same_as_previous for each in result.faults]
    number, count = sum(firsts[:number]), sum(firsts)
    alone = "" if fault.distance is None else f" by {fault.distance:.2g}"
    if result.verdict == Verdict.UNDECIDED or not fault.isolated:
        place = f"Place {number + 1} of {count}: matching" if count > 1 else "Matching"
        return f"{place} stopped here{on_wires(fault)}{alone and ', where they differ' + alone}:"
    if count > 1:
        return f"Fault {number + 1} of {count}: they differ here{alone}{on_wires(fault)}:"
    return f"They match up to here, and again afterwards{on_wires(fault)}:"


def on_wires(fault: Fault) -> str:
    qubits = fault.original.qubits if fault.original and fault.original.qubits else fault.qubits
    if not qubits:
        return ""
    words = f", on qubit{'s' * (len(qubits) > 1)} {listed(qubits)}"
    if not set(fault.qubits) <= set(qubits):
        words += f" (wire{'s' * (len(fault.qubits) > 1)} {listed(fault.qubits)})"
    return words


def side_by_side(fault: Fault, whole: bool = False) -> list[str]:
    if fault.original is None:
        return ["  " + line for line in _column(fault, whole)]
    left, right = _column(fault.original, whole), _column(fault, whole)
    width = max(28, *map(len, left)) + 4
    return [f"  {a:{width}}{b}".rstrip() for a, b in zip_longest(left, right, fillvalue="")]


def _column(place: Fault, whole: bool) -> list[str]:
    digits = max((len(str(line)) for line, _ in place.statements), default=0)
    rows = [
        f"{line:{digits}} | {shortened(printable(shown), STATEMENT_WIDTH)}"
        for line, text in place.statements
        for shown in _shown(place, line, text.strip())
    ]
    if len(rows) > MOST_STATEMENTS and not whole:
        half = MOST_STATEMENTS // 2
        rows[half:-half] = [f"{'':{digits}} | ... {len(rows) - 2 * half} more"]
    title = printable(place.file) + (" (by instruction index)" if place.indexed else "")
    return [title, *(rows or [f"(no gate, near {lines_of(place)})"])]


def _shown(place: Fault, line: int, text: str) -> list[str]:
    """A long line of many statements would be cut before the fault, so the fault's own gates stand for it."""
    if len(text) <= STATEMENT_WIDTH or text.partition("//")[0].count(";") < 2:
        return [text]
    gates = [gate for gate in place.gates if gate.inside and gate.line == line]
    return [
        f"... {'c' * len(gate.controls)}{gate.label} on {', '.join(map(str, gate.controls + gate.targets))}"
        for gate in gates
    ] or [text]


def lines_of(place: Fault) -> str:
    unit = "instruction" if place.indexed else "line"
    if place.line_end <= place.line_start:
        return f"{unit} {place.line_start}"
    return f"{unit}s {place.line_start} to {place.line_end}"


def findings(result: Result, keywords: bool = False) -> list[str]:
    """The sentences below the faults: the witness, what would pass, what to try, and the notes."""
    lines = [_witness(result.witness)] if result.witness else []
    if result.accepting_flags:
        spelt = f" (in Python, {_as_keywords(result.accepting_flags)})" if keywords else ""
        passing = f"They pass with {' '.join(map(_quoted, result.accepting_flags))}{spelt}."
        lost = not result.faults and set(result.accepting_flags[::2]) - {"--tolerance"} == {"--layout"}
        lines = [f"Only the layout differs. {passing}", *lines] if lost else [*lines, passing]
    advised = wanting_cudd(result) or any(" --" in note for note in result.notes)
    if result.verdict == Verdict.UNDECIDED and not advised:
        lines.append("Neither a proof nor a refutation was found. Try checking one pass at a time.")
    if result.verdict == Verdict.UNDECIDED and (result.original, result.candidate) == ("<original>", "<candidate>"):
        lines.append("qcheck.find_breaking_pass(circuit, passes) checks a pipeline pass by pass, which is far easier.")
    if result.tolerance_origin and result.distance_bound[1] > 0 and _tolerance_matters(result):
        lines.append(f"Tolerance: {result.tolerance_origin}")
    notes = [note for note in result.notes if not note.startswith(NEEDS_CUDD)]
    return lines + [f"Note: {line}" for note in notes for line in note.splitlines()]


def _tolerance_matters(result: Result) -> bool:
    return result.tolerance > 1.001e-7 or "--tolerance" in result.accepting_flags


def _quoted(word: str) -> str:
    """As a shell needs it: q[5] alone could match a file's name."""
    if word.replace("-", "").replace(".", "").replace(",", "").replace("_", "").isalnum():
        return word
    from shlex import quote

    return quote(word)


def _as_keywords(flags: tuple[str, ...]) -> str:
    keywords = []
    for option in " ".join(flags).split("--")[1:]:
        name, _, value = option.strip().partition(" ")
        if name.endswith("-layout"):
            value = f"[{value}]"
        elif name in ("zero", "discard"):
            value = str(list(make_options({name: value})._asdict()[name])).replace("'", '"')
        elif value.isalpha():
            value = f'"{value}"'
        keywords.append(f"{name.replace('-', '_')}={value or True}")
    return ", ".join(keywords)


def _witness(witness: Witness) -> str:
    values = listed([f"{name} = {value!r}" for name, value in (witness.parameters or {}).items()], 1000)
    if not witness.input:
        return f"They differ when {values}."
    start = f"Input {_state(witness.input)}" + (f" with {values}" if values else "") + " shows it"
    if witness.probabilities:
        digits = digits_to_tell(*witness.probabilities) + 1
        first, second = (f"{round(p, 15):.{digits}g}" for p in witness.probabilities)
        both = f"{first} in the original and {second} in the candidate"
        return f"{start}: {_event(witness)} has probability {both}."
    if witness.overlap is None:
        return f"{start}: the two outputs differ."
    overlap = round(witness.overlap, 14) + 0.0
    return f"{start}: the two outputs overlap by {overlap:.{digits_to_tell(overlap, 1.0) + (overlap > 0.9)}g}."


def _event(witness: Witness) -> str:
    parts = {"outcome": witness.outcome or "", "the remaining state": witness.remaining or ""}
    told = {name: characters for name, characters in parts.items() if characters.strip("x")}
    key = " (x is any value)" if "x" in "".join(told.values()) else ""
    return " with ".join(f"{name} {_state(characters)}" for name, characters in told.items()) + key


def _state(characters: str) -> str:
    """Long runs are written as in Python, 0*5000, so that a state of any width can be read and rebuilt."""
    if len(characters) <= 160:
        return characters
    runs = [(character, len(list(run))) for character, run in groupby(characters)]
    return " ".join("".join(f" {c}*{n} " if n > 20 else c * n for c, n in runs).split())


def details(result: Result) -> list[str]:
    low, high = result.distance_bound
    trace = None if result.trace is None else f"{result.trace.real:.12g} {result.trace.imag:+.12g}i"
    rows: list[tuple[str, object]] = [
        ("method", result.method and f"{result.method}, {'exact' if result.exact else 'with floating point'}"),
        ("distance", f"{bound(low, -1, 6)} to {bound(high, 1, 6)}"),
        ("tolerance", f"{result.tolerance:.6g}" + (result.tolerance_origin and f" ({result.tolerance_origin})")),
        ("exact trace", result.exact_trace),
        ("trace", trace),
        ("global phase", None if result.global_phase is None else f"{result.global_phase:.12g}"),
        ("seconds", f"{result.seconds:.3g}"),
    ]
    for step in result.steps:
        sizes = ", ".join(f"{name.replace('_', ' ')} {size}" for name, size in step.items() if name != "step")
        rows.append((f"step {step.get('step', '')}", sizes))
    width = max(len(name) for name, _ in rows) + 2
    return [f"  {name:{width}}{value}".rstrip() for name, value in rows if value is not None]
