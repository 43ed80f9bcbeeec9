"""Watches everything that is decorated with `cirq.transformer`, and the router."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial, wraps
from typing import TYPE_CHECKING, Any

import cirq
from cirq.transformers import transformer_api

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..options import Options
from ..read import read_pair
from ..read.sdk.instances import is_routed
from .defaults import for_cirq
from .runs import PassRun
from .watcher import Watcher

if TYPE_CHECKING:
    from pytest import MonkeyPatch

ROUTER = "RouteCQC"


def install(watcher: Watcher, patch: MonkeyPatch) -> None:
    transform, route = transformer_api._transform_and_log, cirq.RouteCQC.route_circuit

    def watched_transform(deep: bool, function: Any, name: str, circuit: Any, /, *rest: Any, **keywords: Any) -> Any:
        call = partial(transform, deep, function, name, circuit, *rest, **keywords)
        # Calling the router drops its maps, so it is checked where it still has them.
        return call() if name == ROUTER else watcher.observe(CirqRun(name, circuit, keywords), call)

    @wraps(route)
    def watched_route(router: Any, circuit: Any, **keywords: Any) -> Any:
        run = CirqRun(type(router).__name__, circuit, keywords)
        return watcher.observe(run, partial(route, router, circuit, **keywords))

    patch.setattr(transformer_api, "_transform_and_log", watched_transform)
    patch.setattr(cirq.RouteCQC, "route_circuit", watched_route)


class CirqRun(PassRun):
    def __init__(self, name: str, circuit: Any, keywords: Mapping[str, Any]) -> None:
        super().__init__(name)
        self.before, self.keywords = circuit, keywords

    def begin(self) -> None:
        self.default = for_cirq(self.name, self.keywords)
        self.before = self.before.unfreeze(copy=True)

    def end(self, output: Any) -> None:
        self.after = (output[0].unfreeze(copy=True), *output[1:]) if is_routed(output) else output.unfreeze(copy=True)

    def pairs(self, options: Options, budget: Budget) -> list[tuple[Circuit, Circuit]]:
        return [read_pair(self.before, self.after, options, budget)]
