"""The figures that `Result.plot` gives."""

from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go

from moonboot_lib._support import checks
from moonboot_lib.diagnostics import interval_path, rate_fit
from moonboot_lib.methods.rate_fit import RateFit
from moonboot_lib.methods.size_choice import SizeChoice
from moonboot_lib.plots.data import data_chart
from moonboot_lib.plots.forest import forest_chart
from moonboot_lib.plots.frontier import ranking_chart, units_by_group
from moonboot_lib.plots.intervals import intervals_chart
from moonboot_lib.plots.rate_figures import rate_chart
from moonboot_lib.plots.replicates import replicates_chart
from moonboot_lib.plots.size_figures import path_chart, size_chart
from moonboot_lib.plots.theme import Chart
from moonboot_lib.result import Result


def figure_of(thing: Any, kind: str) -> go.Figure:
    if isinstance(thing, Result):
        return _CHARTS[checks.one_of(_CHARTS)("kind", kind)](thing).figure
    if isinstance(thing, RateFit):
        return rate_chart([thing]).figure
    if isinstance(thing, SizeChoice):
        return size_chart(thing).figure
    table = thing.table
    if frontiers := units_by_group(table):
        return ranking_chart([unit for units in frontiers.values() for unit in units]).figure
    return forest_chart(table).figure


def _rate(result: Result) -> Chart:
    fit = result.rate.fit or rate_fit(result.resumed())
    return rate_chart([fit], theory=result.statistic.rate, later=result.rate.later_fit)


def _path(result: Result) -> Chart:
    subsampled = result.by_subsampling
    path = interval_path(result.resumed(), subsampled.interval, subsampled.scaling.tau)
    return path_chart(path, subsampled)


_CHARTS: dict[str, Callable[[Result], Chart]] = {
    "replicates": replicates_chart,
    "data": lambda result: data_chart(result.resumed().sample, result),
    "intervals": intervals_chart,
    "rate": _rate,
    "m": _path,
}
