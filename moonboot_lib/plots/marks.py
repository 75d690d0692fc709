"""What several figures draw.

A mark is in the legend if it has a `name`, and answers the mouse if it has a `hover` template.
Further keywords go to Plotly, and overrule these.
"""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from moonboot_lib._support import Floats
from moonboot_lib._support.formatting import format_dates
from moonboot_lib.plots.bins import bins_of
from moonboot_lib.plots.theme import GREEN, GREY, ORANGE, faded, plot_text

Axis = Literal["x", "y"]

_LEADING_DIGITS = ((1.2, (1, 1.5, 2, 3, 5, 7)), (2.8, (1, 2, 5)), (4, (1, 3)), (math.inf, (1,)))
"""For a logarithmic axis of up to so many decades, the ticks in each."""


def add_line(
    figure: go.Figure,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    name: str = "",
    *,
    width: float = 2,
    dash: str = "solid",
    dots: float = 0,
    **options: Any,
) -> None:
    """`dots` is the size of a dot at each point."""
    style = {"mode": "lines", "line": {"color": colour, "width": width, "dash": dash}}
    if dots:
        style |= {"mode": "lines+markers", "marker": {"color": colour, "size": dots}}
    _add_trace(figure, x, y, name, **style | options)


def add_points(
    figure: go.Figure,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    name: str = "",
    *,
    size: float = 8,
    symbol: str = "circle",
    **options: Any,
) -> None:
    marker = {"color": colour, "size": size, "symbol": symbol}
    _add_trace(figure, x, y, name, mode="markers", marker=marker, **options)


def add_ring(
    figure: go.Figure, x: ArrayLike, y: ArrayLike, name: str, symbol: str = "circle"
) -> None:
    """Points out these places."""
    add_points(figure, x, y, ORANGE, name, size=14, symbol=f"{symbol}-open", marker_line_width=3)


def add_area(figure: go.Figure, x: Floats, ends: Floats, colour: str, **options: Any) -> None:
    """Fills from the low to the high end, of which `ends` has a pair for each x."""
    around = np.r_[x, x[::-1]], np.r_[ends[:, 0], ends[::-1, 1]]
    _add_trace(figure, *around, "", mode="none", fill="toself", fillcolor=colour, **options)


def _add_trace(figure: go.Figure, x: ArrayLike, y: ArrayLike, name: str, **options: Any) -> None:
    if hover := options.pop("hover", ""):
        options["hovertemplate"] = f"{hover}<extra></extra>"
    elif "hovertemplate" not in options:
        options.setdefault("hoverinfo", "skip")
    figure.add_scatter(x=x, y=y, name=name, **{"showlegend": bool(name)} | options)


def segments(ends: ArrayLike, places: ArrayLike) -> tuple[Floats, Floats]:
    """Many intervals as one line, which a NaN breaks after each.

    >>> segments([(1, 2), (3, 5)], [0, 1])
    (array([ 1.,  2., nan,  3.,  5.]), array([0, 0, 0, 1, 1]))
    """
    pairs = np.reshape(ends, (-1, 2))
    broken = np.column_stack([pairs, np.full(len(pairs), np.nan)])
    return broken.ravel()[:-1], np.repeat(places, 3)[:-1]


def add_bar_with_ends(
    figure: go.Figure,
    ends: ArrayLike,
    place: ArrayLike,
    view: tuple[float, float],
    colour: str,
    width: float = 4,
    **options: Any,
) -> None:
    """An interval at the height `place`, or several. An open end is an arrow at the view's edge."""
    x, y = segments(ends, place)
    symbols = np.select([x == -np.inf, x == np.inf], ["triangle-left", "triangle-right"], "line-ns")
    outline = {"color": colour, "width": 3}
    caps = {"symbol": symbols.tolist(), "size": 12, "color": colour, "line": outline}
    options |= {"mode": "lines+markers", "marker": caps}
    add_line(figure, np.clip(x, *view).tolist(), y.tolist(), colour, width=width, **options)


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
    figure: go.Figure,
    axis: Axis,
    value: float,
    name: str,
    colour: str,
    dash: str = "solid",
    **options: Any,
) -> None:
    """A line across the figure where `axis` has this value."""
    line = {"color": colour, "width": 2, "dash": dash}
    _add_shape(figure, axis, (value, value), name, type="line", line=line, **options)


def add_truth(figure: go.Figure, axis: Axis, truth: float | None) -> None:
    if truth is not None:
        add_rule(figure, axis, truth, "true value", GREEN, "dash")


def add_band(
    figure: go.Figure, axis: Axis, ends: Sequence[float], colour: str, name: str = ""
) -> None:
    """Shades a stretch of `axis`. Without a name it is background, and lies behind the rest."""
    layer = "above" if name else "below"
    _add_shape(figure, axis, ends, name, type="rect", fillcolor=colour, line_width=0, layer=layer)


def _add_shape(
    figure: go.Figure, axis: Axis, ends: Sequence[float], name: str, **options: Any
) -> None:
    other = "y" if axis == "x" else "x"
    along = {f"{axis}0": min(ends), f"{axis}1": max(ends)}
    across = {f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    figure.add_shape(along | across, name=name, **{"showlegend": bool(name)} | options)
    if name:
        figure.layout.showlegend = True


def add_note(figure: go.Figure, text: str, *, above: bool = False) -> None:
    """A remark at the top right, which stays with the figure when it is saved.

    `above` puts it outside the axes, for a figure that has no legend there.
    """
    figure.add_annotation(
        {"xref": "paper", "x": 1, "xanchor": "right", "yref": "paper", "y": 1},
        yanchor="bottom" if above else "top",
        text=plot_text(text),
        showarrow=False,
        bgcolor=faded(GREY, 0.15),
    )


def rows_axis(labels: Sequence[str]) -> dict[str, Any]:
    """A y axis with a row for each label, at 0, 1, 2 … from the top down."""
    ticks = {"tickvals": list(range(len(labels))), "ticktext": labels}
    return ticks | {"range": [len(labels) - 0.5, -0.5], "showgrid": False, "fixedrange": True}


def date_axis(unit: str | None, shown: ArrayLike) -> dict[str, Any]:
    """Ticks that read as dates, if there is a `date_unit` and the values are days since 1970."""
    if unit is None:
        return {}
    days = np.linspace(np.min(shown), np.max(shown), 4)
    days = np.unique(days.round()) if unit == "D" else days
    return {"tickvals": days, "ticktext": [format_dates(d, d, d, unit).estimate for d in days]}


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
