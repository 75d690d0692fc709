"""The statistic on the subsamples."""

import plotly.graph_objects as go

from moonboot_lib.plots.marks import add_histogram, add_rule, add_truth
from moonboot_lib.plots.theme import BLUE, SKY, new_figure
from moonboot_lib.result import Result


def replicates_figure(result: Result, *, truth: float | None = None) -> go.Figure:
    figure = new_figure(
        f"{result.statistic.label} on {result.m:,} {result.units.word}", "subsamples"
    )
    add_histogram(figure, result.boot.t, SKY, "subsamples", include=[result.estimate])
    add_rule(figure, "x", result.estimate, f"estimate on all {result.n:,} rows", BLUE)
    add_truth(figure, "x", truth)
    return figure
