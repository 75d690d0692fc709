"""The figures that `Result.plot` gives."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from moonboot_lib._support import checks
from moonboot_lib.diagnostics import interval_path, rate_fit
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.plots.data import data_figure
from moonboot_lib.plots.forest import forest_figure
from moonboot_lib.plots.frontier import ranking_figure, units_by_group
from moonboot_lib.plots.intervals import intervals_figure
from moonboot_lib.plots.rate_figures import rate_figure
from moonboot_lib.plots.replicates import replicates_figure
from moonboot_lib.plots.size_figures import path_figure, size_figure
from moonboot_lib.result import Result


def figure_of(thing: Any, kind: str) -> go.Figure:
    if isinstance(thing, Result):
        return _FIGURES[checks.one_of(_FIGURES)("kind", kind)](thing)
    if isinstance(thing, RateFit):
        return rate_figure([thing])
    if isinstance(thing, SizeChoice):
        return size_figure(thing)
    table = thing.table
    if frontiers := units_by_group(table):
        return ranking_figure([unit for units in frontiers.values() for unit in units])
    return forest_figure(table)


def _rate(result: Result) -> go.Figure:
    fit = result.rate.fit or rate_fit(result.resumed())
    return rate_figure([fit], theory=result.statistic.rate, later=result.rate.later_fit)


def _path(result: Result) -> go.Figure:
    subsampled = result.by_subsampling
    path = interval_path(result.resumed(), subsampled.interval, subsampled.scaling.tau)
    return path_figure(path, subsampled)


_FIGURES: dict[str, Callable[[Result], go.Figure]] = {
    "replicates": replicates_figure,
    "data": lambda result: data_figure(result.resumed().sample, result),
    "intervals": intervals_figure,
    "rate": _rate,
    "m": _path,
}
