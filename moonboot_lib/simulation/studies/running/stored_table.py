"""The table of a store, whichever releases wrote it."""

import json
import os
from pathlib import Path

import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.simulation.studies.running.snapshot import as_frame, with_power_law
from moonboot_lib.simulation.studies.running.store import StoredCell, stored_cells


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
    for cell in stored_cells(Path(path)):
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
