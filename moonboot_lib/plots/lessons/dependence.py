"""The pictures of the lesson on dependent rows."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib.plots.lessons.layout import lesson_figure
from moonboot_lib.plots.marks import add_bar_with_ends, add_rule
from moonboot_lib.plots.theme import BLUE, GREEN, GREY, ORANGE, faded
from moonboot_lib.simulation.lessons.dependence import LEVEL, Dependence
from moonboot_lib.simulation.lessons.repetition import usual_hits

_ROWS, _RUNS = "by rows", "by runs"
_SHORTEST_AXIS = 10
_POINTS_OF_THE_BAND = 100


def series_figure(study: Dependence) -> go.Figure:
    """The latest series with a subsample of each kind, above the two intervals for its mean."""
    figure, series = lesson_figure("time", "value"), study.series
    figure.add_scatter(
        y=series, mode="lines", line={"color": faded(GREY, 0.7), "width": 1}, showlegend=False
    )
    figure.add_scatter(
        x=study.run, y=series[study.run], mode="lines", line_color=BLUE, name="a run"
    )
    marker = {"color": ORANGE, "size": 6}
    rows = study.scattered
    figure.add_scatter(x=rows, y=series[rows], mode="markers", marker=marker, name="single rows")
    _add_latest_intervals(figure, study)
    return figure


def _add_latest_intervals(figure: go.Figure, study: Dependence) -> None:
    truth, latest = study.by_rows.truth, (study.by_rows.ends[-1], study.by_runs.ends[-1])
    reach = 1.15 * float(np.abs(np.array(latest) - truth).max())
    view = truth - reach, truth + reach
    strip: dict[str, Any] = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "x"}
    for place, (ends, colour) in enumerate(zip(latest, (ORANGE, BLUE), strict=True)):
        add_bar_with_ends(figure, tuple(ends), place, view, colour, **strip)
    line = {"color": GREEN, "width": 2, "dash": "dash"}
    figure.add_scatter(x=[truth] * 2, y=[-1, 2], mode="lines", line=line, name="truth", **strip)
    figure.update_layout(xaxis2=figure.layout.xaxis, yaxis2=figure.layout.yaxis)
    figure.update_layout(
        xaxis_range=[0, len(study.series)],
        yaxis_domain=[0.42, 1],
        xaxis2={"anchor": "y2", "range": view, "title_text": "intervals for its mean"},
        yaxis2={
            "anchor": "x2",
            "domain": [0, 0.2],
            "range": [1.6, -0.6],
            "tickvals": [0, 1],
            "ticktext": [_ROWS, _RUNS],
            "title_text": "",
            "showgrid": False,
        },
    )


def running_coverage_figure(study: Dependence) -> go.Figure:
    """The share of hits so far, and the band in which chance leaves a method that is right."""
    figure, count = lesson_figure("series drawn", "held the truth so far"), len(study.by_rows.ends)
    last, drawn = max(count, _SHORTEST_AXIS), np.arange(1, count + 1)
    counts = np.unique(np.geomspace(1, last, _POINTS_OF_THE_BAND).round().astype(int))
    low, high = np.array([usual_hits(LEVEL, each) for each in counts]).T / counts
    figure.add_scatter(
        x=[*counts, *counts[::-1]],
        y=[*low, *high[::-1]],
        mode="none",
        fill="toself",
        fillcolor=faded(GREEN, 0.15),
        showlegend=False,
        hoverinfo="skip",
    )
    methods = (study.by_rows, _ROWS, ORANGE, "dot"), (study.by_runs, _RUNS, BLUE, "solid")
    for intervals, name, colour, dash in methods:
        figure.add_scatter(
            x=drawn,
            y=intervals.hits.cumsum() / drawn,
            mode="lines" if count > _SHORTEST_AXIS else "lines+markers",
            line={"color": colour, "width": 3, "dash": dash},
            name=name,
            cliponaxis=False,
            hovertemplate="%{y:.0%} of %{x:,}",
        )
    add_rule(figure, "y", LEVEL, f"{LEVEL:.0%}", GREEN, "dash")
    return figure.update_layout(
        xaxis_range=[1, last], yaxis={"range": [-0.02, 1.02], "tickformat": ".0%"}
    )
