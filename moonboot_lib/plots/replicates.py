"""The statistic on the subsamples, and below it how the interval is made of that."""

import math

import plotly.graph_objects as go

from moonboot_lib.plots import marks
from moonboot_lib.plots.construction import Stage, construction
from moonboot_lib.plots.intervals import short_label
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, PURPLE, SKY, Chart, new_figure, plot_text
from moonboot_lib.result import Result

READ_OFF, SCALED, INTERVAL = ORANGE, PURPLE, BLUE
"""The colours of the three stages."""

_SHARE_OF_A_STAGE = 0.11  # of the figure's height


def replicates_chart(result: Result, *, truth: float | None = None) -> Chart:
    drawn = result.units.subsample.partition(", in")[0]  # how strata are drawn is too long here
    figure = new_figure(f"{short_label(result.statistic)} on {drawn}", "subsamples")
    marks.add_histogram(figure, result.boot.t, SKY, "subsamples", include=[result.estimate])
    made, bars = construction(result), figure.data[0]
    ends = result.confidence_interval.opened(result.settings.alternative)
    steps = (made.read_off, READ_OFF), (made.scaled, SCALED), (Stage("interval", ends), INTERVAL)
    stages = [(stage, colour) for stage, colour in steps if stage]

    places = [min(bars.x) - bars.width, max(bars.x) + bars.width, result.estimate]
    places += [end for stage, _ in stages for end in stage.ends if math.isfinite(end)]
    places += [place for place in (truth, made.centre) if place is not None]
    add_stages(figure, stages, min(places), max(places))
    for end in filter(math.isfinite, made.read_off.ends if made.read_off else ()):
        add_cut(figure, end, READ_OFF)
    marks.add_rule(figure, "x", result.estimate, "estimate", BLUE)
    if made.centre is not None:
        marks.add_rule(figure, "x", made.centre, "picked replicate", GREY)
    marks.add_truth(figure, "x", truth)
    figure.update_xaxes(marks.date_axis(result.statistic.date_unit, places))

    caption = f"The bars count the replicates, one from each subsample. {made.story}"
    if any(math.isfinite(end) and end in result.statistic.bounds for end in ends):
        caption += " The interval stops where the statistic's possible values end."
    return Chart(figure, "The replicates", caption)


def add_stages(figure: go.Figure, stages: list[tuple[Stage, str]], low: float, high: float) -> None:
    """A strip below the histogram, with a named range in each row, on an axis from low to high."""
    margin = (high - low) / 25
    view, names = (low - margin, high + margin), [plot_text(stage.name) for stage, _ in stages]
    for row, (stage, colour) in enumerate(stages):
        hover = f"{names[row]}: %{{x}}"
        marks.add_bar_with_ends(figure, stage.ends, row, view, colour, yaxis="y2", hover=hover)
    share, font = _SHARE_OF_A_STAGE * len(stages), figure.layout.yaxis.tickfont
    strip = {"domain": [0, share], "tickfont": font, "zeroline": False, "automargin": True}
    figure.layout.xaxis.update(range=[low - 2 * margin, high + 2 * margin], anchor="y2")
    figure.layout.yaxis.domain = [share + 0.04, 1]
    figure.update_layout(yaxis2=marks.rows_axis(names) | strip, margin_l=92)


def add_cut(figure: go.Figure, value: float, colour: str) -> None:
    """A dotted line through the histogram, down to the stage that starts from it."""
    bottom = figure.layout.yaxis2.domain[1] - _SHARE_OF_A_STAGE / 2
    marks.add_rule(figure, "x", value, "", colour, "dot", y0=bottom)
