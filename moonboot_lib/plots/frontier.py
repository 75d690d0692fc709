"""The units of an efficiency frontier: ranked with their intervals, and under the frontier."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats, Rows
from moonboot_lib._support.formatting import percent
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, PURPLE, faded, new_figure, plot_text
from moonboot_lib.result import Result
from moonboot_lib.sampling.resampler import Resampler
from moonboot_lib.statistics.catalogue.frontier import bias_corrected, frontier_of
from moonboot_lib.statistics.catalogue.frontier_scores import Frontier

if TYPE_CHECKING:
    from moonboot_lib.estimates import Estimates

RANKING_CAPTION = (
    "Each dot is a unit's score, and the line below it is its interval. The true frontier lies "
    "beyond the data's, so a true score can only be lower. Units whose intervals overlap may "
    "truly stand in either order."
)

_MOST_NAMED = 30
_LONGEST_NAME = 16
_SUBSAMPLES_DRAWN = 8

Units = Sequence[Result]


def units_by_group(table: "Estimates") -> dict[Hashable, list[Result]]:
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


def ranking_figure(units: Units, marked: Units = ()) -> go.Figure:
    """`marked` are units to point out."""
    units = ranked(units)
    figure = new_figure("units, from the highest score down", "efficiency score", height=380)
    ranks = np.arange(1, len(units) + 1)
    scores = np.array([unit.estimate for unit in units])
    ends = np.array([unit.confidence_interval for unit in units])
    size, level = _dot_size(units), percent(units[0].settings.confidence_level)
    for name, colour, which in (
        (f"{level} interval", faded(BLUE, 0.55), ends[:, 0] > 0),
        ("interval open towards 0", faded(GREY, 0.45), ends[:, 0] == 0),
    ):
        if which.any():
            figure.add_scatter(
                x=np.repeat(ranks[which], 3),
                y=np.column_stack([ends, np.full(len(ends), np.nan)])[which].ravel(),
                mode="lines",
                line={"color": colour, "width": size / 3},
                name=name,
                hoverinfo="skip",
            )
    _add_units(figure, units, marked, ranks, scores, {"color": BLUE, "size": size}, "score")
    figure.update_yaxes(range=[0, 1.04])
    figure.update_xaxes(showgrid=False, range=[0.5 - len(units) / 100, 1.01 * len(units) + 0.5])
    if len(units) <= _MOST_NAMED:
        names = [plot_text(_short(unit.statistic.output_name)) for unit in units]
        figure.update_xaxes(tickvals=ranks, ticktext=names)
    return figure


def is_drawable(units: Units) -> bool:
    """Whether the frontier is a line: one input, and one output."""
    return len(frontier_behind(units).sample.names) == 2


def frontier_figure(units: Units, marked: Units = ()) -> go.Figure:
    frontier, first = frontier_behind(units), units[0]
    output, input_ = frontier.sample.names
    figure = new_figure(input_, output, height=380)
    shape = "linear" if frontier.technology.is_convex else "hv"
    draws = (first.settings.n_resamples, first.settings.replace, first.settings.seed)
    resampler = Resampler(frontier.sample, first.statistic, *draws)
    for replicate in range(min(_SUBSAMPLES_DRAWN, resampler.count)):
        x, y = outline(frontier, resampler.subsample(first.m, replicate))
        line = {"color": faded(PURPLE, 0.7), "width": 1, "shape": shape}
        figure.add_scatter(x=x, y=y, line=line, name="subsamples' frontiers", legendgroup="drawn")
        figure.data[-1].showlegend = replicate == 0
    x, y = outline(frontier, np.arange(len(frontier.names), dtype=np.int32))
    figure.add_scatter(x=x, y=y, line={"color": BLUE, "width": 3, "shape": shape}, name="frontier")
    figure.update_traces(mode="lines", hoverinfo="skip")
    places = {name: place for place, name in enumerate(frontier.names)}
    y, x = frontier.table[[places[unit.statistic.output_name] for unit in units]].T
    _add_units(figure, units, marked, x, y, {"color": GREY, "size": _dot_size(units)}, "units")
    figure.update_xaxes(range=[-0.01 * x.max(), 1.04 * x.max()])
    return figure.update_yaxes(range=[-0.01 * y.max(), 1.15 * y.max()])


def frontier_caption(units: Units) -> str:
    score = (
        "the input at which the frontier reaches its height, divided by its own input"
        if frontier_behind(units).technology.saves_inputs
        else "its height as a share of the frontier's height above it"
    )
    return (
        f"A unit's score is {score}. Each thin line is the frontier of one subsample of "
        f"{units[0].units.subsample}. These fall short of the data's frontier, as that falls "
        "short of the true one."
    )


def outline(frontier: Frontier, rows: Rows) -> tuple[Floats, Floats]:
    """Points along the frontier of these rows, from no output to beyond the largest input."""
    most_output, most_input = frontier.table.max(axis=0)
    x = np.append(np.unique(frontier.table[rows, 1]), 1.04 * most_input)
    upwards = replace(frontier, technology=frontier.technology._replace(saves_inputs=False))
    y = most_output / upwards.scores(np.column_stack([np.full(len(x), most_output), x]), rows)
    start = 0.0 if frontier.technology.has_constant_returns else x[0]
    return np.r_[start, x], np.r_[0.0, y]


def frontier_behind(units: Units) -> Frontier:
    frontier = frontier_of(units[0].statistic)
    assert frontier is not None
    return frontier


def _dot_size(units: Units) -> float:
    return float(np.clip(70 / np.sqrt(len(units)), 2.5, 10))


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


def _add_units(
    figure: go.Figure,
    units: Units,
    marked: Units,
    x: Any,
    y: Floats,
    marker: dict[str, Any],
    name: str,
) -> None:
    texts = np.array(list(map(_described, units)))
    figure.add_scatter(
        x=x, y=y, mode="markers", marker=marker, name=name, hovertext=texts, hoverinfo="text"
    )
    if (which := np.isin(list(map(id, units)), list(map(id, marked)))).any():
        ring = {"color": ORANGE, "size": 14, "symbol": "circle-open", "line": {"width": 3}}
        figure.add_scatter(
            x=x[which], y=y[which], mode="markers", marker=ring, name="found", hoverinfo="skip"
        )


def _described(unit: Result) -> str:
    low, high = unit.confidence_interval
    name = plot_text(unit.statistic.output_name)
    return (
        f"<b>{frontier_behind([unit]).word} {name}</b><br>"
        f"score {unit.estimate:.3f} ({low:.3f} to {high:.3f})<br>"
        f"bias-corrected {bias_corrected(unit):.3f}"
    )
