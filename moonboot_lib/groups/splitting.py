"""A table's rows, sorted into groups."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib.errors import InputError
from moonboot_lib.selection.names import not_among
from moonboot_lib.selection.rows import Places, TableRows
from moonboot_lib.settings import Settings, column_or_name
from moonboot_lib.warning import AnalysisWarning

MOST_GROUPS = 200


@dataclass(frozen=True, eq=False)
class Split:
    rows: TableRows
    by: str
    places: dict[Hashable, Places]
    """Each group's rows that pass the filter."""
    warnings: tuple[AnalysisWarning, ...]

    def check_count(self) -> None:
        if (count := len(self.places)) > MOST_GROUPS:
            raise InputError(
                f"'{self.by}' has {count:,} different values, and at most {MOST_GROUPS} groups are "
                "analysed. Split by another column, or filter the rows."
            )

    def find(self, wanted: Any) -> Hashable:
        """A group by its label, or by the text that shows it."""
        for label in self.places:
            if label == wanted or label_text(label) == str(wanted).strip():
                return label
        known = [label_text(label) for label in self.places]
        raise InputError(not_among("group", wanted, known))


def split_rows(data: Any, settings: Settings, by: Any) -> Split:
    rows = TableRows(data, settings, column_or_name(by))
    assert rows.groups is not None
    codes, labels = pd.factorize(rows.groups.iloc[rows.passed], sort=True)
    name = str(rows.groups.name)
    if not len(labels):
        raise InputError(f"No row has a value in '{name}' to split by.")
    ordered = rows.passed[np.argsort(codes, kind="stable")]
    without, *places = np.split(ordered, np.bincount(codes + 1).cumsum()[:-1])
    message = f"{len(without):,} of the rows have no '{name}', and are in no group."
    warnings = (AnalysisWarning("ungrouped_rows", message),) if len(without) else ()
    return Split(rows, name, dict(zip(labels.tolist(), places, strict=True)), warnings)


def label_text(label: object) -> str:
    """
    >>> label_text(2007.0), label_text(pd.Timestamp("2024-01-31")), label_text("a")
    ('2007', '2024-01-31', 'a')
    """
    if isinstance(label, float):
        return repr(label).removesuffix(".0")
    return str(label).removesuffix(" 00:00:00") if isinstance(label, pd.Timestamp) else str(label)
