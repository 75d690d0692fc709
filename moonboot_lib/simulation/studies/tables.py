"""A study's tables, and what they say: as rounded text, as CSV, and in a sentence or two."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from statistics import linear_regression
from typing import Any

import numpy as np
import pandas as pd

from moonboot_lib._support.formatting import percent, two_decimals
from moonboot_lib.methods.grids import usual_size
from moonboot_lib.simulation.studies.cells import Cell, CoverageCell, Summary
from moonboot_lib.simulation.studies.methods import STUDY_METHODS


def as_table(kind: str, summaries: Iterable[Summary]) -> pd.DataFrame:
    """A row for each summary of this kind of cell."""
    table = pd.DataFrame(
        {name: math.nan if figure is None else figure for name, figure in summary.items()}
        for summary in summaries
    )
    return with_power_law(table) if kind == "coverage" else table


def curve_rows(identity: Mapping[str, Any], summary: Summary) -> list[Summary]:
    """A curve has a row for each point. Its summary does not say whose curve it is."""
    about = {name: identity[name] for name in ("model", "statistic", "method")}
    about |= {"repeats": identity["n_repeats"], "n": identity["n"]}
    return [about | point for point in summary["points"]]


def with_power_law(table: pd.DataFrame) -> pd.DataFrame:
    """Fit mean m = m_factor · n^m_exponent through the sizes of each case and method."""
    fits = np.full((len(table), 2), np.nan)
    sizes, means = table["n"].to_numpy(), table["mean_m"].to_numpy()
    for rows in table.groupby(["model", "statistic", "method"]).indices.values():
        known = np.asarray(rows)[means[rows] > 0]
        if len(set(sizes[known])) > 1:
            slope, intercept = linear_regression(np.log(sizes[known]), np.log(means[known]))
            fits[rows] = math.exp(intercept), slope
    return table.assign(m_factor=fits[:, 0], m_exponent=fits[:, 1])


def lowest_points(curves: pd.DataFrame) -> pd.DataFrame:
    """Of each curve, with what people call it as `curve`.

    Politis's index needs sizes on both sides, so its curves end a little before n/2 and n.
    """
    last = curves.groupby(["model", "statistic", "n", "repeats", "way"])["m"].transform("max")
    names = last.map("sizes up to {:,}".format).where(curves["method"] == "politis", curves["way"])
    return curves.assign(curve=names)[curves["lowest"]]


def labels_of(cells: Sequence[Cell]) -> dict[str, dict[str, str]]:
    """For each column that holds names, what people call them."""
    return {
        "statistic": {c.case.statistic.expression: c.case.statistic.label for c in cells},
        "model": {c.case.model.expression: c.case.model.label for c in cells},
        "method": {c.method.name: c.method.label for c in cells if isinstance(c, CoverageCell)},
    }


def as_csv(tables: Iterable[pd.DataFrame]) -> str:
    """Every column, unrounded; a cell is empty where there is no figure."""
    table = pd.concat([each.convert_dtypes() for each in tables], ignore_index=True)
    # A spreadsheet would take a formula such as -min(x) for one of its own.
    table["statistic"] = table["statistic"].str.replace(r"^(?=[-+])", "'", regex=True)
    return table.to_csv(index=False, lineterminator="\n")


def as_percent(share: float) -> str:
    """In whole percent, except that only none is 0% and only all is 100%.

    >>> [as_percent(share) for share in (0, 1 / 201, 0.954, 1999 / 2000, 1)]
    ['0%', '0.5%', '95%', '99.95%', '100%']
    """
    digits = 0
    while 0 < share < 1 and round(100 * share, digits) in (0, 100):
        digits += 1
    return f"{100 * share:.{digits}f}%"


def readable(kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """The main columns, as rounded text. Of a curve, only its lowest point."""
    texts_of = {"coverage": _coverage_texts, "rate": _rate_texts, "curve": _curve_texts}[kind]
    return pd.DataFrame(
        {"model": row.model, "statistic": row.statistic, "method": row.method, **texts_of(row)}
        for row in (lowest_points(table) if kind == "curve" else table).itertuples()
    )


def _coverage_texts(row: Any) -> dict[str, Any]:
    low, high, digits = row.coverage_low, row.coverage_high, 2
    while high < row.level <= round(high, digits):  # a range that falls short must read so
        digits += 1
    return {
        "n": row.n,
        "data sets": row.datasets,
        "coverage": f"{row.coverage:.3f} ({low:.{digits}f}–{high:.{digits}f})",
        **_paper(row),
        "length": _number(row.median_length, ".0f" if 100 <= row.median_length < 1e6 else ".3g"),
        "× ideal": _number(row.relative_length, ".2f"),
        "m": _number(row.mean_m, ".0f") + (f" ± {row.sd_m:.0f}" if row.sd_m > 0 else ""),
        "β": _number(row.mean_beta, ".2f"),
        "warned": as_percent(row.warned),
        "refused": as_percent(row.refused),
    }


def _rate_texts(row: Any) -> dict[str, Any]:
    return {
        "γ": f"{row.gamma_low:g}–{row.gamma_high:g}",
        "n": row.n,
        "data sets": row.datasets,
        "true β": _number(row.true_beta, "g"),
        "mean β": _number(row.mean_beta, ".3f"),
        **_paper(row),
        "sd of β": _number(row.sd_beta, ".3f"),
        "refused": as_percent(row.refused),
    }


def _curve_texts(row: Any) -> dict[str, Any]:
    return {
        "n": row.n,
        "samplings": row.repeats,
        "curve": row.curve,
        "lowest at m": row.m,
        "minimum": f"{row.value:.3g}",
    }


def _number(value: float, style: str) -> str:
    return "–" if pd.isna(value) else f"{value:z{style}}"


def _paper(row: Any) -> dict[str, str]:
    if not hasattr(row, "paper"):
        return {}
    return {"paper": f"{row.paper_qualifier} {_number(row.paper, 'g')}".strip()}


def what_it_found(tables: Mapping[str, pd.DataFrame], cells: Sequence[Cell]) -> str:
    """As plain text."""
    labels = labels_of(cells)
    labels["statistic"] = {c.case.statistic.expression: c.case.statistic.phrase for c in cells}
    tell = {"coverage": _tell_coverage, "rate": _tell_rates, "curve": _tell_curves}
    return " ".join(
        sentence for kind, rows in tables.items() for sentence in tell[kind](rows.replace(labels))
    )


def _tell_coverage(rows: pd.DataFrame) -> Iterator[str]:
    promise = percent(rows["level"].iloc[0])
    # By more than chance explains: the point's whole bar is below the level.
    rows = rows.assign(short=rows["coverage_high"] < rows["level"])
    methods = {str(label): own for label, own in rows.groupby("method", sort=False)}
    ours = STUDY_METHODS["default"].label
    first = ours if ours in methods else next(iter(methods))
    own = methods.pop(first)
    opening = f"With {first}, the coverage is {_span(own['coverage'], as_percent)}"
    if len(short := own[own["short"]]):
        doubted = _span(short["warned"] + short["refused"], as_percent)
        yield (
            f"{opening}: clearly short of {promise} at {len(short)} of {len(own)} points; there it "
            f"warned of or refused {doubted} of the data sets."
        )
    elif len(lengths := own["relative_length"].dropna()):
        price = _span(lengths, "{:.1f}".format)
        yield f"{opening}: nowhere clearly short of {promise}, at {price} times the ideal length."
    else:
        yield f"{opening}: nowhere clearly short of {promise}."
    others = [
        f"{label} at {own['short'].sum()} of {len(own)} points "
        f"(lowest {as_percent(own['coverage'].min())})"
        for label, own in methods.items()
        if own["short"].any()
    ]
    if others:
        yield f"Of the others, these fall clearly short: {'; '.join(others)}."
    if sound := [label for label, own in methods.items() if not own["short"].any()]:
        yield f"Nowhere clearly short: {', '.join(sound)}."


def _tell_rates(rows: pd.DataFrame) -> Iterator[str]:
    rows = rows.dropna(subset="mean_beta")
    spans = [
        f"{_span(own['mean_beta'], two_decimals)} for {label} "
        f"(theory: {own['true_beta'].iloc[0]:g})"
        for label, own in rows.groupby("statistic", sort=False)
    ]
    if spans:
        yield f"The mean estimate of β is {'; '.join(spans)}.".replace(" -", " −")
    if "paper" in rows and len(exact := rows[rows["paper_qualifier"] == ""].dropna(subset="paper")):
        gap = (exact["mean_beta"] - exact["paper"]).abs().max()
        yield f"The largest difference from the paper's values is {gap:.2f}."


def _tell_curves(rows: pd.DataFrame) -> Iterator[str]:
    lowest = lowest_points(rows)
    for (label, repeats), own in lowest.groupby(["statistic", "repeats"], sort=False):
        picks = " and ".join(f"m = {row.m:,} ({row.curve})" for row in own.itertuples())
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
