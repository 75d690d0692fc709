"""A study's results so far, as tables."""

import math
from dataclasses import dataclass
from statistics import linear_regression
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.lazy import lazy
from moonboot_lib.simulation.studies.cells.cell import Cell, Summary

_SERIES = ["model", "statistic", "method"]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The state of a study at one moment. Its tables are only built when they are read."""

    cells: tuple[Cell, ...]
    _states: tuple[Summary | tuple[Any, ...], ...]
    """For each cell, its summary if it is finished, and otherwise its records so far."""
    seconds_left: float
    """A projection from the cells that have begun; too low until all have."""

    @property
    def cells_done(self) -> int:
        return sum(isinstance(state, dict) for state in self._states)

    @property
    def all_have_begun(self) -> bool:
        return all(self._states)

    @property
    def is_complete(self) -> bool:
        return self.cells_done == len(self.cells)

    @property
    def share_done(self) -> float:
        """Of the data sets. Larger ones come last, so this runs ahead of the time."""
        done = sum(
            cell.n_datasets if isinstance(state, dict) else len(state)
            for cell, state in zip(self.cells, self._states, strict=True)
        )
        return done / sum(cell.n_datasets for cell in self.cells)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each cell that has begun; `datasets` says how far it is."""
        return pd.concat(self.tables.values(), ignore_index=True) if self.tables else pd.DataFrame()

    @lazy
    def tables(self) -> dict[str, pd.DataFrame]:
        """The same rows, by the kind of cell."""
        rows: dict[str, list[Summary]] = {}
        for cell, state in zip(self.cells, self._states, strict=True):
            if state:
                summary = state if isinstance(state, dict) else cell.summarise(state)
                rows.setdefault(cell.kind, []).extend(cell.rows(summary))
        tables = {kind: as_frame(each) for kind, each in rows.items()}
        if "coverage" in tables:
            tables["coverage"] = with_power_law(tables["coverage"])
        return tables


def as_frame(rows: list[Summary]) -> pd.DataFrame:
    return pd.DataFrame([{k: math.nan if v is None else v for k, v in r.items()} for r in rows])


def with_power_law(table: pd.DataFrame) -> pd.DataFrame:
    """Fit mean m = m_factor · n^m_exponent through the sizes of each case and method."""
    fits = np.full((len(table), 2), np.nan)
    sizes, means = table["n"].to_numpy(), table["mean_m"].to_numpy()
    for rows in table.groupby(_SERIES).indices.values():
        known = np.asarray(rows)[means[rows] > 0]
        if len(set(sizes[known])) > 1:
            slope, intercept = linear_regression(np.log(sizes[known]), np.log(means[known]))
            fits[rows] = math.exp(intercept), slope
    return table.assign(m_factor=fits[:, 0], m_exponent=fits[:, 1])
