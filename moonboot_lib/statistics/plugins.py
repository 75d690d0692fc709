"""Adding the functions of a Python file to the catalogue."""

import inspect
import sys
import threading
import traceback
import types
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from moonboot_lib.errors import InputError
from moonboot_lib.statistics.catalogue import ALIASES, CATALOGUE
from moonboot_lib.statistics.formula import RESERVED_NAMES
from moonboot_lib.statistics.python_function import WEIGHTS, Caller, from_function

_MODULE_NAME = "moonboot_added_functions"
# A file that was written before these were listed may have a function of the same name.
_MAY_BE_REPLACED = {"at_cutpoint", "gini", "tail_mean", "top_share"}
_loaded: dict[Path, tuple[str, ...]] = {}
_lock = threading.Lock()


def load_functions(path: str | PathLike[str]) -> tuple[str, ...]:
    """Run a Python file once, and add the public functions it defines to the catalogue.

    The file runs with your rights, so never pass one that a visitor sent.

    Parameters
    ----------
    path : str or path
        A file whose functions each take one or more columns, and return one or more numbers.

    Returns
    -------
    tuple of str
        The names under which `analyze` and formulas now know them.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "mine.py")
    ...     _ = file.write_text("def Span(x): return x.max() - x.min()")
    ...     load_functions(file)
    ('span',)
    >>> del CATALOGUE["span"], _loaded[file.resolve()]  # to leave things as they were
    """
    file = Path(path).expanduser().resolve()
    with _lock:
        if file not in _loaded:
            functions = _public_functions(_run(file), file)
            CATALOGUE.update({name: from_function(f, name=name) for name, f in functions.items()})
            _loaded[file] = tuple(functions)
        return _loaded[file]


def loaded_files() -> tuple[Path, ...]:
    return tuple(_loaded)


def _run(file: Path) -> types.ModuleType:
    try:
        source = file.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the file of functions {file}: {error.strerror}.") from error
    module = types.ModuleType(_MODULE_NAME)
    module.__file__ = str(file)
    # Dataclasses need the module registered while it runs. Afterwards it must not be, so that
    # its functions travel to a study's workers whole, not as a name that they cannot import.
    sys.modules[_MODULE_NAME] = module
    try:
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f" in line {frame.lineno}" for frame in frames if frame.filename == str(file)]
        raise InputError(
            f"The file of functions {file.name} raised {type(error).__name__}"
            f"{lines[-1] if lines else ''}: {error}"
        ) from error
    finally:
        del sys.modules[_MODULE_NAME]
    return module


def _public_functions(module: types.ModuleType, file: Path) -> dict[str, Callable[..., Any]]:
    functions: dict[str, Callable[..., Any]] = {}
    for name, value in vars(module).items():
        is_own = callable(value) and getattr(value, "__module__", None) == _MODULE_NAME
        if name.startswith("_") or inspect.isclass(value) or not is_own:
            continue
        listed = {n for n, s in CATALOGUE.items() if s.is_python or n not in _MAY_BE_REPLACED}
        if name.lower() in {*listed, *ALIASES, *RESERVED_NAMES, *functions}:
            raise InputError(f"The name {name} in {file.name} is taken. Rename that function.")
        if not _takes_a_sample(value):
            raise InputError(
                f"The function {name} in {file.name} must take the sample, or one argument for "
                "each column, and require nothing else. If it is a helper, start its name with _."
            )
        functions[name.lower()] = value
    if not functions:
        raise InputError(f"{file.name} defines no function whose name starts with a letter.")
    return functions


def _takes_a_sample(function: Callable[..., Any]) -> bool:
    columns = [None] * max(len(Caller(function, "").arguments), 1)
    try:
        signature = inspect.signature(function)
        named = dict.fromkeys({"axis"} & set(signature.parameters))
        if (weights := signature.parameters.get(WEIGHTS)) and weights.kind is weights.KEYWORD_ONLY:
            named[WEIGHTS] = None
        signature.bind(*columns, **named)
    except TypeError:
        return False
    return True
