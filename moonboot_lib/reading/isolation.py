"""Reading in a process of its own, so that a library that crashes on a file ends nothing else."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from moonboot_lib.errors import InputError
from moonboot_lib.reading.limits import MAX_MEMORY, MAX_SECONDS, WAY_OUT, out_of_memory

T = TypeVar("T")

# The package's own start-up would import all the statistics too, and take twice as long.
_START = """
import pickle, sys, types
sys.path[:], folder = pickle.load(sys.stdin.buffer)
package = sys.modules["moonboot_lib"] = types.ModuleType("moonboot_lib")
package.__path__ = [folder]
from moonboot_lib.reading.isolation import serve
serve()
"""
# Other allocators and idle threads reserve memory that would count against the limit.
_FRUGAL = {"ARROW_DEFAULT_MEMORY_POOL": "system", "OPENBLAS_NUM_THREADS": "1"}
_at_once = threading.Semaphore(4)
_is_child = False


def in_own_process(function: Callable[..., T], *arguments: Any, **options: Any) -> T:
    """The function's result, within limits on time and, on Linux, on memory."""
    if _is_child:
        return function(*arguments, **options)
    places = sys.path, str(Path(__file__).parents[1])
    with _at_once:
        try:
            child = subprocess.run(
                [sys.executable, "-P", "-c", _START],
                input=pickle.dumps(places) + pickle.dumps((function, arguments, options)),
                capture_output=True,
                env=os.environ | _FRUGAL,
                timeout=MAX_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            late = f"Reading the file took over the limit of {MAX_SECONDS} seconds."
            raise InputError(f"{late} {WAY_OUT}") from None
    if child.returncode:
        cause = ChildProcessError(child.stderr.decode(errors="replace")[-2000:])
        raise InputError(
            "The file could not be read: it is damaged, or takes more memory than is free or than "
            f"the limit of {MAX_MEMORY // 1024**3} GB. Save it again, or save the data as CSV."
        ) from cause
    outcome: T | Exception = pickle.loads(child.stdout)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def serve() -> None:
    """The child's side: one call from standard input, and its outcome to standard output."""
    global _is_child
    _is_child = True
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get into the answer
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):  # a lower limit is already in force
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
    function, arguments, options = pickle.load(sys.stdin.buffer)
    try:
        outcome = function(*arguments, **options)
    except MemoryError:
        outcome = out_of_memory()
    except Exception as error:
        outcome = error
    with answer:
        pickle.dump(outcome, answer, pickle.HIGHEST_PROTOCOL)
