"""Where batches of replicates are computed.

Kernels run on threads. A Python function is called here, in other processes, or on an executor.
"""

import multiprocessing
import pickle
import time
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import cloudpickle
import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib._support.processes import SharedProcesses, abandon
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.execution import Execution

_SLOW_CALL = 1e-3  # seconds; a whole analysis then outlasts the start of a process
_SECONDS_WORTH_SHARING = 0.2
_SECONDS_PER_BATCH = 0.1
_BYTES_SENT_PER_SECOND = 2e7  # far less than a pipe carries, so that sending stays a small part
_FIRST_BATCH = 2
_TASKS_FOR_AN_EXECUTOR = 64

Work = Callable[[slice], Floats]
"""Which replicates -> a row of values for each."""
Batches = Generator[tuple[slice, Floats], None, None]


def on_threads(work: Work, count: int, longest_batch: int, threads: int) -> Batches:
    """All replicates. Close it to give up the rest."""
    batches = -(-count // longest_batch)
    batches += batches % 2 if batches > 1 else 0  # an even number shares out better
    length = -(-count // batches)
    parts = [slice(start, min(start + length, count)) for start in range(0, count, length)]
    if (threads := min(threads, len(parts))) == 1:
        yield from zip(parts, map(work, parts), strict=True)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from zip(parts, pool.map(work, parts), strict=True)
    finally:
        pool.shutdown(cancel_futures=True)


@dataclass(frozen=True)
class Job:
    """The calls of a Python function."""

    work: Work
    portable: Callable[[], Work]
    """Gives the same work without anything that must stay in this process."""
    count: int
    calls_per_replicate: int
    longest_batch: int
    is_fixed: bool
    """Every batch is the longest. The last digits of a function with `axis` may depend on that."""

    def batch(self, start: int, length: float) -> slice:
        length = self.longest_batch if self.is_fixed else min(max(length, 1), self.longest_batch)
        return slice(start, min(start + int(length), self.count))


def by_calls(job: Job, execution: Execution) -> Batches:
    """All replicates, in any order. Close it to give up the rest."""
    if (executor := execution.executor) is None:
        return _on_this_machine(job, execution.threads)
    if isinstance(executor, ThreadPoolExecutor):
        return _on_executor(job, lambda part: executor.submit(job.work, part))
    if (payload := _pickled(job)) is None:
        return _on_this_machine(job, 1)
    return _on_executor(job, partial(executor.submit, _run, payload))


def _on_executor(job: Job, submit: Callable[[slice], Any]) -> Batches:
    length = job.batch(0, -(-job.count // _TASKS_FOR_AN_EXECUTOR)).stop
    tasks = []
    try:
        for start in range(0, job.count, length):
            tasks.append((part := job.batch(start, length), submit(part)))
        for part, task in tasks:
            yield part, task.result()
    except Exception as error:
        raise InputError(
            f"The executor could not run the statistic ({type(error).__name__}: {error}). Its "
            "workers need moonboot and everything that the function imports."
        ) from error
    finally:
        for _, task in tasks:
            if not task.done():
                task.cancel()


def _on_this_machine(job: Job, cores: int) -> Batches:
    """This process never waits for others to start: it works, and hands out what they can take."""
    may_share = cores > 1 and multiprocessing.parent_process() is None
    helpers, first, pace = None, None, np.inf
    start, length = 0, float(_FIRST_BATCH)
    try:
        while start < job.count:
            part, began = job.batch(start, length), time.perf_counter()
            values = job.work(part)
            pace = min(pace, max(time.perf_counter() - began, 1e-9) / len(values))
            yield part, values
            start, length = part.stop, _SECONDS_PER_BATCH / pace
            if first is None:  # its time may be that of an import or a compilation
                first = values[:_FIRST_BATCH]
            elif may_share and _is_slow(job, pace, start):
                may_share, helpers = False, _Helpers.start(job, cores - 1, first)
            if helpers is not None:
                yield from helpers.finished()
                start = helpers.take_from(start, pace)
        if helpers is not None:
            yield from helpers.finished(wait=True)
    finally:
        if helpers is not None:
            helpers.give_up()


def _is_slow(job: Job, pace: float, start: int) -> bool:
    left = pace * (job.count - start)
    return pace >= _SLOW_CALL * job.calls_per_replicate and left >= _SECONDS_WORTH_SHARING


class _Helpers:
    """Other processes. They get work only once they have reproduced the first values.

    A function that draws random numbers, or reads a setting that they lack, fails that trial.
    """

    def __init__(self, job: Job, payload: bytes, count: int, first: Floats) -> None:
        self._job, self._payload, self._count, self._first = job, payload, count, first
        self._pool = SharedProcesses(count)
        self._trial = self._pool.submit(_run, payload, slice(len(first)))
        self._tasks: dict[Future[Floats], slice] = {}
        self._has_failed = False

    @classmethod
    def start(cls, job: Job, count: int, first: Floats) -> "_Helpers | None":
        with suppress(OSError, RuntimeError):  # no process can be started here
            if (payload := _pickled(job)) is not None:
                return cls(job, payload, count, first)
        return None

    def take_from(self, start: int, pace: float) -> int:
        """Hand out batches, and say where the rest begins."""
        if self._has_failed or not self._trial.done() or not self._passed_the_trial():
            return start
        seconds = max(_SECONDS_PER_BATCH, len(self._payload) / _BYTES_SENT_PER_SECOND)
        while len(self._tasks) < 2 * self._count and start < self._job.count:
            part = self._job.batch(start, seconds / pace)
            self._tasks[self._pool.submit(_run, self._payload, part)] = part
            start = part.stop
        return start

    def finished(self, *, wait: bool = False) -> Batches:
        for task in [task for task in self._tasks if wait or task.done()]:
            self._has_failed |= task.exception() is not None
            part = self._tasks.pop(task)
            yield part, self._job.work(part) if task.exception() else task.result()

    def give_up(self) -> None:
        abandon(self._pool, list(self._tasks))

    def _passed_the_trial(self) -> bool:
        return self._trial.exception() is None and np.allclose(
            self._trial.result(), self._first, rtol=1e-12, atol=0, equal_nan=True
        )


def _pickled(job: Job) -> bytes | None:
    try:
        return bytes(cloudpickle.dumps(job.portable()))
    except Exception:  # such as a lock, a connection or an open file
        return None


@lru_cache(maxsize=1)
def _unpickled(payload: bytes) -> Work:
    return pickle.loads(payload)  # type: ignore[no-any-return]


def _run(payload: bytes, part: slice) -> Floats:
    return _unpickled(payload)(part)
