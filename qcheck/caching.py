"""The caches of `functools`, for the modules that every check loads: see hints.py."""

from __future__ import annotations

from collections.abc import Callable

from .hints import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as cached_property
    from typing import TypeVar, TypeVarTuple

    Arguments = TypeVarTuple("Arguments")
    Returned = TypeVar("Returned")
else:

    class cached_property:
        def __init__(self, compute):
            self.compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance, _=None):
            if instance is None:
                return self
            value = vars(instance)[self.compute.__name__] = self.compute(instance)
            return value


def remembered(most: int) -> Callable[[Callable[[*Arguments], Returned]], Callable[[*Arguments], Returned]]:
    """Keeps a function's results by its arguments, and starts afresh when it has `most` of them."""

    def decorate(function: Callable[[*Arguments], Returned]) -> Callable[[*Arguments], Returned]:
        results: dict[tuple[*Arguments], Returned] = {}

        def recall(*arguments: *Arguments) -> Returned:
            if (result := results.get(arguments)) is None:
                if len(results) >= most:
                    results.clear()
                result = results[arguments] = function(*arguments)
            return result

        return recall

    return decorate
