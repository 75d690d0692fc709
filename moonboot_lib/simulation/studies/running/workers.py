"""Where a study's data sets are analysed."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from typing import Any, ClassVar

_IDLE_SECONDS = 300


def local_executor(workers: int) -> Executor:
    """Processes, not threads: at n = 200 much of an analysis is Python, which holds the GIL.

    loky's pool takes lambdas, and needs no `__main__` guard in the caller's script.
    """
    return _InThisThread() if workers == 1 else _SharedProcesses(workers)


class _SharedProcesses(Executor):
    """One pool for all threads. loky reuses its own only within a thread, and each click in the
    app is a new thread."""

    _pools: ClassVar[dict[int, Executor]] = {}
    _lock = threading.Lock()

    def __init__(self, workers: int) -> None:
        self._workers = workers

    def submit(self, function: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        from loky import ProcessPoolExecutor  # only studies need it

        with self._lock:
            if self._workers in self._pools:
                with suppress(BrokenExecutor):  # it lost a worker, so a new pool takes over
                    return self._pools[self._workers].submit(function, *args, **options)
            self._pools[self._workers] = ProcessPoolExecutor(
                self._workers, timeout=_IDLE_SECONDS, initializer=_serve, initargs=(os.getpid(),)
            )
            return self._pools[self._workers].submit(function, *args, **options)


class _InThisThread(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*args, **options))
        return future


def _serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    if os.name == "posix":  # elsewhere the parent's id stays when the parent goes
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot shut its pool down."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
