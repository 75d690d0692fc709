"""A table's rows, sorted into groups."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import TableColumn, label_text
from moonboot_lib.sampling.data import Data, Places, as_data
from moonboot_lib.selection.choosing import mentioned
from moonboot_lib.selection.names import find_column, not_among, require_column
from moonboot_lib.selection.rows import TableRows
from moonboot_lib.settings import Settings, column_or_name
from moonboot_lib.statistics.lookup import is_formula
from moonboot_lib.warning import AnalysisWarning

MOST_GROUPS = 200


@dataclass(frozen=True, eq=False)
class Split:
    rows: TableRows
    by: str
    """What the labels are values of; empty if the rows were not split."""
    places: dict[Hashable, Places]
    """Each group's rows that pass the filter."""
    warnings: tuple[AnalysisWarning, ...] = ()
    where: str | None = None

    def of(self, pair: tuple[Hashable, Hashable]) -> tuple[Places, Places]:
        return self.places[pair[0]], self.places[pair[1]]

    def check_count(self) -> None:
        if (count := len(self.places)) > MOST_GROUPS:
            raise InputError(
                f"'{self.by}' has {count:,} different values, and at most {MOST_GROUPS} groups are "
                "analysed. Split by another column, or filter the rows."
            )

    def find(self, wanted: Any) -> Hashable:
        """A group by the text that shows it, or else by its code."""
        if found := _matching(wanted, list(self.places)):
            return found[0]
        groups = self.rows.groups
        if (
            self.where
            and groups is not None
            and _matching(wanted, groups.dropna().unique().tolist())
        ):
            raise InputError(
                f"The filter {self.where:.200} leaves no row of the group "
                f"'{label_text(wanted):.60}'. Change the filter, or choose another group."
            )
        known = [label_text(label) for label in self.places]
        raise InputError(not_among("group", label_text(wanted), known))


def _matching(wanted: Any, labels: list[Hashable]) -> list[Hashable]:
    text = label_text(wanted).strip()
    by_text = [label for label in labels if label_text(label) == text]
    by_code = [
        label
        for label in labels
        if label == wanted or (isinstance(label, float) and label_text(float(label)) == text)
    ]
    return by_text + by_code if isinstance(wanted, str) else by_code + by_text


def split_rows(
    data: Any, settings: Settings, by: Any = None, across: Sequence[str] | None = None
) -> Split:
    """By a column's labels, or with a group for each column. With neither, the one key is None."""
    if across is not None:
        data, settings, by = _stacked(as_data(data), settings, across)
    rows = TableRows(data, settings, None if by is None else column_or_name(by))
    if rows.groups is None:
        return Split(rows, "", {None: rows.passed})
    codes, labels = pd.factorize(rows.groups.iloc[rows.passed], sort=True)
    name = str(rows.groups.name)
    if not len(labels):
        raise InputError(f"No row has a value in '{name}' to split by.")
    ordered = rows.passed[np.argsort(codes, kind="stable")]
    without, *places = np.split(ordered, np.bincount(codes + 1).cumsum()[:-1])
    message = f"{len(without):,} of the rows have no '{name}', and are in no group."
    warnings = (
        (AnalysisWarning("ungrouped_rows", message, severity="note"),) if len(without) else ()
    )
    return Split(
        rows, name, dict(zip(labels.tolist(), places, strict=True)), warnings, settings.where
    )


def _stacked(wide: Data, settings: Settings, across: Sequence[str]) -> tuple[Data, Settings, str]:
    """The columns one below another, beside the table's others; and what then marks the groups."""
    names = [
        require_column(wide, str(n)) for n in ([across] if isinstance(across, str) else across)
    ]
    if not 2 <= len(set(names)) == len(names) <= MOST_GROUPS:
        raise InputError(f"Name from 2 to {MOST_GROUPS} different columns, one for each group.")
    if settings.columns:
        raise InputError("Each of the columns is a group already, so no other can be chosen.")
    formula = settings.statistic if isinstance(settings.statistic, str) else ""
    in_formula = mentioned(wide, formula) if is_formula(formula) else set()
    if named := [name for name in names if name in in_formula and name.lower() != "x"]:
        raise InputError(
            f"The statistic is computed of each column in turn, so it cannot name '{named[0]}'. "
            "Call the column x, as in quantile(x, 0.9)."
        )
    columns = [wide.column(name) for name in names]
    # A shorter column ends early. That leaves no value missing.
    lengths = [np.flatnonzero(c.labels.notna()).max(initial=-1) + 1 for c in columns]
    if not all(lengths):
        raise InputError(f"Column '{names[lengths.index(0)]}' is empty.")
    origins = np.concatenate([np.arange(length) for length in lengths])
    value, group = (_free_name(wide, word) for word in ("value", "column"))
    marks = pd.Categorical.from_codes(np.repeat(range(len(names)), lengths), pd.Index(names))
    own = [TableColumn.stacked(value, columns, lengths), TableColumn(group, pd.Series(marks))]
    long = Data(
        (value, group, *wide.names),
        partial(_of_the_stack, own, wide, origins),
        wide.index[origins],
        wide.warnings,
        wide.row_word,
        stands_for={value: tuple(names), group: ()},
        origins=origins,
    )
    return long, replace(settings, columns=(value,)), group


def _of_the_stack(own: list[TableColumn], wide: Data, origins: Places, place: int) -> TableColumn:
    return (
        own[place] if place < len(own) else wide.column(wide.names[place - len(own)]).take(origins)
    )


def _free_name(data: Data, word: str) -> str:
    names = (word if number == 1 else f"{word} ({number})" for number in count(1))
    return next(name for name in names if find_column(data, name) is None)
