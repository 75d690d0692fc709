"""What a study's tables say, in a sentence or two of plain text."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain

import pandas as pd

from moonboot_lib.methods.grids import usual_size
from moonboot_lib.simulation.studies.cells.cell import Cell
from moonboot_lib.simulation.studies.cells.coverage import CoverageCell
from moonboot_lib.simulation.studies.cells.curve_cell import curve_names
from moonboot_lib.simulation.studies.cells.methods import STUDY_METHODS
from moonboot_lib.simulation.studies.tables import as_percent


def what_it_found(tables: Mapping[str, pd.DataFrame], cells: Sequence[Cell]) -> str:
    labels = labels_of(cells)
    labels["statistic"] = {c.case.statistic.expression: c.case.statistic.phrase for c in cells}
    parts = (_SENTENCES[kind](rows.replace(labels)) for kind, rows in tables.items())
    return " ".join(chain.from_iterable(parts))


def labels_of(cells: Sequence[Cell]) -> dict[str, dict[str, str]]:
    """For each column that holds names, what people call them."""
    return {
        "statistic": {c.case.statistic.expression: c.case.statistic.label for c in cells},
        "model": {c.case.model.expression: c.case.model.label for c in cells},
        "method": {c.method.name: c.method.label for c in cells if isinstance(c, CoverageCell)},
    }


def _coverage(rows: pd.DataFrame) -> Iterator[str]:
    promise = f"{100 * rows['level'].iloc[0]:g}%"
    methods = {
        str(label): (own, int(_is_short(own).sum()))
        for label, own in rows.groupby("method", sort=False)
    }
    ours = STUDY_METHODS["default"].label
    first = ours if ours in methods else next(iter(methods))
    own, short = methods.pop(first)
    opening = f"With {first}, the coverage is {_span(own['coverage'], as_percent)}"
    if short:
        doubted = (own["warned"] + own["refused"])[_is_short(own)]
        yield (
            f"{opening}: clearly short of {promise} at {short} of {len(own)} points; there it "
            f"warned of or refused {_span(doubted, as_percent)} of the data sets."
        )
    else:
        lengths = own["relative_length"].dropna()
        price = (
            f", at {_span(lengths, '{:.1f}'.format)} times the ideal length" if len(lengths) else ""
        )
        yield f"{opening}: nowhere clearly short of {promise}{price}."
    others = [
        f"{label} at {short} of {len(own)} (lowest {as_percent(own['coverage'].min())})"
        for label, (own, short) in methods.items()
        if short
    ]
    if others:
        yield f"Of the others, these fall clearly short: {'; '.join(others)}."
    if sound := [label for label, (_, count) in methods.items() if not count]:
        yield f"Nowhere clearly short: {', '.join(sound)}."


def _is_short(rows: pd.DataFrame) -> pd.Series:
    """By more than chance explains: the point's whole bar is below the level."""
    return rows["coverage_high"] < rows["level"]


def _rates(rows: pd.DataFrame) -> Iterator[str]:
    rows = rows.dropna(subset="mean_beta")
    spans = [
        f"{_span(own['mean_beta'], '{:z.2f}'.format)} for {label} (theory: "
        f"{own['true_beta'].iloc[0]:g})"
        for label, own in rows.groupby("statistic", sort=False)
    ]
    if spans:
        yield f"The mean estimate of β is {'; '.join(spans)}.".replace(" -", " −")
    if "paper" in rows and len(exact := rows[rows["paper_qualifier"] == ""].dropna(subset="paper")):
        gap = (exact["mean_beta"] - exact["paper"]).abs().max()
        yield f"The largest difference from the paper's values is {gap:.2f}."


def _curves(rows: pd.DataFrame) -> Iterator[str]:
    lowest = rows.assign(way=curve_names(rows))[rows["lowest"]]
    for (label, repeats), own in lowest.groupby(["statistic", "repeats"], sort=False):
        picks = " and ".join(f"m = {row.m:,} ({row.way})" for row in own.itertuples())
        averaged = f", averaged over {repeats} samplings" * bool(repeats != 1)
        yield f"For {label}{averaged}, the curves are lowest at {picks}."
    sizes = [usual_size(n) for n in lowest["n"]]
    yield f"moonboot's default needs no curve, and takes m = {_span(sizes, '{:,}'.format)}."


def _span(values: Iterable[float], write: Callable[[float], str]) -> str:
    """
    >>> _span([0.9, 0.951, 0.93], as_percent), _span([0.949, 0.951], as_percent)
    ('90% to 95%', '95%')
    """
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(write(end) for end in (ordered[0], ordered[-1])))


_SENTENCES: dict[str, Callable[[pd.DataFrame], Iterator[str]]] = {
    "coverage": _coverage,
    "rate": _rates,
    "curve": _curves,
}
