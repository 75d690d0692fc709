"""Running a study on a Dask cluster."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.version import __version__

_SECONDS_TO_CONNECT = 3
_SECONDS_FOR_A_WORKER = 60
_log = logging.getLogger("moonboot")  # unless a program sets up logging, this is standard error


@contextmanager
def dask_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the scheduler's cluster, and how many tasks that runs at once."""
    try:
        distributed = import_module("distributed")
    except ImportError as error:
        raise InputError(
            "A scheduler needs Dask, which is not installed. Install moonboot with its dask "
            "extra: pip install '.[dask]' in moonboot's folder."
        ) from error
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r}. Give the address that 'dask scheduler' "
            "prints, such as tcp://127.0.0.1:8786."
        ) from error
    with client:
        try:
            _check_workers(client)
            yield client.get_executor(pure=False), sum(client.nthreads().values())
        except (CancelledError, distributed.KilledWorker) as error:
            raise InputError(
                f"The cluster at {address!r} dropped the work ({type(error).__name__}). Run the "
                "command again to resume."
            ) from error


def _check_workers(client: Any) -> None:
    def version_there() -> str:  # nested, so that it is sent whole and runs without moonboot
        try:
            return str(import_module("moonboot_lib").__version__)
        except ImportError:
            return "none"

    if not client.nthreads():
        _say_waiting("The cluster has no workers yet.")
    try:
        client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
    except TimeoutError as error:
        raise InputError("The scheduler has no workers. Start some with 'dask worker'.") from error
    if others := set(client.run(version_there).values()) - {__version__}:
        raise InputError(
            f"Every worker needs moonboot {__version__}, but some have {', '.join(sorted(others))}."
        )


class WorkerWatch:
    """Notices when Dask's last worker is lost, since its tasks then wait for ever in silence."""

    def __init__(self, executor: Executor) -> None:
        is_dask = type(executor).__module__.startswith("distributed.")
        self._client: Any = getattr(executor, "_client", None) if is_dask else None
        # A cluster that grows on demand may take long to get its first worker.
        self._had_workers = self._client is not None and self._has_workers()
        self._lost_at: float | None = None

    def check(self, *, is_working: bool) -> None:
        if self._client is None:
            return
        if is_working or self._has_workers():
            if self._lost_at is not None:
                _log.warning("A worker is back, and the study goes on.")
            self._had_workers, self._lost_at = True, None
        elif self._had_workers and self._lost_at is None:
            self._lost_at = time.monotonic()
            _say_waiting("The cluster has lost its last worker.")
        elif self._lost_at is not None and time.monotonic() > self._lost_at + _SECONDS_FOR_A_WORKER:
            raise InputError(
                f"The cluster lost its last worker, and none came within {_SECONDS_FOR_A_WORKER} "
                "s. Start some with 'dask worker' and run the study again: it resumes from the "
                "cells in its store."
            )

    def may_be_lost(self, future: Future[Any]) -> bool:
        """Dask's executor raises a ValueError of its own if a result arrives as its worker goes."""
        return self._client is not None and type(future.exception()) is ValueError

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads())
        except OSError:  # the scheduler is gone too
            return False


def _say_waiting(reason: str) -> None:
    _log.warning("%s Waiting up to %s s for one.", reason, _SECONDS_FOR_A_WORKER)
