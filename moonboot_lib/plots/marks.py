"""What several figures draw."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats
from moonboot_lib.plots.bins import bins_of
from moonboot_lib.plots.theme import GREEN, GREY, faded, plot_text

Axis = Literal["x", "y"]

_LEADING_DIGITS = ((1.2, (1, 1.5, 2, 3, 5, 7)), (2.8, (1, 2, 5)), (4, (1, 3)), (math.inf, (1,)))
"""For a logarithmic axis of up to so many decades, the ticks in each."""


def add_histogram(
    figure: go.Figure, values: Floats, colour: str, unit: str, *, include: Sequence[float] = ()
) -> None:
    """`unit` names what is counted, in the plural."""
    bins = bins_of(values, include=include)
    figure.add_bar(
        x=bins.centres,
        y=bins.counts,
        width=0.94 * bins.width,
        marker={"color": faded(colour, 0.65), "line": {"width": 0}},
        hovertemplate=f"%{{y:,}} {unit} near %{{x}}<extra></extra>",
        showlegend=False,
    )
    if bins.counts.max() < 5:  # else the ticks would count half rows
        figure.layout.yaxis.dtick = 1
    if bins.n_outside:
        add_note(figure, f"Too far out to show: {bins.n_outside:,} of the {unit}")


def add_rule(
    figure: go.Figure, axis: Axis, value: float, name: str, colour: str, dash: str = "solid"
) -> None:
    """A line across the figure where `axis` has this value, named in the legend."""
    other = "y" if axis == "x" else "x"
    figure.add_shape(
        {f"{axis}0": value, f"{axis}1": value, f"{other}0": 0, f"{other}1": 1},
        **{f"{other}ref": "paper"},
        type="line",
        line={"color": colour, "width": 2, "dash": dash},
        name=name,
        showlegend=True,
    )
    figure.layout.showlegend = True


def add_bar_with_ends(
    figure: go.Figure,
    ends: tuple[float, float],
    place: int,
    view: tuple[float, float],
    colour: str,
    width: int = 4,
    **options: Any,
) -> None:
    """An interval at the height `place`. An open end is an arrow at the edge of the `view`."""
    is_open = [math.isinf(end) for end in ends]
    symbols = zip(is_open, ("triangle-left", "triangle-right"), strict=True)
    figure.add_scatter(
        x=[edge if opens else end for end, edge, opens in zip(ends, view, is_open, strict=True)],
        y=[place, place],
        mode="lines+markers",
        line={"color": colour, "width": width},
        marker={
            "symbol": [arrow if opens else "line-ns" for opens, arrow in symbols],
            "size": 13,
            "color": colour,
            "line": {"color": colour, "width": 3},
        },
        showlegend=False,
        **options,
    )


def add_truth(figure: go.Figure, axis: Axis, truth: float | None) -> None:
    if truth is not None:
        add_rule(figure, axis, truth, "true value", GREEN, "dash")


def add_note(figure: go.Figure, text: str, *, above: bool = False) -> None:
    """A remark at the top right, which stays with the figure when it is saved.

    `above` puts it outside the axes, for a figure that has no legend there.
    """
    figure.add_annotation(
        text=plot_text(text),
        xref="paper",
        yref="paper",
        x=1,
        y=1,
        xanchor="right",
        yanchor="bottom" if above else "top",
        showarrow=False,
        bgcolor=faded(GREY, 0.15),
    )


def log_axis(low: float, high: float) -> dict[str, Any]:
    """A logarithmic axis with ticks that are written out in full.

    >>> log_axis(3, 400)["tickvals"]
    [5.0, 10.0, 20.0, 50.0, 100.0, 200.0]
    """
    decades = math.log10(high / low)
    if not 0.3 < decades < 8:  # too short or too long for round ticks in every decade
        return {"type": "log", "tickformat": ",.3~g", "nticks": 5}
    leading = next(digits for most, digits in _LEADING_DIGITS if decades < most)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks = [float(f"{digit}e{power}") for power in powers for digit in leading]
    ticks = [tick for tick in ticks if low / 1.2 <= tick <= high * 1.2]
    return {"type": "log", "tickvals": ticks, "ticktext": [f"{tick:,g}" for tick in ticks]}
