"""A coverage study's figures, each for one model and statistic, against n."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from moonboot_lib.plots.marks import add_note, add_rule, log_axis
from moonboot_lib.plots.theme import (
    GREEN,
    ORANGE,
    PALETTE,
    SYMBOLS,
    faded,
    new_figure,
    plot_text,
)

COVERAGE = (
    "A method keeps its word where its points reach the dashed line; the bars show how far "
    "chance in the simulation may have moved them."
)
LENGTH = "Shorter is better, but an interval below the dashed line is too short to keep its level."
SIZE = (
    "Theory needs m to grow, but more slowly than n: an exponent between 0 and 1 in the fitted "
    "lines (bars: one standard deviation)."
)
WARNED = "Where a method covers too little, this share should be high; elsewhere, near zero."

_HEIGHT = 320
_SHIFT = 0.012  # of the axis, between methods, so that their bars do not hide each other


@dataclass(frozen=True, eq=False)
class StudyView:
    """One case's rows so far, and what the study will hold, so that the axes stay put."""

    rows: pd.DataFrame
    sizes: Sequence[int]
    labels: Mapping[str, str]
    """Each method's label, by its name."""


def coverage_figure(view: StudyView) -> go.Figure:
    figure, level = _against_n(view, "coverage"), float(view.rows["level"].iloc[0])
    for rows, style in _series(view):
        figure.add_scatter(
            y=rows["coverage"],
            error_y=_bars(rows["coverage"], rows["coverage_low"], rows["coverage_high"], style),
            hovertemplate="n = %{customdata[0]:,}: %{y:.1%} of %{customdata[1]:,} data sets",
            **style,
        )
        if "paper" in rows and rows["paper"].notna().any():
            figure.add_scatter(
                x=style["x"],
                y=rows["paper"],
                name=f"{style['name']} in the paper",
                mode="markers",
                marker={**style["marker"], "symbol": "star-open", "size": 13, "line_width": 1.5},
                hovertemplate="about %{y:.0%} in the paper<extra></extra>",
            )
    add_rule(figure, "y", level, f"promised: {100 * level:g}%", GREEN, "dash")
    lowest = min(view.rows["coverage_low"].min(), level - 0.05)
    margin = (1 - lowest) / 25
    figure.update_yaxes(tickformat=".0%", range=[lowest - margin, 1 + margin])
    return figure


def length_figure(view: StudyView) -> go.Figure:
    figure = _against_n(view, "median length ÷ ideal length")
    for rows, style in _series(view):
        figure.add_scatter(
            y=rows["relative_length"],
            text=[f"{length:.3g}" for length in rows["median_length"]],
            hovertemplate="n = %{customdata[0]:,}: length %{text}, %{y:.2f} times the ideal",
            **style,
        )
    if view.rows["relative_length"].isna().all():
        add_note(figure, "No closed interval, or no spread to compare with")
    add_rule(figure, "y", 1, "ideal", GREEN, "dash")
    figure.update_yaxes(rangemode="tozero")
    return figure


def size_figure(view: StudyView) -> go.Figure:
    figure = _against_n(view, "mean subsample size m")
    for rows, style in _series(view):
        mean, sd = rows["mean_m"], rows["sd_m"].fillna(0)
        factor, exponent = rows[["m_factor", "m_exponent"]].iloc[0]
        if not math.isnan(exponent):
            style["name"] += f": {factor:.2g} n<sup>{exponent:z.2f}</sup>"
            figure.add_scatter(
                x=style["x"],
                y=factor * rows["n"] ** exponent,
                mode="lines",
                line=style["line"],
                legendgroup=style["legendgroup"],
                showlegend=False,
                hoverinfo="skip",
            )
        figure.add_scatter(
            y=mean,
            error_y=_bars(mean, np.maximum(mean - sd, 2), mean + sd, style),  # m is at least 2
            hovertemplate="n = %{customdata[0]:,}: m = %{y:,.1f}",
            **{**style, "mode": "markers"},
        )
    figure.update_yaxes(log_axis(2, max(view.sizes)))
    return figure


def warned_figure(view: StudyView) -> go.Figure:
    figure = _against_n(view, "warned or refused")
    for rows, style in _series(view):
        figure.add_scatter(
            y=rows["warned"] + rows["refused"],
            hovertemplate="n = %{customdata[0]:,}: %{y:.1%} of %{customdata[1]:,} data sets",
            **style,
        )
    figure.update_yaxes(tickformat=".0%", range=[-0.05, 1.05])
    return figure


def _against_n(view: StudyView, y_title: str) -> go.Figure:
    figure = new_figure("rows in each data set, n", y_title, height=_HEIGHT)
    low, high, margin = math.log10(min(view.sizes)), math.log10(max(view.sizes)), _width(view) / 12
    ticks = {"tickvals": view.sizes, "ticktext": [f"{n:,}" for n in view.sizes]}
    figure.update_xaxes(type="log", range=[low - margin, high + margin], **ticks)
    figure.layout.showlegend = True
    return figure


def _width(view: StudyView) -> float:
    """Of the n axis, in decades."""
    return max(math.log10(max(view.sizes) / min(view.sizes)), 0.3)


def _series(view: StudyView) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Each method's rows, and the trace options that it has in every figure."""
    colours = cycle(colour for colour in PALETTE if colour not in (ORANGE, GREEN))
    for place, ((name, label), symbol) in enumerate(zip(view.labels.items(), cycle(SYMBOLS))):
        colour = ORANGE if name == "ordinary" else next(colours)
        rows = view.rows[view.rows["method"] == name]
        shift = 10 ** (_SHIFT * _width(view) * (place - (len(view.labels) - 1) / 2))
        style = {
            "x": rows["n"] * shift,
            "customdata": rows[["n", "datasets"]].to_numpy().tolist(),
            "name": plot_text(label),
            "legendgroup": str(place),
            "mode": "lines+markers",
            "line": {"color": colour, "width": 1.5},
            "marker": {"color": colour, "symbol": symbol, "size": 8},
        }
        if len(rows):
            yield rows, style


def _bars(centre: Any, low: Any, high: Any, style: Mapping[str, Any]) -> dict[str, Any]:
    colour = faded(style["line"]["color"], 0.6)
    return {"array": high - centre, "arrayminus": centre - low, "width": 0, "color": colour}
