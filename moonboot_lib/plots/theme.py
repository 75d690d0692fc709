"""One look for every figure.

The colours follow Okabe and Ito's palette for colour-blind readers, and each stands out on white
and on near-black. Text and background colours are left to whoever shows the figure.
"""

from typing import Any, NamedTuple

import plotly.graph_objects as go

BLUE = "#2b86cc"
"""The m-out-of-n bootstrap, and whatever is in use."""
ORANGE = "#e69f00"
"""The ordinary bootstrap, or a second method."""
GREEN = "#009e73"
"""The truth, and theory."""
RED = "#d55e00"
"""A miss."""
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#8a94a0"
"""Data, and whatever is only context."""

PALETTE = (BLUE, ORANGE, PURPLE, GREEN, RED, SKY, GREY)
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "cross")
"""To go with `PALETTE`, so that colour is never the only difference."""

_ENTITIES = {ord(character): f"&#{ord(character)};" for character in "&<>$%#"}


class Chart(NamedTuple):
    """A figure, what it is called, and how to read it. The text is plain."""

    figure: go.Figure
    title: str
    caption: str


def new_figure(x_title: str = "", y_title: str = "", *, height: int = 300) -> go.Figure:
    """An empty figure in the shared look. The titles are plain text."""
    return go.Figure(
        layout={
            "template": {"layout": {"colorway": PALETTE}},
            "height": height,
            # Room for usual labels: a margin that has to grow makes the browser draw twice.
            "margin": {"l": 60, "r": 8, "t": 32, "b": 48, "pad": 2},
            "xaxis": _axis(x_title),
            "yaxis": _axis(y_title),
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "hovermode": "closest",
        }
    )


def plot_text(text: str, longest: int = 60) -> str:
    """Text that Plotly shows as it is, not as HTML, a formula or a template. Long text is cut.

    >>> plot_text("<b>")
    '&#60;b&#62;'
    """
    text = " ".join(text.split())
    if len(text) > longest:
        text = text[: longest - 1] + "…"
    return text.translate(_ENTITIES)


def faded(colour: str, opacity: float) -> str:
    """
    >>> faded("#ff8000", 0.5)
    'rgba(255,128,0,0.5)'
    """
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _axis(title: str) -> dict[str, Any]:
    return {
        "title": {"text": plot_text(title), "standoff": 8},
        "automargin": True,
        "zeroline": False,
        "gridcolor": faded(GREY, 0.2),
        "exponentformat": "power",
        "minexponent": 6,
    }
