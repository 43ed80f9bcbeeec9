"""Prove that two quantum circuits do the same thing, or show where they differ."""

# pytest imports this package in every test run, for the plugin, so each name is loaded on first use.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from .api import assert_equivalent as assert_equivalent
    from .api import assert_mutants_killed as assert_mutants_killed
    from .api import check as check
    from .errors import InputError as InputError
    from .hunt.api import fuzz as fuzz
    from .hunt.api import shrink as shrink
    from .hunt.counterexample import Counterexample as Counterexample
    from .passes import find_breaking_pass as find_breaking_pass
    from .result import Result as Result
    from .simulate.api import amplitude as amplitude
    from .simulate.api import probability as probability
    from .simulate.api import sample as sample

__version__ = "0.2.0"

_HOMES = {
    "Counterexample": "hunt.counterexample",
    "InputError": "errors",
    "Result": "result",
    "amplitude": "simulate.api",
    "assert_equivalent": "api",
    "assert_mutants_killed": "api",
    "check": "api",
    "probability": "simulate.api",
    "sample": "simulate.api",
    "find_breaking_pass": "passes",
    "fuzz": "hunt.api",
    "shrink": "hunt.api",
}
__all__ = sorted(_HOMES)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'qcheck' has no attribute '{name}'")
        from importlib import import_module

        return getattr(import_module(f"qcheck.{_HOMES[name]}"), name)
