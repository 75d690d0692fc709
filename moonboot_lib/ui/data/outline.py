"""What a table's columns can be used for, and so which questions it makes possible."""

import re

import numpy as np
import pandas as pd

from moonboot_lib._support.lazy import lazy
from moonboot_lib.groups.splitting import MOST_GROUPS
from moonboot_lib.reading import Table
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.data import FEWEST_ROWS, as_data
from moonboot_lib.sampling.designs import Design
from moonboot_lib.selection.amounts import could_count, could_weigh
from moonboot_lib.selection.choosing import Chooser, plain_roles
from moonboot_lib.selection.identifiers import is_identifier
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.formula.tokens import as_label, as_name

_MOST_COLUMNS = 200  # further ones can still be named in a formula or a link
_FIRST_ROWS = 1000
_FEW_LABELS = 12
_USUAL_NAMES = {
    "weights": re.compile(r"weight|wgt|wt|^pw|^w$", re.IGNORECASE),
    "counts": re.compile(r"(?<![a-z])counts?(?![a-z])|freq|^n$|^number", re.IGNORECASE),
}


class Outline:
    def __init__(self, table: Table) -> None:
        self.table, self._data = table, as_data(table.frame)
        self._names = self._data.names[:_MOST_COLUMNS]

    def measurements(self, count: int) -> list[str]:
        """That many of the most promising number columns, if there are."""
        return Chooser(self._data, Settings("mean"), ()).promising(plain_roles(count), ())

    @lazy
    def _counts(self) -> dict[str, int]:
        """For each column of labels or whole numbers in which values repeat, how many differ."""
        frame, counts = self.table.frame, {}
        for name in self._names:
            column, first = self._data.column(name), frame[name].iloc[:_FIRST_ROWS].dropna()
            has_decimals = name in self.table.number_columns and (first % 1).any()
            if not has_decimals or first.nunique() <= _FEW_LABELS:  # such as doses, or versions
                counts[name] = column.labels.nunique()
        return {name: count for name, count in counts.items() if 1 < count < frame[name].count()}

    @lazy
    def _labelling(self) -> list[str]:
        """Text, IDs, and codes such as 1 and 2, but no whole-numbered measurement."""
        frame, numbers = self.table.frame, self.table.number_columns
        return [
            name
            for name, count in self._counts.items()
            if name not in numbers
            or self._data.column(name).holds_labels
            or count <= min(_FEW_LABELS, len(frame) / FEWEST_ROWS)
            or is_identifier(name, frame[name].to_numpy())
        ]

    @property
    def has_other_columns(self) -> bool:
        return len(self.table.frame.columns) > 1

    @lazy
    def groupings(self) -> list[str]:
        fitting = [name for name in self._labelling if self._counts[name] <= MOST_GROUPS]
        return fitting if self.has_other_columns else []

    def columns_for(self, design: type[Design]) -> list[str]:
        """The likeliest first."""
        if design.is_ordered:
            return self._times
        names = [name for name, count in self._counts.items() if count >= design.fewest_labels]
        return sorted(names, key=lambda name: name not in self._labelling)

    def suggests(self, design: type[Design]) -> bool:
        return design.column_is_optional or bool(
            set(self.columns_for(design)) & set(self._labelling)
        )

    @lazy
    def _times(self) -> list[str]:
        times = dict.fromkeys([*self.dates, *self.table.number_columns])
        return list(times) if self.has_other_columns else []

    @lazy
    def dates(self) -> list[str]:
        dates = [name for name in self._names if self._data.column(name).holds_dates]
        return dates if self.has_other_columns else []

    @lazy
    def names_for_rows(self) -> list[str]:
        """Text, and numbers that identify."""
        frame, numbers = self.table.frame, self.table.number_columns
        return [n for n in self._names if n not in numbers or is_identifier(n, frame[n].to_numpy())]

    @lazy
    def amounts(self) -> dict[str, list[str]]:
        """The columns that could be "weights", and "counts". The likeliest are first."""
        numbers = {
            name: self._data.column(name).numbers
            for name in self.table.number_columns[:_MOST_COLUMNS]
            if name not in self.names_for_rows
        }
        return {
            kind: sorted(
                (name for name, values in numbers.items() if fits(values)),
                key=lambda name: (name != self.table.weights, not _USUAL_NAMES[kind].search(name)),
            )
            for kind, fits in (("weights", could_weigh), ("counts", could_count))
        }

    @lazy
    def tally(self) -> tuple[str, str] | None:
        """The values and their counts, if the table looks like no more than those."""
        frame = self.table.frame
        if not len(frame.columns) == len(self.table.number_columns) == 2:
            return None
        counts = [name for name in self.amounts["counts"] if _USUAL_NAMES["counts"].search(name)]
        if len(counts) != 1:
            return None
        (values,) = (name for name in frame.columns if name not in counts)
        return (values, counts[0]) if frame[values].is_unique else None

    @lazy
    def yes_or_no(self) -> list[str]:
        """Columns of yes and no, then conditions such as `sex == "male"`."""
        frame = self.table.frame
        numbers = self.table.number_columns[:_MOST_COLUMNS]
        plain = [
            *self.table.yes_no_columns,
            *(
                name
                for name in numbers
                if frame[name].dropna().isin((0, 1)).all()
                or self._data.column(name).yes_or_no is not None
            ),
        ]
        few = [n for n in self._labelling if self._counts[n] <= _FEW_LABELS and n not in plain]
        return [
            *plain,
            *(
                text
                for name in sorted(few, key=self._counts.__getitem__)
                for text in self._conditions(name)
            ),
        ]

    @lazy
    def example_filter(self) -> str:
        if texts := [n for n in self._labelling if n not in self.table.number_columns]:
            return self._conditions(texts[0])[-1]
        name = (self.table.number_columns or ("x",))[-1]
        values = self.table.frame.get(name, pd.Series([0.0])).iloc[:_FIRST_ROWS].dropna()
        return f"{as_name(name)} > {float(f'{np.median(values) if len(values) else 0:.3g}'):g}"

    def _conditions(self, name: str) -> list[str]:
        column = self._data.column(name)
        labels = map(label_text, sorted(column.labels.dropna().unique().tolist(), reverse=True))
        is_plain = name in self.table.number_columns and not column.written
        return [f"{as_name(name)} == {label if is_plain else as_label(label)}" for label in labels]
