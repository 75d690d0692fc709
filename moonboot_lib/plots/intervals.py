"""Every type of interval, side by side."""

import plotly.graph_objects as go

from moonboot_lib._support.formatting import format_like
from moonboot_lib.diagnostics import OrdinaryBootstrap
from moonboot_lib.methods.intervals import INTERVAL_TYPES
from moonboot_lib.plots.marks import add_rule, add_truth
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, new_figure
from moonboot_lib.result import Result


def intervals_figure(
    result: Result, ordinary: OrdinaryBootstrap | None = None, *, truth: float | None = None
) -> go.Figure:
    in_use = f"<b>{INTERVAL_TYPES[result.interval].label} (in use)</b>"
    rows = [(in_use, result.confidence_interval, BLUE)]
    others = ((kind, ends) for kind, ends in result.intervals.items() if kind != result.interval)
    rows += [(INTERVAL_TYPES[kind].label, ends, GREY) for kind, ends in others]
    if ordinary is not None:
        rows.append(("ordinary bootstrap", ordinary.confidence_interval, ORANGE))
    figure = new_figure(axis_title(result), height=80 + 42 * len(rows))
    labels = []
    for place, (name, ends, colour) in enumerate(rows):
        low, high = (format_like(end, *result.confidence_interval) for end in ends)
        labels.append(f"{name}<br>{low} to {high}")
        figure.add_scatter(
            x=list(ends),
            y=[place, place],
            mode="lines+markers",
            line={"color": colour, "width": 6 if place == 0 else 4},
            marker={"symbol": "line-ns", "size": 13, "line": {"color": colour, "width": 3}},
            hovertemplate=f"{labels[-1]}<extra></extra>",
            showlegend=False,
        )
    figure.layout.xaxis.showgrid = True
    figure.layout.yaxis.update(
        tickvals=list(range(len(rows))),
        ticktext=labels,
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        fixedrange=True,
    )
    add_rule(figure, "x", result.estimate, "estimate", BLUE, "dot")
    add_truth(figure, "x", truth)
    return figure


def axis_title(result: Result) -> str:
    """Pairs of names would make it too long, and their statistics seldom have a unit."""
    label, names = result.statistic.label, result.column_names
    return f"{label} of {names[0]}" if len(names) == 1 else label
