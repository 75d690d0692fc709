"""A digest of all the code and values that a Python function can reach.

A pickle will not do: it holds only the name of an imported function, and a random id for one that
Numba compiles. Nor will the source: a function typed at a prompt has none, and it lacks the values
of globals. So `_reached` reads from the compiled code which globals and imports a function uses.
"""

import copyreg
import dis
import hashlib
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from moonboot_lib._support.locations import file_of, is_installed

_THIS_PROCESS = uuid.uuid4().hex
"""Stands for what cannot be examined, so that no later process takes it for the same."""
_FINDS_CODE_AT_RUN_TIME = {"eval", "exec", "globals", "__import__", "import_module"}
_BOOKKEEPING = {
    *("__builtins__", "__cached__", "__file__", "__loader__", "__path__", "__spec__"),
    *("__warningregistry__", "__dict__", "__weakref__", "__slotnames__", "_abc_impl"),
}


def fingerprint(function: object) -> str:
    """The same in another process only if the function is known to be the same."""
    return _Digest().of(function)


class _Digest:
    def __init__(self) -> None:
        self._seen: dict[int, tuple[int, object]] = {}  # holds each object, so that ids stay unique

    def of(self, value: object) -> str:
        if value is None or type(value) in (bool, int, float, complex, str):
            return repr(value)
        if not isinstance(value, bytes | tuple | frozenset | CodeType):  # shared only by chance
            if id(value) in self._seen:
                return f"seen {self._seen[id(value)][0]}"
            self._seen[id(value)] = len(self._seen), value
        if type(value) is bytes:
            return hashlib.sha256(value).hexdigest()
        try:
            parts = [self.of(part) for part in _parts(value)]
        except Exception:  # such as a lock, a connection or an open file
            parts = [_THIS_PROCESS, str(id(value))]
        return hashlib.sha256(repr([type(value).__name__, parts]).encode()).hexdigest()


def _parts(value: Any) -> list[Any]:
    """What decides how the value behaves."""
    if type(value) in (tuple, list):
        return list(value)
    if type(value) in (set, frozenset):  # their order differs between processes
        return sorted(value, key=repr)
    if type(value) in (dict, MappingProxyType):
        return list(value.items())
    if type(value) is np.ndarray and not value.dtype.hasobject:
        return [str(value.dtype), value.shape, value.tobytes()]
    match value:
        case CodeType():
            names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
            arguments = value.co_argcount, value.co_kwonlyargcount, value.co_flags
            return [value.co_code, value.co_consts, value.co_exceptiontable, names, arguments]
        case FunctionType():
            return _function_parts(value)
        case CellType():
            return [value.cell_contents]
        case ModuleType():
            return [*_origin(value.__name__), *_own_members(value, value.__name__)]
        case type():
            members = _own_members(value, value.__module__)
            return [value.__qualname__, *_origin(value.__module__), value.__bases__, *members]
        case property():
            return [value.fget, value.fset]
        case cached_property():
            return [value.func]
        case staticmethod() | classmethod():
            return [value.__func__]
    return _object_parts(value)


def _object_parts(value: Any) -> list[Any]:
    if type(value).__module__.startswith("numba.") and hasattr(value, "py_func"):
        fixed = [] if getattr(value, "_can_compile", True) else value.signatures
        return [value.py_func, value.targetoptions, repr(getattr(value, "locals", "")), repr(fixed)]
    reduce = copyreg.dispatch_table.get(type(value))
    recipe = reduce(value) if reduce else value.__reduce_ex__(4)
    if isinstance(recipe, str):  # it is pickled by its name alone
        module = getattr(value, "__module__", None) or type(value).__module__
        return [recipe, *_origin(module), getattr(value, "__wrapped__", None)]
    return [type(value), *(list(part) if isinstance(part, Iterator) else part for part in recipe)]


def _function_parts(function: FunctionType) -> list[Any]:
    code, namespace = function.__code__, function.__globals__
    # Even an installed function may wrap one of the user's in its closure.
    parts = [*_origin(namespace.get("__name__", "")), function.__closure__]
    if is_installed(code.co_filename):
        return [*parts, code.co_qualname, getattr(function, "__wrapped__", None)]
    own = [code, function.__defaults__, function.__kwdefaults__, vars(function)]
    return [*parts, *own, *_reached(code, namespace)]


def _reached(code: CodeType, namespace: dict[str, Any]) -> Iterator[object]:
    """The globals and the modules that the code, or a function nested in it, uses."""
    if not _FINDS_CODE_AT_RUN_TIME.isdisjoint(code.co_names):
        yield _THIS_PROCESS
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for place, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield namespace.get(step.argval)
        if step.opname == "IMPORT_NAME":
            level, names = (each.argval for each in steps[place - 2 : place])
            yield from _imported(step.argval, namespace, names, level)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _reached(constant, namespace)


def _imported(name: str, namespace: dict[str, Any], names: Any, level: int) -> list[ModuleType]:
    """What an import inside a function will get."""
    with suppress(ImportError):
        first = __import__(name, namespace, None, names, level)
        return [first] if level else [first, import_module(name)]
    return []


def _origin(module_name: str) -> list[Any]:
    """What identifies the module's code on disk, which is what a worker process imports."""
    package = module_name.partition(".")[0]
    file = file_of(sys.modules.get(module_name))
    if package in ("__main__", "moonboot_lib") or file is None:
        return [module_name]
    if not is_installed(file):
        return [module_name, Path(file).read_bytes()]
    top = sys.modules[package]
    # Installing anew changes the time, even where the version stays.
    times = [Path(each).stat().st_mtime_ns for each in (file, file_of(top)) if each]
    return [module_name, str(vars(top).get("__version__")), times]


def _own_members(owner: type | ModuleType, module_name: str) -> list[tuple[str, Any]]:
    """Everything in a module or class of the user's: any of it may be reached by its name."""
    file = file_of(sys.modules.get(module_name))
    if is_installed(file) if file else module_name.partition(".")[0] in sys.stdlib_module_names:
        return []
    return [(name, value) for name, value in vars(owner).items() if name not in _BOOKKEEPING]
