"""Where files are: the app's, those of installed packages, and a user's own, which may change."""

import site
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).resolve().parents[1]

APP_FOLDER = _PACKAGE / "app" if (_PACKAGE / "app" / "app.py").is_file() else _PACKAGE.parent
"""Holds app.py, pages/, assets/ and .streamlit/. A wheel carries them inside the package."""


@cache
def is_installed(file: str) -> bool:
    """moonboot counts as installed wherever it is: its version stands for its code."""
    if file.startswith("<"):  # no file: part of Python, or typed in
        return file.startswith("<frozen ")
    return any(map(Path(file).resolve().is_relative_to, _installed_folders()))


@cache
def _installed_folders() -> tuple[Path, ...]:
    folders = [sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    return _PACKAGE, *(Path(folder).resolve() for folder in folders)


def file_of(module: object) -> str | None:
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return file if isinstance(file, str) else None


def last_edit() -> float:
    """When any of the user's own imported modules was last saved."""
    times = [0.0]
    for name, module in sys.modules.copy().items():
        if name != "__main__" and (file := file_of(module)) and not is_installed(file):
            with suppress(OSError):
                times.append(Path(file).stat().st_mtime)
    return max(times)
