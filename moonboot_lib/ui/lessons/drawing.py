"""What sets a lesson's picture apart: it is read from the back of a room."""

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats
from moonboot_lib.plots.marks import add_line
from moonboot_lib.plots.theme import GREEN, faded, new_figure

_HEIGHT = 350
_FONT = {"size": 14}
_GAP_BETWEEN_PANELS = 0.06


def lesson_figure(x_title: str, y_title: str) -> go.Figure:
    return enlarged(new_figure(x_title, y_title))


def enlarged(figure: go.Figure) -> go.Figure:
    # A finger on a phone should scroll the page, not zoom the picture.
    axis = {"tickfont": _FONT, "title_font": _FONT, "fixedrange": True}
    legend = {"font": _FONT, "traceorder": "normal"}
    return figure.update_layout(height=_HEIGHT, font=_FONT, legend=legend, xaxis=axis, yaxis=axis)


def stack_panels(figure: go.Figure, upper_title: str, *, lower_share: float) -> None:
    """Add a panel above, on the same x axis. Its traces take `yaxis="y2"`."""
    figure.update_layout(yaxis2=figure.layout.yaxis)
    figure.update_layout(
        yaxis_domain=[0, lower_share],
        yaxis2={"domain": [lower_share + _GAP_BETWEEN_PANELS, 1], "title_text": upper_title},
    )


def add_bars(figure: go.Figure, edges: Floats, heights: Floats, colour: str, name: str) -> None:
    figure.add_bar(
        x=centres(edges),
        y=heights,
        width=0.94 * np.diff(edges),
        marker={"color": faded(colour, 0.75), "line_width": 0},
        name=name,
    )
    figure.update_layout(barmode="overlay")


def centres(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2


def shares_in(edges: Floats, values: Floats) -> Floats:
    return np.asarray(np.histogram(values, edges)[0] / len(values))


def add_outline(figure: go.Figure, edges: Floats, true_shares: Floats, *, top: float) -> None:
    """The truth as the outline of a histogram, on an axis of shares that ends at `top`."""
    heights = [0, *np.repeat(true_shares, 2), 0]
    add_line(figure, np.repeat(edges, 2), heights, GREEN, "truth", width=3, hoverinfo="all")
    figure.update_yaxes(range=[0, top], tickformat=".0%")


def guess_figure(
    x_title: str,
    edges: Floats,
    guessed: Floats,
    real: Floats,
    colour: str,
    name: str,
    headroom: float,
) -> go.Figure:
    """The guessed errors as bars. The axis is at least `headroom` times as high as the real."""
    figure = lesson_figure(x_title, "share")
    shares, true_shares = shares_in(edges, guessed), shares_in(edges, real)
    add_bars(figure, edges, shares, colour, name)
    add_outline(
        figure, edges, true_shares, top=1.05 * max(shares.max(), headroom * true_shares.max())
    )
    return figure
