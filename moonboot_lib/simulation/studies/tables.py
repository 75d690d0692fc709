"""A study's tables for people to read, and for spreadsheets."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from moonboot_lib.simulation.studies.cells.curve_cell import curve_names

_NO_FIGURE = "–"


def as_csv(tables: Iterable[pd.DataFrame]) -> str:
    """Every column, unrounded; a cell is empty where there is no figure."""
    table = pd.concat([each.convert_dtypes() for each in tables], ignore_index=True)
    # A spreadsheet would take a formula such as -min(x) for one of its own.
    table["statistic"] = table["statistic"].str.replace(r"^(?=[-+])", "'", regex=True)
    return table.to_csv(index=False, lineterminator="\n")


def readable(kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """The main columns, as rounded text. Of a curve, only its lowest point."""
    shown = table.assign(way=curve_names(table))[table["lowest"]] if kind == "curve" else table
    describe = _DESCRIBE[kind]
    return pd.DataFrame(
        {"model": row.model, "statistic": row.statistic, "method": row.method, **describe(row)}
        for row in shown.itertuples()
    )


def as_percent(share: float) -> str:
    """In whole percent, except that only none is 0% and only all is 100%.

    >>> [as_percent(share) for share in (0, 1 / 201, 0.954, 1999 / 2000, 1)]
    ['0%', '0.5%', '95%', '99.95%', '100%']
    """
    digits = 0
    while 0 < share < 1 and round(100 * share, digits) in (0, 100):
        digits += 1
    return f"{100 * share:.{digits}f}%"


def _number(value: float, style: str) -> str:
    return _NO_FIGURE if pd.isna(value) else f"{value:z{style}}"


def _paper(row: Any) -> dict[str, str]:
    if not hasattr(row, "paper"):
        return {}
    return {"paper": f"{row.paper_qualifier} {_number(row.paper, 'g')}".strip()}


def _coverage(row: Any) -> dict[str, Any]:
    return {
        "n": row.n,
        "data sets": row.datasets,
        "coverage": f"{row.coverage:.3f} ({row.coverage_low:.2f}–{row.coverage_high:.2f})",
        **_paper(row),
        "length": _number(row.median_length, ".0f" if 100 <= row.median_length < 1e6 else ".3g"),
        "× ideal": _number(row.relative_length, ".2f"),
        "m": _number(row.mean_m, ".0f") + (f" ± {row.sd_m:.0f}" if row.sd_m > 0 else ""),
        "β": _number(row.mean_beta, ".2f"),
        "warned": as_percent(row.warned),
        "refused": as_percent(row.refused),
    }


def _rate(row: Any) -> dict[str, Any]:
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


def _curve(row: Any) -> dict[str, Any]:
    return {
        "n": row.n,
        "samplings": row.repeats,
        "curve": row.way,
        "lowest at m": row.m,
        "minimum": f"{row.value:.3g}",
    }


_DESCRIBE: dict[str, Callable[[Any], dict[str, Any]]] = {
    "coverage": _coverage,
    "rate": _rate,
    "curve": _curve,
}
