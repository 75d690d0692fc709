"""Finished cells in a file, so that a study can resume. docs/lab.md describes the format."""

import codecs
import json
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, Protocol

import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.simulation.studies.cells import Cell, Summary
from moonboot_lib.simulation.studies.tables import as_table, curve_rows
from moonboot_lib.version import __version__

_HEADER = b'{"format": "moonboot study", "version": 1}\n'
_LONGEST_HEADER = 100


class CellStore(Protocol):
    """Keeps finished cells by their identity."""

    def get(self, cell: Cell) -> Summary | None: ...

    def put(self, cell: Cell, summary: Summary) -> None: ...


class _StoredCell(NamedTuple):
    release: str
    identity: dict[str, Any]
    summary: Summary


class FileStore:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        # As it was before the work: a user's function may change the values that it reaches.
        self._identity = cache(lambda cell: cell.identity())
        try:
            with self._path.open("a+b") as file:  # fails now, not after the first cell's work
                file.seek(0)
                if _HEADER.startswith(start := file.read(len(_HEADER))):
                    file.write(_HEADER[len(start) :])
                file.seek(0)
                self._cells = _read(file, ", so it was left as it is. Name a new file.")
        except OSError as error:
            raise self._unusable(error) from error

    def get(self, cell: Cell) -> Summary | None:
        stored = self._cells.get(_key(__version__, self._identity(cell)))
        return stored.summary if stored else None

    def put(self, cell: Cell, summary: Summary) -> None:
        identity = self._identity(cell)
        self._cells[_key(__version__, identity)] = _StoredCell(__version__, identity, summary)
        line = json.dumps({"moonboot": __version__, "cell": identity, "summary": summary})
        try:
            with self._path.open("a+b") as file:
                file.seek(max(file.tell() - 1, 0))
                after_a_torn_line = file.read(1) != b"\n"
                file.seek(0, os.SEEK_END)
                file.write(b"\n" * after_a_torn_line + line.encode() + b"\n")
        except OSError as error:
            raise self._unusable(error) from error

    def _unusable(self, error: OSError) -> InputError:
        return InputError(
            f"Finished cells cannot be kept in {self._path}: {error.strerror or error}. Name "
            "another file as the store."
        )


def read_study(path: str | os.PathLike[str]) -> pd.DataFrame:
    """The table of every cell in a study's store, from this release or an earlier one.

    Nothing is computed again, and the file is left as it is.

    Parameters
    ----------
    path : str or path
        The file that ``store=`` or ``moonboot study --store`` named.

    Returns
    -------
    pandas.DataFrame
        The columns of `run_study`, and ``n_resamples``, ``seed`` and ``release``, since one store
        may hold several studies. A stored curve has a row for each of its points.

    Raises
    ------
    InputError
        If the file cannot be read, or is no store.

    Examples
    --------
    >>> import tempfile
    >>> import moonboot_lib as mb
    >>> study = mb.Study([("normal", "mean")], [20, 40], n_datasets=10)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table = mb.run_study(study, workers=1, store=f"{folder}/study.jsonl")
    ...     stored = mb.read_study(f"{folder}/study.jsonl")
    >>> stored["n"].tolist(), stored["coverage"].equals(table["coverage"])
    ([20, 40], True)
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a study's store, not {path!r:.60}.")
    advice = (
        ". A store is the file that store= or --store names; a later release may have another "
        "format."
    )
    try:
        with Path(path).open("rb") as file:
            stored = _read(file, advice)
    except OSError as error:
        raise InputError(f"Cannot read the store {path}: {error.strerror or error}.") from error
    series: dict[str, list[_StoredCell]] = {}
    for cell in stored.values():
        series.setdefault(_key(cell.release, cell.identity | {"n": None}), []).append(cell)
    try:
        tables = [_table(cells) for cells in series.values()]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"A cell in {path} is not as moonboot wrote it ({error!r}).") from error
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _table(cells: list[_StoredCell]) -> pd.DataFrame:
    """Of cells that differ only in n."""
    release, shared, _ = cells[0]
    rows = []
    for _, identity, summary in sorted(cells, key=lambda cell: cell.identity["n"]):
        rows += curve_rows(identity, summary) if shared["kind"] == "curve" else [summary]
    table = as_table(shared["kind"], rows)
    return table.assign(n_resamples=shared["n_resamples"], seed=shared["seed"], release=release)


def _read(file: BinaryIO, advice: str) -> dict[str, _StoredCell]:
    """The cells of every release, each once. `advice` ends the message if this is no store."""
    # Git or an editor may have given it other line ends, or a byte-order mark.
    if file.readline(_LONGEST_HEADER).removeprefix(codecs.BOM_UTF8).rstrip() != _HEADER.rstrip():
        raise InputError(f"{file.name} is not a store that this moonboot can read{advice}")
    cells = {}
    for line in file:
        with suppress(ValueError, KeyError, TypeError):  # torn: that cell runs again
            entry = json.loads(line)
            cell = _StoredCell(entry["moonboot"], dict(entry["cell"]), dict(entry["summary"]))
            cells[_key(cell.release, cell.identity)] = cell
    return cells


def _key(release: str, identity: dict[str, Any]) -> str:
    return json.dumps([release, identity], sort_keys=True)
