"""How every loop is compiled."""

from collections.abc import Callable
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
    except RuntimeError:  # Numba found no folder that it may write to
        dispatcher = numba.njit(**options)(function)
    return cast(Function, dispatcher)
