"""How every loop is compiled."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where that is possible.

    Loops release the GIL and are spread by a thread pool. Numba's own `parallel=True` is not an
    option: without OpenMP it aborts the process when two visitors run it at once.
    """
    options = {"nogil": True, "error_model": "numpy"}
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except (RuntimeError, OSError):  # Numba found no folder that it may write to
        dispatcher = numba.njit(**options)(function)
    if hasattr(dispatcher, "_cache"):  # Numba has no public way to reach it
        dispatcher._cache = _ForgivingCache(dispatcher._cache)
    return cast(Function, dispatcher)


class _ForgivingCache:
    """Numba's cache of one function, where a damaged file or a full disk costs a compilation."""

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return self._cache.load_overload(*arguments)
        except Exception:  # unpickling a damaged file can raise anything
            self._forget()
            return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            self._cache.save_overload(*arguments)
        except Exception:
            # The index is written first, and may now point at the code of an older source.
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError, AttributeError):
            Path(self._cache._cache_file._index_path).unlink()
