"""The units of an efficiency frontier: ranked with their intervals, and under the frontier."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats, Rows
from moonboot_lib._support.formatting import percent
from moonboot_lib.estimates import Estimates
from moonboot_lib.plots.marks import add_line, add_points, add_ring, segments
from moonboot_lib.plots.theme import BLUE, GREY, PURPLE, Chart, faded, new_figure, plot_text
from moonboot_lib.result import Result
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.statistics.catalogue.frontier import Frontier, bias_corrected, frontier_of

_MOST_NAMED = 30
_LONGEST_NAME = 16
_SUBSAMPLES_DRAWN = 8

Units = Sequence[Result]


def units_by_group(table: Estimates) -> dict[Hashable, list[Result]]:
    """The results of each frontier in a table; empty if its statistic is no frontier."""
    groups: dict[Hashable, list[Result]] = {}
    for key, row in table.rows.items():
        if isinstance(row, Result) and frontier_of(row.statistic) is not None:
            groups.setdefault(key.group, []).append(row)
    return groups


def summary(units: Units) -> str:
    scores = np.array([unit.estimate for unit in units])
    best, median = int((scores == 1).sum()), float(np.median(scores))
    counted = (
        f"{best:,} of the {len(units):,} units {'is' if best == 1 else 'are'} on the frontier."
    )
    if median == 1:
        return counted
    meaning = (
        f"could produce its outputs with {median:.0%} of each input"
        if frontier_behind(units).technology.saves_inputs
        else f"produces {median:.0%} of what the frontier shows to be possible with its inputs"
    )
    return f"{counted} The median score is {median:.2f}: such a unit {meaning}."


def ranked(units: Units) -> list[Result]:
    """From the highest score down. Among equal scores, the higher lower end comes first."""
    return sorted(units, key=lambda unit: (-unit.estimate, -unit.confidence_interval.low))


def frontier_behind(units: Units) -> Frontier:
    frontier = frontier_of(units[0].statistic)
    assert frontier is not None
    return frontier


def frontier_charts(units: Units, marked: Units = ()) -> list[Chart]:
    """The ranking, and the frontier if that is a line. `marked` are units to point out."""
    if len(frontier_behind(units).sample.names) > 2:
        return [ranking_chart(units, marked)]
    return [ranking_chart(units, marked), _frontier_chart(units, marked)]


def ranking_chart(units: Units, marked: Units = ()) -> Chart:
    units, count = ranked(units), len(units)
    figure = new_figure("units, from the highest score down", "efficiency score", height=380)
    ranks, ends = np.arange(1, count + 1), np.array([unit.confidence_interval for unit in units])
    level = percent(units[0].settings.confidence_level)
    for name, colour, which in (
        (f"{level} interval", faded(BLUE, 0.55), ends[:, 0] > 0),
        ("interval open towards 0", faded(GREY, 0.45), ends[:, 0] == 0),
    ):
        if which.any():
            y, x = segments(ends[which], ranks[which])
            add_line(figure, x, y, colour, name, width=_dot_size(units) / 3)
    places = np.column_stack([ranks, [unit.estimate for unit in units]])
    _add_units(figure, units, marked, places, BLUE, "score")
    figure.update_yaxes(range=[0, 1.04])
    figure.update_xaxes(showgrid=False, range=[0.5 - count / 100, 1.01 * count + 0.5])
    if count <= _MOST_NAMED:
        names = [plot_text(unit.statistic.output_name, _LONGEST_NAME) for unit in units]
        figure.update_xaxes(tickvals=ranks, ticktext=names)
    caption = (
        "Each dot is a unit's score, and the line below it is its interval. The true frontier lies "
        "beyond the data's, so a true score can only be lower. Units whose intervals overlap may "
        "truly stand in either order."
    )
    return Chart(figure, "The units, ranked", caption)


def _frontier_chart(units: Units, marked: Units) -> Chart:
    frontier, first = frontier_behind(units), units[0]
    output, input_ = frontier.sample.names
    figure = new_figure(input_, output, height=380)
    shape = "linear" if frontier.technology.is_convex else "hv"
    draws = (first.settings.n_resamples, first.settings.replace, first.settings.seed)
    resampler = Resampler(frontier.sample, first.statistic, *draws)
    for replicate in range(min(_SUBSAMPLES_DRAWN, resampler.count)):
        x, y = _outline(frontier, resampler.subsample(first.m, replicate))
        name, colour = "" if replicate else "subsamples' frontiers", faded(PURPLE, 0.7)
        add_line(figure, x, y, colour, name, width=1, line_shape=shape, legendgroup="drawn")
    x, y = _outline(frontier, np.arange(len(frontier.names), dtype=np.int32))
    add_line(figure, x, y, BLUE, "frontier", width=3, line_shape=shape)
    rows = {name: row for row, name in enumerate(frontier.names)}
    places = frontier.table[[rows[unit.statistic.output_name] for unit in units], ::-1]
    _add_units(figure, units, marked, places, GREY, "units")
    right, top = places.max(axis=0)
    figure.update_xaxes(range=[-0.01 * right, 1.04 * right])
    figure.update_yaxes(range=[-0.01 * top, 1.15 * top])
    score = "its height as a share of the frontier's height above it"
    if frontier.technology.saves_inputs:
        score = "the input at which the frontier reaches its height, divided by its own input"
    caption = (
        f"A unit's score is {score}. Each thin line is the frontier of one subsample of "
        f"{first.units.subsample}. These fall short of the data's frontier, as that falls "
        "short of the true one."
    )
    return Chart(figure, "The frontier", caption)


def _outline(frontier: Frontier, rows: Rows) -> tuple[Floats, Floats]:
    """Points along the frontier of these rows, from no output to beyond the largest input."""
    most_output, most_input = frontier.table.max(axis=0)
    x = np.append(np.unique(frontier.table[rows, 1]), 1.04 * most_input)
    upwards = replace(frontier, technology=frontier.technology._replace(saves_inputs=False))
    y = most_output / upwards.scores(np.column_stack([np.full(len(x), most_output), x]), rows)
    start = 0.0 if frontier.technology.has_constant_returns else x[0]
    return np.r_[start, x], np.r_[0.0, y]


def _dot_size(units: Units) -> float:
    return float(np.clip(70 / np.sqrt(len(units)), 2.5, 10))


def _add_units(
    figure: go.Figure, units: Units, marked: Units, places: Floats, colour: str, name: str
) -> None:
    """`places` has an x and a y for each unit."""
    (x, y), size, texts = places.T, _dot_size(units), list(map(_described, units))
    add_points(figure, x, y, colour, name, size=size, hovertext=texts, hoverinfo="text")
    if found := [at for at, unit in enumerate(units) if unit in marked]:
        add_ring(figure, x[found], y[found], "found")


def _described(unit: Result) -> str:
    low, high = unit.confidence_interval
    name = plot_text(unit.statistic.output_name)
    return (
        f"<b>{frontier_behind([unit]).word} {name}</b><br>"
        f"score {unit.estimate:.3f} ({low:.3f} to {high:.3f})<br>"
        f"bias-corrected {bias_corrected(unit):.3f}"
    )
