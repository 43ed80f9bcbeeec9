"""The report of one check, which reads like a compiler's diagnostic or a diff."""

from __future__ import annotations

from ..errors import NEEDS_CUDD
from ..result import Result
from ..verdict import Verdict
from .words import bound, digits_to_tell, distance, listed, printable

TITLES = {"equivalent": "EQUIVALENT", "not_equivalent": "NOT EQUIVALENT", "undecided": "UNDECIDED", "error": "ERROR"}


def describe(result: Result, verbose: bool = False, keywords: bool = False) -> str:
    """With `keywords`, options are also spelt as Python takes them."""
    paragraphs = [[headline(result), *wanting_cudd(result), *assumed(result)], layout_lines(result, verbose)]
    if result.faults:
        from .places import paragraphs_on_faults

        paragraphs += paragraphs_on_faults(result, verbose, keywords)
    paragraphs.append(findings(result, keywords))
    if verbose:
        paragraphs.append(details(result))
    return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines)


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


def findings(result: Result, keywords: bool = False) -> list[str]:
    """The sentences below the faults: the witness, what would pass, what to try, and the notes."""
    lines = []
    if result.witness or result.accepting_flags:
        from .witness import witness_and_flags

        lines = witness_and_flags(result, keywords)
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
