"""The numbers that Dalitz and Lögler (2025) report, to set beside ours."""

import math
from typing import Any, NamedTuple

import pandas as pd


class PaperFigure(NamedTuple):
    value: float = math.nan
    qualifier: str = ""
    """How the paper gives it: "" for exactly, "about" or "below"."""


# Their Table 2. (method, statistic, lowest γ): mean β at n = 100 and at n = 500.
_MEAN_BETA = {
    ("variance", "mean", 0.2): (0.4723, 0.4870),
    ("variance", "mean", 0.4): (0.5964, 0.5480),
    ("variance", "max", 0.2): (0.6789, 0.7730),
    ("variance", "max", 0.4): (0.9595, 1.0043),
    ("variance", "xi", 0.2): (0.1821, 0.2945),
    ("variance", "xi", 0.4): (0.4914, 0.5052),
    ("quantile", "mean", 0.2): (0.5394, 0.5164),
    ("quantile", "mean", 0.4): (0.6167, 0.5600),
    ("quantile", "max", 0.2): (0.8355, 0.8722),
    ("quantile", "max", 0.4): (1.1068, 1.0872),
    ("quantile", "xi", 0.2): (0.0332, 0.2128),
    ("quantile", "xi", 0.4): (0.4880, 0.5171),
}
RATE_SIZES = (100, 500)
_BETA_BELOW = {"first_value": 0.002, "sum_minus_squares": -0.4}


def with_paper_figures(kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """Add the columns `paper` and `paper_qualifier`, if the paper has a figure for any row."""
    if kind not in _LOOKUPS:
        return table
    values, qualifiers = zip(*map(_LOOKUPS[kind], table.itertuples()), strict=True)
    if all(map(math.isnan, values)):
        return table
    return table.assign(paper=values, paper_qualifier=qualifiers)


def _rate(row: Any) -> PaperFigure:
    if row.n not in RATE_SIZES:
        return PaperFigure()
    if row.statistic in _BETA_BELOW:
        return PaperFigure(_BETA_BELOW[row.statistic], "below")
    return PaperFigure(_MEAN_BETA[row.method, row.statistic, row.gamma_low][row.n != RATE_SIZES[0]])


def _coverage(row: Any) -> PaperFigure:
    match row.statistic, row.method, row.n:
        case "shorth", "politis", _:
            return PaperFigure(0.7, "about")
        case "first_value", "fixed_1/2", _:
            return PaperFigure(0.52, "about")
        case "sum_minus_squares", "fixed_1/2", 5000:
            return PaperFigure(0.17, "about")
    return PaperFigure()


_LOOKUPS = {"rate": _rate, "coverage": _coverage}
