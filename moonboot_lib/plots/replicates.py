"""The statistic on the subsamples, and below it how the interval is made of that."""

import math

import plotly.graph_objects as go

from moonboot_lib.plots.construction import Stage, construction, opened
from moonboot_lib.plots.intervals import date_axis, short_label
from moonboot_lib.plots.marks import add_bar_with_ends, add_histogram, add_rule, add_truth
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, PURPLE, SKY, new_figure, plot_text
from moonboot_lib.result import Result

READ_OFF, SCALED, INTERVAL = ORANGE, PURPLE, BLUE
"""The colours of the three stages."""

_SHARE_OF_A_STAGE = 0.11  # of the figure's height


def replicates_figure(result: Result, *, truth: float | None = None) -> go.Figure:
    drawn = result.units.subsample.partition(", in")[0]  # how strata are drawn is too long here
    figure = new_figure(f"{short_label(result.statistic)} on {drawn}", "subsamples")
    add_histogram(figure, result.boot.t, SKY, "subsamples", include=[result.estimate])
    made, bars = construction(result), figure.data[0]
    ends = opened(result.confidence_interval, result.settings.alternative)
    steps = (made.read_off, READ_OFF), (made.scaled, SCALED), (Stage("interval", ends), INTERVAL)
    stages = [(stage, colour) for stage, colour in steps if stage]

    places = [min(bars.x) - bars.width, max(bars.x) + bars.width, result.estimate]
    places += [end for stage, _ in stages for end in stage.ends if math.isfinite(end)]
    places += [place for place in (truth, made.centre) if place is not None]
    add_stages(figure, stages, min(places), max(places))
    for end in filter(math.isfinite, made.read_off.ends if made.read_off else ()):
        add_cut(figure, end, READ_OFF)
    add_rule(figure, "x", result.estimate, "estimate", BLUE)
    if made.centre is not None:
        add_rule(figure, "x", made.centre, "picked replicate", GREY)
    add_truth(figure, "x", truth)
    figure.layout.xaxis.update(date_axis(result.statistic, min(places), max(places)))
    return figure


def replicates_caption(result: Result) -> str:
    """Plain text that tells the steps which `replicates_figure` draws."""
    text = f"The bars count the replicates, one from each subsample. {construction(result).story}"
    low, high = opened(result.confidence_interval, result.settings.alternative)
    reached = {end for end in (low, high) if math.isfinite(end)} & set(result.statistic.bounds)
    return text + " The interval stops where the statistic's possible values end." * bool(reached)


def add_stages(figure: go.Figure, stages: list[tuple[Stage, str]], low: float, high: float) -> None:
    """A strip below the histogram, with a named range in each row, on an axis from low to high."""
    margin = (high - low) / 25
    for row, (stage, colour) in enumerate(stages):
        name = plot_text(stage.name)
        view = low - margin, high + margin
        add_bar_with_ends(
            figure, stage.ends, row, view, colour, yaxis="y2", name=name, showlegend=False
        )
        figure.data[-1].hoverinfo = "x+name"
    share = _SHARE_OF_A_STAGE * len(stages)
    figure.update_layout(
        xaxis={"range": [low - 2 * margin, high + 2 * margin], "anchor": "y2"},
        yaxis_domain=[share + 0.04, 1],
        yaxis2={
            "domain": [0, share],
            "range": [len(stages) - 0.5, -0.5],
            "tickvals": list(range(len(stages))),
            "ticktext": [plot_text(stage.name) for stage, _ in stages],
            "tickfont": figure.layout.yaxis.tickfont,
            "showgrid": False,
            "zeroline": False,
            "automargin": True,
            "fixedrange": True,
        },
        margin_l=92,
    )


def add_cut(figure: go.Figure, value: float, colour: str) -> None:
    """A dotted line through the histogram, down to the stage that starts from it."""
    line = {"color": colour, "width": 2, "dash": "dot"}
    bottom = figure.layout.yaxis2.domain[1] - _SHARE_OF_A_STAGE / 2
    figure.add_shape(type="line", x0=value, x1=value, y0=bottom, y1=1, yref="paper", line=line)
