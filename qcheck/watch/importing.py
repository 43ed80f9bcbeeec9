"""Waits for a test to import an SDK, so that one that it does not use is never loaded."""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


class AfterImport:
    """A finder for `sys.meta_path`. It calls `action` with each of the names, once that module has been imported."""

    def __init__(self, names: Collection[str], action: Callable[[str], None]) -> None:
        self.waiting, self.action = set(names), action

    def start(self) -> None:
        sys.meta_path.insert(0, self)
        for name in sorted(self.waiting & sys.modules.keys()):
            self._imported(name)

    def stop(self) -> None:
        self.waiting.clear()
        if self in sys.meta_path:
            sys.meta_path.remove(self)

    def _imported(self, name: str) -> None:
        if name in self.waiting:
            self.waiting.remove(name)
            self.action(name)

    def find_spec(self, name: str, path: Any = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self.waiting:
            return None
        others = [finder for finder in sys.meta_path if not isinstance(finder, AfterImport)]
        spec = next(filter(None, (finder.find_spec(name, path, target) for finder in others)), None)
        if spec is not None and spec.loader is not None:
            spec.loader = _Loader(spec.loader, self._imported)  # type: ignore[assignment]
        return spec


class _Loader:
    def __init__(self, loader: Any, then: Callable[[str], None]) -> None:
        self._loader, self._then = loader, then

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        self._then(module.__name__)
