"""A column's cells as numbers, or as labels."""

from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.data import Cells

YES_OR_NO = {
    "yes": 1.0,
    "no": 0.0,
    "true": 1.0,
    "false": 0.0,
    "y": 1.0,
    "n": 0.0,
    "t": 1.0,
    "f": 0.0,
}
_CELLS_TO_JUDGE_BY = 1000


def is_numeric(cells: Cells) -> bool:
    return cells.dtype.kind in "biuf"


def holds_labels(cells: Cells) -> bool:
    """Text, categories or dates, as opposed to numbers that are stored as text."""
    if is_numeric(cells):
        return False
    if cells.dtype.kind in "mM":
        return True
    first = labels_of(cells).dropna().iloc[:_CELLS_TO_JUDGE_BY]
    return 2 * sum(np.isnan(_number(cell)) for cell in first) > len(first)


def labels_of(cells: Cells) -> pd.Series:
    """With places as its index. Blank text is missing, and spaces around a label do not count."""
    labels = pd.Series(cells).reset_index(drop=True)
    if labels.dtype.kind in "biufmM":
        return labels
    try:
        codes, distinct = pd.factorize(labels, sort=isinstance(labels.dtype, pd.CategoricalDtype))
    except TypeError as error:
        raise InputError(f"Labels must be text or numbers: {error}.") from error
    tidy = [(label.strip() or None) if isinstance(label, str) else label for label in distinct]
    merged, kept = pd.factorize(pd.Series(tidy, dtype=object))
    categories = pd.Categorical.from_codes(np.append(merged, -1)[codes], kept)
    if not isinstance(labels.dtype, pd.CategoricalDtype):  # else its own order stands
        categories = categories.reorder_categories(sorted(kept, key=_in_order))
    return pd.Series(categories)


def yes_or_no(cells: Cells) -> Floats | None:
    """1 and 0, if every label is a word such as yes or false."""
    labels = labels_of(cells)
    if not isinstance(labels.dtype, pd.CategoricalDtype) or labels.isna().all():
        return None
    values = [YES_OR_NO.get(str(label).lower()) for label in labels.cat.categories]
    letters = {str(label).lower() for label in labels.cat.categories}
    # A lone F is as likely to mean female.
    if None in values or (len(letters) == 1 and len(*letters) == 1):
        return None
    return np.array([*values, np.nan], dtype=float)[labels.cat.codes]


def numbers_of(cells: Cells, name: str) -> Floats:
    """NaN where a cell is missing or is stray text."""
    if cells.dtype.kind in "mMc":
        kind = "complex numbers" if cells.dtype.kind == "c" else "dates or times"
        raise InputError(f"Column '{name}' holds {kind}. Convert them to plain numbers first.")
    if is_numeric(cells):
        if isinstance(cells, np.ndarray):
            return cells.astype(float, copy=False)
        return cells.to_numpy(dtype=float, na_value=np.nan)
    if holds_labels(cells) and (answers := yes_or_no(cells)) is not None:
        return answers
    objects = pd.Series(cells).astype(object)
    numbers = np.array([_number(cell) for cell in objects], dtype=float)
    stray = objects[np.isnan(numbers) & objects.notna().to_numpy()]
    if 2 * len(stray) > objects.notna().sum():
        raise InputError(
            f"Column '{name}' holds text, such as {stray.iloc[0]!r:.40}, not numbers. In a "
            'formula, compare it with one of its labels, as in share(sex == "male").'
        )
    return numbers


def as_written(cells: Cells, name: str) -> Floats:
    """For comparisons: in single precision, 0.1 is stored as 0.10000000149, which is above 0.1."""
    numbers = numbers_of(cells, name)
    if cells.dtype.kind != "f" or getattr(cells.dtype, "itemsize", 8) >= 8:
        return numbers
    distinct, places = np.unique(numbers, return_inverse=True)
    return distinct.astype(f"f{cells.dtype.itemsize}").astype(str).astype(float)[places]  # type: ignore[union-attr]


def _in_order(label: Any) -> tuple[bool, float, str]:
    number = _number(label)
    return (True, 0.0, str(label)) if np.isnan(number) else (False, number, str(label))


def _number(cell: Any) -> float:
    try:
        return np.nan if cell is np.ma.masked else float(cell)
    except OverflowError:
        return np.inf
    except (TypeError, ValueError):
        return np.nan
