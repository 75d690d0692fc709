"""Works through cells on an executor, in tasks short enough to show progress and to stop."""

import math
import pickle
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass, field
from itertools import islice
from statistics import median_low
from typing import Any

import pandas as pd

from moonboot_lib._support import lazy
from moonboot_lib._support.processes import abandon, local_executor
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.simulation.studies.cells import Cell, Summary
from moonboot_lib.simulation.studies.cluster import WorkerWatch
from moonboot_lib.simulation.studies.store import CellStore
from moonboot_lib.simulation.studies.tables import as_table, curve_rows

_TASK_SECONDS = 0.15
_HEARTBEAT_SECONDS = 0.5
_WORKERS_OF_AN_UNKNOWN_EXECUTOR = 64


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The state of a study at one moment. Its tables are only built when they are read."""

    cells: tuple[Cell, ...]
    _states: tuple[Summary | tuple[Any, ...], ...]
    """For each cell, its summary if it is finished, and otherwise its records so far."""
    share_done: float
    """Of the data sets. Larger ones come last, so this runs ahead of the time."""
    seconds_left: float
    """A projection from the cells that have begun; too low until all have."""

    @property
    def cells_done(self) -> int:
        return sum(isinstance(state, dict) for state in self._states)

    @property
    def all_have_begun(self) -> bool:
        return all(self._states)

    @property
    def is_complete(self) -> bool:
        return self.cells_done == len(self.cells)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each cell that has begun; `datasets` says how far it is."""
        return pd.concat(self.tables.values(), ignore_index=True) if self.tables else pd.DataFrame()

    @lazy
    def tables(self) -> dict[str, pd.DataFrame]:
        """The same rows, by the kind of cell."""
        rows: dict[str, list[Summary]] = {}
        for cell, state in zip(self.cells, self._states, strict=True):
            if state:
                summary = state if isinstance(state, dict) else cell.summarise(state)
                own = curve_rows(cell.identity(), summary) if cell.kind == "curve" else [summary]
                rows.setdefault(cell.kind, []).extend(own)
        return {kind: as_table(kind, each) for kind, each in rows.items()}


@dataclass(eq=False)
class _Work:
    """The state of one cell."""

    cell: Cell
    summary: Summary | None
    records: dict[int, Any] = field(default_factory=dict)
    task_length: int = 2  # the first data set may have to wait for compiled code to load
    seconds_each: float = 0.0

    def tasks(self) -> Iterator[range]:
        start, count = 0, self.cell.n_datasets
        while self.summary is None and start < count:
            indices = range(start, min(start + self.task_length, count))
            start = indices.stop
            yield indices

    def add(self, indices: range, records: list[Any], seconds: list[float]) -> None:
        self.records.update(zip(indices, records, strict=True))
        self.seconds_each = median_low(seconds)
        # No task is a large part of its cell, or the last one would leave other workers idle.
        longest = -(-self.cell.n_datasets // 20)
        self.task_length = max(min(int(_TASK_SECONDS / max(self.seconds_each, 1e-6)), longest), 1)
        if len(self.records) == self.cell.n_datasets:
            self.summary = self.cell.summarise([self.records[i] for i in sorted(self.records)])
            self.records = {}

    @property
    def datasets_done(self) -> int:
        return self.cell.n_datasets if self.summary else len(self.records)


def run_cells(
    cells: Sequence[Cell],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    store: CellStore | None = None,
    longest_task: float = math.inf,
) -> Generator[Snapshot, None, None]:
    """A snapshot at once, then at least two a second; the last is complete. Close it to stop.

    A task that lasts more seconds than `longest_task` ends the study with `OutOfTimeError`.
    """
    count = Execution(workers).threads
    if executor is not None and workers is None:
        count = _WORKERS_OF_AN_UNKNOWN_EXECUTOR
    in_flight = 1 if executor is None and count == 1 else 2 * count
    works = [_Work(cell, store.get(cell) if store else None) for cell in cells]
    yield _snapshot(works, count)
    tasks, pool = _schedule(works), executor or local_executor(count)
    running: dict[Future[Any], tuple[_Work, range]] = {}
    watch = WorkerWatch(pool)
    repeated: set[tuple[_Work, range]] = set()
    try:
        while any(work.summary is None for work in works):
            while len(running) < in_flight and (task := next(tasks, None)):
                running[pool.submit(task[0].cell.timed_records, task[1], longest_task)] = task
            finished = wait(running, _HEARTBEAT_SECONDS, FIRST_COMPLETED).done
            watch.check(is_working=bool(finished))
            for future in finished:
                work, indices = task = running.pop(future)
                if watch.may_be_lost(future) and task not in repeated:
                    repeated.add(task)  # a fault of the task itself comes again, and is raised
                    running[pool.submit(work.cell.timed_records, indices, longest_task)] = task
                    continue
                work.add(indices, *future.result())
                if store and work.summary is not None:
                    store.put(work.cell, work.summary)
            yield _snapshot(works, count)
    except (BrokenExecutor, pickle.PicklingError) as error:
        raise InputError(
            "The study's workers failed: one ran out of memory, was ended, or could not be sent "
            f"the statistic ({type(error).__name__}). Run it again, or with one worker."
        ) from error
    finally:
        abandon(pool, list(running))


def _schedule(works: Sequence[_Work]) -> Iterator[tuple[_Work, range]]:
    """Cell by cell, small sizes first. In between, each gets a first task, which times it."""
    queues = [(work, work.tasks()) for work in sorted(works, key=lambda work: work.cell.n)]
    first_tasks = ((work, indices) for work, tasks in queues for indices in islice(tasks, 1))
    for work, tasks in queues:
        for indices in tasks:
            yield work, indices
            yield from islice(first_tasks, 1)


def _snapshot(works: Sequence[_Work], workers: int) -> Snapshot:
    cells = tuple(work.cell for work in works)
    seconds = ((work.cell.n_datasets - work.datasets_done) * work.seconds_each for work in works)
    return Snapshot(
        cells,
        tuple(work.summary or tuple(work.records.values()) for work in works),
        share_done=sum(work.datasets_done for work in works) / sum(c.n_datasets for c in cells),
        seconds_left=sum(seconds) / workers,
    )
