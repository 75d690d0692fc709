"""What a table's columns can be used for, and so which questions it makes possible."""

import numpy as np
import pandas as pd

from moonboot_lib._support.lazy import lazy
from moonboot_lib.groups.splitting import MOST_GROUPS, label_text
from moonboot_lib.reading import Table
from moonboot_lib.sampling.cells import labels_of
from moonboot_lib.sampling.data import FEWEST_ROWS
from moonboot_lib.sampling.designs import Design
from moonboot_lib.sampling.designs.times import are_dates
from moonboot_lib.selection.identifiers import is_identifier
from moonboot_lib.statistics.formula.tokens import as_label, as_name

_MOST_COLUMNS = 200  # further ones can still be named in a formula or a link
_FIRST_ROWS = 1000
_FEW_LABELS = 12


class Outline:
    def __init__(self, table: Table) -> None:
        self.table = table

    @lazy
    def _counts(self) -> dict[str, int]:
        """For each column of labels or whole numbers in which values repeat, how many differ."""
        frame, counts = self.table.frame, {}
        for name in frame.columns[:_MOST_COLUMNS]:
            is_number = name in self.table.number_columns
            if not (is_number and (frame[name].iloc[:_FIRST_ROWS].dropna() % 1).any()):
                counts[name] = frame[name].nunique()
        return {name: count for name, count in counts.items() if 1 < count < frame[name].count()}

    @lazy
    def _labelling(self) -> list[str]:
        """Text, IDs, and codes such as 1 and 2, but no whole-numbered measurement."""
        frame, numbers = self.table.frame, self.table.number_columns
        return [
            name
            for name, count in self._counts.items()
            if name not in numbers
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
        frame = self.table.frame
        dates = [name for name in frame.columns[:_MOST_COLUMNS] if are_dates(frame[name])]
        return [*dates, *self.table.number_columns] if self.has_other_columns else []

    @lazy
    def dates(self) -> list[str]:
        return [name for name in self._times if name not in self.table.number_columns]

    @lazy
    def yes_or_no(self) -> list[str]:
        """Columns of yes and no, then conditions such as `sex == "male"`."""
        frame = self.table.frame
        numbers = self.table.number_columns[:_MOST_COLUMNS]
        plain = [
            *self.table.yes_no_columns,
            *(n for n in numbers if frame[n].dropna().isin((0, 1)).all()),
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
        labels = map(
            label_text,
            sorted(labels_of(self.table.frame[name]).dropna().unique().tolist(), reverse=True),
        )
        written = labels if name in self.table.number_columns else map(as_label, labels)
        return [f"{as_name(name)} == {label}" for label in written]
