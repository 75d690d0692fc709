"""Running a study on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.version import __version__

_SECONDS_TO_CONNECT = 3
_SECONDS_FOR_A_WORKER = 60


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

    try:
        client.wait_for_workers(1, timeout=_SECONDS_FOR_A_WORKER)
    except TimeoutError as error:
        raise InputError("The scheduler has no workers. Start some with 'dask worker'.") from error
    if others := set(client.run(version_there).values()) - {__version__}:
        raise InputError(
            f"Every worker needs moonboot {__version__}, but some have {', '.join(sorted(others))}."
        )
