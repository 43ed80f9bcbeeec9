"""Where the tasks of a campaign run, and who is told how far they are."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from ..errors import NEEDS_CUDD
from .journal import Journal


class Tasks(NamedTuple):
    """Tasks numbered from 0, each of which gives JSON data."""

    noun: str
    keys: Sequence[str | None]  # in the journal; None for a task that cannot be resumed
    timeouts: Sequence[float]
    here: Callable[[int], Any]
    remote: Callable[[Any, Any], Any]  # runs on another machine, given `packed(n)` and `shared()`
    packed: Callable[[int], Any]
    shared: Callable[[], Any]
    failed: Callable[[int, Any], Any]  # the data for a task that ended in an InputError
    lasting: Callable[[Any], bool]  # whether a later run may reuse this data
    current: Callable[[Any], bool] = lambda _: True  # whether an earlier run's data still holds


class Runner:
    """With no `jobs` and no `scheduler`, tasks run in this process."""

    def __init__(
        self,
        jobs: int | None = None,
        scheduler: str | None = None,
        journal: Journal | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.jobs, self.scheduler, self.journal, self.progress = jobs, scheduler, journal or Journal(), progress

    def run(self, tasks: Tasks) -> Iterator[tuple[int, Any, bool]]:
        """Yields each task's number, its data, and whether that is from an earlier run."""
        todo = []
        for number, key in enumerate(tasks.keys):
            if key is not None and key in self.journal.known and tasks.current(self.journal.known[key]):
                yield number, self.journal.known[key], True
            else:
                todo.append(number)
        done = len(tasks.keys) - len(todo)

        def tick() -> None:
            if self.progress:
                self.progress(f"{done} of {len(tasks.keys)} {tasks.noun}")

        if not todo:
            return
        if self.scheduler:
            from .cluster import run_on_cluster

            ended = run_on_cluster(self.scheduler, tasks.remote, list(map(tasks.packed, todo)), tick, tasks.shared())
        elif self.jobs:
            from .workers import patience, run_locally

            limits = [patience(tasks.timeouts[number]) for number in todo]
            ended = run_locally(lambda place: tasks.here(todo[place]), limits, self.jobs, tick)
        else:
            ended = ((place, tasks.here(number)) for place, number in enumerate(todo))
        with closing(ended):
            for place, value in ended:
                number, done = todo[place], done + 1
                data = tasks.failed(number, value) if isinstance(value, Exception) else value
                lasting = tasks.lasting(data) and NEEDS_CUDD not in repr(data)  # the next run may have it
                self.journal.add(tasks.keys[number] if lasting else None, data)
                yield number, data, False
