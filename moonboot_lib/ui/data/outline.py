"""What a table's columns can be used for, and so which questions it makes possible."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from moonboot_lib._support import lazy
from moonboot_lib.errors import InputError
from moonboot_lib.groups.splitting import MOST_GROUPS
from moonboot_lib.reading import Table
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.data import FEWEST_ROWS, as_data
from moonboot_lib.sampling.designs import Design
from moonboot_lib.selection.amounts import could_count, could_weigh
from moonboot_lib.selection.choosing import Chooser, plain_roles
from moonboot_lib.selection.identifiers import is_identifier
from moonboot_lib.selection.names import is_expression
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.formula.tokens import as_label, as_name
from moonboot_lib.ui.state import Analysis

_MOST_COLUMNS = 200  # further ones can still be named in a formula or a link
_FIRST_ROWS = 1000
_FEW_LABELS = 12
_USUAL_NAMES = {
    "weights": re.compile(r"weight|wgt|wt|^pw|^w$", re.IGNORECASE),
    "counts": re.compile(r"(?<![a-z])counts?(?![a-z])|freq|^n$|^number", re.IGNORECASE),
}


class Slot(NamedTuple):
    """One column that the visitor chooses for a statistic."""

    label: str
    options: list[str]
    chosen: str


class Outline:
    def __init__(self, table: Table) -> None:
        self.table, self._data = table, as_data(table.frame)
        self._frame, self._numbers = table.frame, table.number_columns
        self._names = self._data.names[:_MOST_COLUMNS]
        self.has_other_columns = len(table.frame.columns) > 1

    def slots(self, analysis: Analysis) -> list[Slot]:
        """Empty if a formula or `across` names the columns. Raises `InputError` if too few."""
        if analysis.question.across:
            return []
        wished = analysis.columns
        chooser = Chooser(self._data, analysis.settings, wished, [analysis.by, self.table.weights])
        numeric = [role for role in chooser.roles if role.kind != "yes_no"]
        if len(chosen := chooser.promising(numeric, wished)) < len(numeric):
            needed = {1: "a column", 2: "two columns"}.get(len(numeric), f"{len(numeric)} columns")
            found = {0: "none", 1: "only one"}.get(len(chosen), f"only {len(chosen)}")
            raise InputError(
                f"This statistic takes {needed} of numbers, and these data have {found}. Choose "
                "another statistic, or other data."
            )
        return [
            self._yes_or_no_slot(role.label, wished[place] if place < len(wished) else "")
            if role.kind == "yes_no"
            else Slot(role.label, chooser.fitting(role), chosen.pop(0))
            for place, role in enumerate(chooser.roles)
        ]

    def _yes_or_no_slot(self, label: str, wished: str) -> Slot:
        options = list(self.yes_or_no)
        if wished and wished not in options and is_expression(wished):  # from a link
            options.append(wished)
        if not options:
            raise InputError(
                "This statistic needs yes or no in each row, and these data have no such column. "
                "Choose “your own formula” and write a condition, as in share(x > 3)."
            )
        return Slot(label, options, wished if wished in options else options[0])

    def in_use(self, analysis: Analysis) -> tuple[str, ...]:
        """The columns that stand for x, y and so on."""
        with suppress(InputError):
            return tuple(slot.chosen for slot in self.slots(analysis))
        return ()

    def measurements(self, count: int) -> list[str]:
        """That many of the most promising number columns, if there are."""
        return Chooser(self._data, Settings("mean"), ()).promising(plain_roles(count), ())

    @lazy
    def _counts(self) -> dict[str, int]:
        """For each column of labels or whole numbers in which values repeat, how many differ."""
        frame, counts = self._frame, {}
        for name in self._names:
            first = frame[name].iloc[:_FIRST_ROWS].dropna()
            has_decimals = name in self._numbers and (first % 1).any()
            if not has_decimals or first.nunique() <= _FEW_LABELS:  # such as doses, or versions
                counts[name] = self._data.column(name).labels.nunique()
        return {name: count for name, count in counts.items() if 1 < count < frame[name].count()}

    def _names_rows(self, name: str) -> bool:
        return name not in self._numbers or is_identifier(name, self._frame[name].to_numpy())

    @lazy
    def names_for_rows(self) -> list[str]:
        """Text, and numbers that identify."""
        return list(filter(self._names_rows, self._names))

    @lazy
    def _labelling(self) -> list[str]:
        """Text, IDs, and codes such as 1 and 2, but no whole-numbered measurement."""
        few = min(_FEW_LABELS, len(self._frame) / FEWEST_ROWS)
        return [
            name
            for name, count in self._counts.items()
            if count <= few or self._names_rows(name) or self._data.column(name).holds_labels
        ]

    @lazy
    def groupings(self) -> list[str]:
        fitting = [name for name in self._labelling if self._counts[name] <= MOST_GROUPS]
        return fitting if self.has_other_columns else []

    @lazy
    def dates(self) -> list[str]:
        dates = [name for name in self._names if self._data.column(name).holds_dates]
        return dates if self.has_other_columns else []

    def columns_for(self, design: type[Design]) -> list[str]:
        """The likeliest first."""
        if design.is_ordered:
            times = dict.fromkeys([*self.dates, *self._numbers])
            return list(times) if self.has_other_columns else []
        names = [name for name, count in self._counts.items() if count >= design.fewest_labels]
        return sorted(names, key=lambda name: name not in self._labelling)

    def suggests(self, design: type[Design]) -> bool:
        return any(name in self._labelling for name in self.columns_for(design))

    @lazy
    def amounts(self) -> dict[str, list[str]]:
        """The columns that could be "weights", and "counts". The likeliest are first."""
        names = [name for name in self._numbers[:_MOST_COLUMNS] if name not in self.names_for_rows]
        return {
            kind: sorted(
                (name for name in names if fits(self._data.column(name).numbers)),
                key=lambda name: (name != self.table.weights, not _USUAL_NAMES[kind].search(name)),
            )
            for kind, fits in (("weights", could_weigh), ("counts", could_count))
        }

    @lazy
    def tally(self) -> tuple[str, str] | None:
        """The values and their counts, if the table looks like no more than those."""
        if not len(self._frame.columns) == len(self._numbers) == 2:
            return None
        counts = [name for name in self.amounts["counts"] if _USUAL_NAMES["counts"].search(name)]
        if len(counts) != 1:
            return None
        (values,) = (name for name in self._numbers if name not in counts)
        return (values, counts[0]) if self._frame[values].is_unique else None

    @lazy
    def yes_or_no(self) -> list[str]:
        """Columns of yes and no, then conditions such as `sex == "male"`."""
        found = list(self.table.yes_no_columns)
        for name in self._numbers[:_MOST_COLUMNS]:
            is_binary = self._frame[name].dropna().isin((0, 1)).all()
            if is_binary or self._data.column(name).yes_or_no is not None:
                found.append(name)
        few = [n for n in self._labelling if self._counts[n] <= _FEW_LABELS and n not in found]
        for name in sorted(few, key=self._counts.__getitem__):
            found += self._conditions(name)
        return found

    @lazy
    def example_filter(self) -> str:
        if texts := [name for name in self._labelling if name not in self._numbers]:
            return self._conditions(texts[0])[-1]
        name = (self._numbers or ("x",))[-1]
        values = self._frame.get(name, pd.Series([0.0])).iloc[:_FIRST_ROWS].dropna()
        return f"{as_name(name)} > {float(f'{np.median(values) if len(values) else 0:.3g}'):g}"

    def _conditions(self, name: str) -> list[str]:
        column = self._data.column(name)
        labels = map(label_text, sorted(column.labels.dropna().unique().tolist(), reverse=True))
        is_plain = name in self._numbers and not column.written
        return [f"{as_name(name)} == {label if is_plain else as_label(label)}" for label in labels]
