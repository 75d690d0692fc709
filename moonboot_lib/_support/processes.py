"""Worker processes, for studies and for slow Python functions."""

import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import suppress
from typing import Any, ClassVar

from moonboot_lib._support.locations import last_edit

_IDLE_SECONDS = 300
_SECONDS_OF_GRACE = 1.0


def local_executor(workers: int) -> Executor:
    """Processes, not threads: at n = 200 much of an analysis is Python, which holds the GIL.

    loky's pool takes lambdas, and needs no `__main__` guard in the caller's script.
    """
    return _InThisThread() if workers == 1 else SharedProcesses(workers)


def abandon(executor: Executor, futures: Sequence[Future[Any]]) -> None:
    """Give these tasks up. Those that have begun are ended too, where the processes are ours."""
    begun = [future for future in futures if not future.cancel() and not future.done()]
    if begun and isinstance(executor, SharedProcesses):
        executor.abandon(begun)


class _Pool:
    """loky's processes, and which of their tasks someone still waits for."""

    def __init__(self, workers: int) -> None:
        from loky import ProcessPoolExecutor  # most work needs no processes

        self.last_edit = last_edit()
        self.is_ended = False
        self.tasks: dict[Future[Any], bool] = {}
        self.processes = ProcessPoolExecutor(
            workers, timeout=_IDLE_SECONDS, initializer=_serve, initargs=(os.getpid(),)
        )
        # An ended pool leaves its queues to a daemon thread. If Python exits while that frees
        # their semaphores, loky warns of a leak. So they are kept as long as this is.
        self._queues_and_locks = list(vars(self.processes).values())

    def submit(self, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = self.processes.submit(*arguments, **options)
        # loky fails every queued task when its pool ends, and trips over one that was cancelled.
        future.add_done_callback(_ignore_later_failure)
        self.tasks = {task: wanted for task, wanted in self.tasks.items() if not task.done()}
        self.tasks[future] = True
        return future

    def end_if_only_abandoned_tasks_run(self) -> None:
        wanted = [wanted for task, wanted in self.tasks.items() if not task.done()]
        if wanted and not any(wanted) and not self.is_ended:
            self.is_ended = True
            self.processes.shutdown(wait=False, kill_workers=True)


class SharedProcesses(Executor):
    """One pool for all threads. loky reuses its own only within a thread, and each click in the
    app is a new thread."""

    _pools: ClassVar[dict[int, _Pool]] = {}
    _lock = threading.RLock()  # a study that is collected as garbage abandons its tasks anywhere

    def __init__(self, workers: int) -> None:
        self._workers = workers
        with self._lock:
            pool = self._pools.get(workers)
            # A process keeps the modules that it has imported, however they are edited.
            if pool is not None and pool.last_edit < last_edit():
                self._pools.pop(workers).processes.shutdown(wait=False)

    def submit(self, function: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        with self._lock:
            if (pool := self._pools.get(self._workers)) and not pool.is_ended:
                with suppress(BrokenExecutor):  # it lost a worker, so a new pool takes over
                    return pool.submit(function, *args, **options)
            pool = self._pools[self._workers] = _Pool(self._workers)
            return pool.submit(function, *args, **options)

    def abandon(self, futures: Sequence[Future[Any]]) -> None:
        """Most tasks are short, and new processes are dear. So they get a moment to finish."""
        with self._lock:
            if (pool := self._pools.get(self._workers)) is None:
                return
            pool.tasks.update(dict.fromkeys(futures, False))

        def end() -> None:
            while wait(futures, _SECONDS_OF_GRACE).not_done:
                with self._lock:
                    pool.end_if_only_abandoned_tasks_run()

        with suppress(RuntimeError):  # Python is past the point where it starts threads
            threading.Thread(target=end, daemon=True).start()


class _InThisThread(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*args, **options))
        return future


def _ignore_later_failure(future: Future[Any]) -> None:
    if future.cancelled():
        vars(future)["set_exception"] = lambda _: None


def _serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    if os.name == "posix":  # elsewhere the parent's id stays when the parent goes
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot shut its pool down."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
