"""Finished cells in a file, so that a study can resume. docs/lab.md describes the format."""

import codecs
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.simulation.studies.cells.cell import Cell, Summary
from moonboot_lib.simulation.studies.running.snapshot import as_frame, with_power_law
from moonboot_lib.version import __version__

_HEADER = b'{"format": "moonboot study", "version": 1}\n'
_LONGEST_HEADER = 100


class CellStore(Protocol):
    """Keeps finished cells by their identity."""

    def get(self, cell: Cell) -> Summary | None: ...

    def put(self, cell: Cell, summary: Summary) -> None: ...


class FileStore:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._summaries: dict[str, Summary] = {}
        self._identities: dict[Cell, dict[str, Any]] = {}
        self._read(self._path)

    def get(self, cell: Cell) -> Summary | None:
        return self._summaries.get(_key(__version__, self._identity(cell)))

    def put(self, cell: Cell, summary: Summary) -> None:
        identity = self._identity(cell)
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

    def _identity(self, cell: Cell) -> dict[str, Any]:
        """As it was before the work: a user's function may change the values that it reaches."""
        if cell not in self._identities:
            self._identities[cell] = cell.identity()
        return self._identities[cell]

    def _read(self, path: Path) -> None:
        try:
            with path.open("a+b") as file:  # fails now, not after the first cell's work
                file.seek(0)
                start = file.readline(_LONGEST_HEADER)
                is_begun = _HEADER.startswith(start)
                if not (is_begun or _is_header(start)):
                    raise InputError(
                        f"{path} is not a store that this moonboot can read, so it was left as it "
                        "is. Name a new file."
                    )
                lines = file.readlines()
                file.write(_HEADER[len(start) :] * is_begun)
        except OSError as error:
            raise _unusable(path, error) from error
        self._summaries = {entry.key: entry.summary for entry in _entries(lines)}


class StoredCell(NamedTuple):
    release: str
    identity: dict[str, Any]
    summary: Summary

    @property
    def key(self) -> str:
        return _key(self.release, self.identity)


def _stored_cells(path: Path) -> list[StoredCell]:
    """Those of every release, each once. The file is only read."""
    try:
        with path.open("rb") as file:
            if not _is_header(file.readline(_LONGEST_HEADER)):
                raise InputError(
                    f"{path} is not a store that this moonboot can read. A store is the file that "
                    "store= or --store names; a later release may have another format."
                )
            return list({entry.key: entry for entry in _entries(file)}.values())
    except OSError as error:
        raise InputError(f"Cannot read the store {path}: {error.strerror or error}.") from error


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
    series: dict[str, list[StoredCell]] = {}
    for cell in _stored_cells(Path(path)):
        all_but_n = json.dumps([cell.release, cell.identity | {"n": None}], sort_keys=True)
        series.setdefault(all_but_n, []).append(cell)
    try:
        tables = [_table(cells) for cells in series.values()]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"A cell in {path} is not as moonboot wrote it ({error!r}).") from error
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _table(cells: list[StoredCell]) -> pd.DataFrame:
    """Of cells that differ only in n."""
    release, shared, _ = cells[0]
    rows = []
    for _, identity, summary in sorted(cells, key=lambda cell: cell.identity["n"]):
        if shared["kind"] == "curve":
            about = {name: identity[name] for name in ("model", "statistic", "method")}
            about |= {"repeats": identity["n_repeats"], "n": identity["n"]}
            rows += [about | point for point in summary["points"]]
        else:
            rows.append(summary)
    table = with_power_law(as_frame(rows)) if shared["kind"] == "coverage" else as_frame(rows)
    return table.assign(n_resamples=shared["n_resamples"], seed=shared["seed"], release=release)


def _is_header(line: bytes) -> bool:
    """Also with the line ends or the byte-order mark that Git or an editor may have given it."""
    return line.removeprefix(codecs.BOM_UTF8).rstrip() == _HEADER.rstrip()


def _entries(lines: Iterable[bytes]) -> Iterator[StoredCell]:
    for line in lines:
        with suppress(ValueError, KeyError, TypeError):  # torn: that cell runs again
            entry = json.loads(line)
            yield StoredCell(entry["moonboot"], dict(entry["cell"]), dict(entry["summary"]))


def _key(version: str, identity: dict[str, Any]) -> str:
    return json.dumps([version, identity], sort_keys=True)


def _unusable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"Finished cells cannot be kept in {path}: {error.strerror or error}. Name another file "
        "as the store."
    )
