"""Finished cells in a file, so that a study can resume. docs/lab.md describes the format."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from moonboot_lib.errors import InputError
from moonboot_lib.simulation.studies.cells.cell import Cell, Summary
from moonboot_lib.version import __version__

_HEADER = b'{"format": "moonboot study", "version": 1}\n'


class CellStore(Protocol):
    """Keeps finished cells by their identity."""

    def get(self, cell: Cell) -> Summary | None: ...

    def put(self, cell: Cell, summary: Summary) -> None: ...


class FileStore:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._summaries: dict[str, Summary] = {}
        self._read(self._path)

    def get(self, cell: Cell) -> Summary | None:
        return self._summaries.get(_key(__version__, cell.identity()))

    def put(self, cell: Cell, summary: Summary) -> None:
        identity = cell.identity()
        self._summaries[_key(__version__, identity)] = summary
        line = json.dumps({"moonboot": __version__, "cell": identity, "summary": summary})
        try:
            with self._path.open("a+b") as file:
                file.seek(max(file.tell() - 1, 0))
                after_a_torn_line = file.read(1) != b"\n"
                file.seek(0, os.SEEK_END)
                file.write(b"\n" * after_a_torn_line + line.encode() + b"\n")
        except OSError as error:
            raise _unusable(self._path, error) from error

    def _read(self, path: Path) -> None:
        try:
            with path.open("a+b") as file:  # fails now, not after the first cell's work
                file.seek(0)
                start = file.read(len(_HEADER))
                if not _HEADER.startswith(start):
                    raise InputError(
                        f"{path} is not a store that this moonboot can read, so it was left as it "
                        "is. Name a new file."
                    )
                lines = file.readlines()
                file.write(_HEADER[len(start) :])
        except OSError as error:
            raise _unusable(path, error) from error
        for line in lines:
            with suppress(ValueError, KeyError, TypeError):  # torn: that cell runs again
                entry = json.loads(line)
                self._summaries[_key(entry["moonboot"], entry["cell"])] = dict(entry["summary"])


def _key(version: str, identity: dict[str, Any]) -> str:
    return json.dumps([version, identity], sort_keys=True)


def _unusable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"Finished cells cannot be kept in {path}: {error.strerror or error}. Name another file "
        "as the store."
    )
