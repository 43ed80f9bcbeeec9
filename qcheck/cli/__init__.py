"""The `qcheck` command. A verb returns its exit code or raises, and `main` turns what it raises into a message."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Sequence

from ..errors import InputError, LimitReached
from ..hints import NoReturn
from ..report.terminal import complain

EXIT_ERROR, EXIT_UNDECIDED, EXIT_INTERRUPTED = 2, 3, 130
CAMPAIGNS, SIMULATIONS = ("mutate", "batch"), ("amplitude", "probability", "sample")
HUNTS = ("fuzz", "shrink")


def main(argv: Sequence[str] | None = None) -> int:
    """With no `argv` it is the process's own command, and may set how the process ends."""
    return guarded(_as_process if argv is None else lambda: _dispatch(list(argv)))


def run() -> NoReturn:
    """The whole process. Taking the interpreter apart is skipped unless something may depend on it."""
    status = main()
    if "atexit" in sys.modules or "threading" in sys.modules or sys.getprofile() or sys.gettrace():
        sys.exit(status)
    try:
        sys.stdout.flush()
    finally:
        os._exit(status)


def after_overrun() -> int:
    """The process that a watchdog starts: see guard.py."""
    *argv, start, stage, limit = sys.argv[1:]
    return guarded(lambda: _dispatch(argv, reached=limit, start=float(start), stage=stage))


def _as_process() -> int:
    # Start-up makes many objects and no garbage. Looking for some then, or at the exit, would only cost time.
    gc.set_threshold(50_000)
    try:
        from ..native.process import exit_as_error_on_crash

        exit_as_error_on_crash()
        return _dispatch(sys.argv[1:], own=True)
    finally:
        gc.freeze()


def guarded(command: Callable[[], int]) -> int:
    """Whatever goes wrong, the exit code never reads as a verdict and the user sees no traceback."""
    try:
        return command()
    except SystemExit as stop:  # --help and --version
        return EXIT_ERROR if stop.code else 0
    except KeyboardInterrupt:
        complain("qcheck: interrupted")
        return EXIT_INTERRUPTED
    except InputError as error:
        complain(str(error) if error.file else f"qcheck: {error}")
    except LimitReached as reached:
        option = "--memory-limit" if reached.limit == "memory" else "--timeout"
        complain(f"qcheck: undecided: the {reached.limit} limit was reached\nTry a larger {option}.")
        return EXIT_UNDECIDED
    except Exception as error:
        if os.environ.get("QCHECK_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        from ..campaign.records import as_input_error

        complain(f"qcheck: {as_input_error(error)}")
    return EXIT_ERROR


def _dispatch(
    argv: list[str], own: bool = False, reached: str = "", start: float | None = None, stage: str = ""
) -> int:
    from .guard import Guard

    verb, guard = argv[0] if argv else "", Guard(argv if own else None, reached, start, stage)
    if verb in SIMULATIONS:
        from . import simulate

        return simulate.main(verb, argv[1:], guard)
    if verb in CAMPAIGNS:
        from . import campaign

        return (campaign.mutate if verb == "mutate" else campaign.batch)(argv[1:])
    if verb in HUNTS:
        from . import hunt

        return (hunt.fuzz if verb == "fuzz" else hunt.shrink)(argv[1:])
    from . import check

    return check.main(argv, guard)
