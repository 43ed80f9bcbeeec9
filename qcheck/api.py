"""The Python interface. Keywords are the command's options, with underscores for hyphens."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Unpack

from .errors import InputError
from .options import make_options
from .result import Result
from .verdict import Verdict

if TYPE_CHECKING:
    from .campaign.records import Mutation
    from .keywords import Keywords


def check(original: object, candidate: object, **options: Unpack[Keywords]) -> Result:
    """Decides whether two circuits do the same thing.

    Each is a path, OpenQASM text, a pyqasm module, or an SDK's circuit.
    Raises InputError for a circuit that cannot be read or an option that makes no sense.
    """
    __tracebackhide__ = True
    from .checking import check_sources

    try:
        candidate = _with_routing_maps(candidate, options)
        return check_sources(original, candidate, make_options(options))
    except InputError as error:
        raise error.with_traceback(None) from None  # the mistake is the caller's, so qcheck's frames only bury it


def assert_equivalent(
    original: object, candidate: object, *, allow_undecided: bool = False, **options: Unpack[Keywords]
) -> Result:
    """Like `check`, but raises AssertionError with the report unless the circuits are proved equivalent."""
    __tracebackhide__ = True
    result = check(original, candidate, **options)
    if result or (allow_undecided and result.verdict == Verdict.UNDECIDED):
        return result
    from .report.text import describe

    raise AssertionError(describe(result, keywords=True))


def assert_mutants_killed(
    original: object,
    candidate: object = None,
    *,
    mutants: int | str | None = None,
    operators: str | Iterable[str] | None = None,
    seed: int | None = None,
    min_killed: float | None = None,
    allow_undecided: bool = False,
    **options: Unpack[Keywords],
) -> Mutation:
    """Checks the pair, then puts one fault at a time into the candidate (by default the original) and checks each.

    Raises AssertionError with the report unless the pair is equivalent, every mutant is killed or proved harmless,
    and the share `min_killed` of them is killed. `mutants` is how many to make, 100 by default, or "all".
    """
    __tracebackhide__ = True
    from .campaign.mutate import mutate
    from .campaign.operators import make_plan
    from .report.document import of_mutation

    try:
        plan = make_plan({"mutants": mutants, "operators": operators, "seed": seed, "min_killed": min_killed})
        candidate = _with_routing_maps(candidate, options)
        mutation = mutate(original, candidate, make_options(options), plan)
    except InputError as error:
        raise error.with_traceback(None) from None
    if mutation or (allow_undecided and mutation.verdict == Verdict.UNDECIDED):
        return mutation
    raise AssertionError(of_mutation(mutation).text)


def _with_routing_maps(candidate: object, options: Keywords) -> object:
    """Moves the maps of Cirq's router, where they are given as layouts, from the options to the candidate."""
    if not any(isinstance(options.get(name), Mapping) for name in ("initial_layout", "final_layout")):
        return candidate
    from .read.sdk import is_a

    if not is_a(candidate, "cirq", "AbstractCircuit"):
        return candidate
    from .read.sdk.cirq_routing import as_routed

    return as_routed(candidate, options.pop("initial_layout", None), options.pop("final_layout", None))
