"""Several intervals, one below the other."""

from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from moonboot_lib._support.formatting import finite_span, format_interval, format_range
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.groups.splitting import label_text
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.plots.intervals import axis_title
from moonboot_lib.plots.marks import add_bar_with_ends, add_note
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, new_figure, plot_text

_LONGEST_LABEL = 28


class _Row(NamedTuple):
    label: str
    estimate: float
    ends: ConfidenceInterval


def forest_figure(results: GroupResults) -> go.Figure:
    rows = _rows(results)
    figure = new_figure(_title(results), height=100 + (44 if len(rows) <= 12 else 22) * len(rows))
    _add_rows(figure, rows, BLUE, "")
    if results.refused:
        add_note(figure, f"{len(results.refused):,} more could not be analysed", above=True)
    return figure


def comparison_figure(comparison: Comparison) -> go.Figure:
    """The two panels have their own scales, as a difference is no place among the values."""
    is_ratio, figure = comparison.kind == "ratio", new_figure(_title(comparison.groups), height=340)
    _add_rows(figure, _rows(comparison.groups), BLUE, "")
    first, second = (_short(label_text(label)) for label in comparison.groups)
    lower = new_figure(f"{first} {'÷' if is_ratio else '−'} {second}").layout
    figure.update_layout(
        yaxis={"domain": [0.56, 1]},
        xaxis2=lower.xaxis.update(anchor="y2"),
        yaxis2=lower.yaxis.update(anchor="x2", domain=[0, 0.24]),
    )
    row = _Row(comparison.kind, comparison.estimate, comparison.confidence_interval)
    _add_rows(figure, [row], ORANGE, "2", include=[float(is_ratio)])
    figure.add_shape(
        {
            "xref": "x2",
            "yref": "y2 domain",
            "x0": int(is_ratio),
            "x1": int(is_ratio),
            "y0": 0,
            "y1": 1,
        },
        type="line",
        line={"color": GREY, "width": 2, "dash": "dot"},
        name="no difference",
        showlegend=True,
    )
    return figure.update_layout(showlegend=True)


def _title(results: GroupResults) -> str:
    titles = {axis_title(result) for result in results.values()}
    return titles.pop() if len(titles) == 1 else "estimate"


def _rows(results: GroupResults) -> list[_Row]:
    return [
        _Row(label_text(label), result.estimate, result.confidence_interval)
        for label, result in results.items()
    ]


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _add_rows(
    figure: go.Figure, rows: list[_Row], colour: str, panel: str, include: Sequence[float] = ()
) -> None:
    axes = {"xaxis": f"x{panel}", "yaxis": f"y{panel}"}
    shown = [*include, *(end for row in rows for end in finite_span(row.estimate, *row.ends))]
    margin = 0.06 * ((max(shown) - min(shown)) or 1)
    view = (min(shown) - margin, max(shown) + margin)
    labels, texts = [], []
    for place, row in enumerate(rows):
        estimate, low, high = format_interval(row.estimate, *row.ends)
        name, numbers = plot_text(_short(row.label)), f"{estimate} ({format_range(low, high)})"
        labels.append(f"<b>{name}</b><br>{numbers}" if len(rows) <= 12 else name)
        texts.append(f"{name}: {numbers}")
        add_bar_with_ends(figure, row.ends, place, view, colour, 4, hoverinfo="skip", **axes)
    figure.add_scatter(
        x=[row.estimate for row in rows],
        y=list(range(len(rows))),
        mode="markers",
        marker={"color": colour, "size": 12, "symbol": "diamond"},
        hovertext=texts,
        hoverinfo="text",
        showlegend=False,
        **axes,
    )
    figure.layout[f"xaxis{panel}"].update(
        showgrid=True, range=[view[0] - margin / 2, view[1] + margin / 2]
    )
    figure.layout[f"yaxis{panel}"].update(
        tickvals=list(range(len(rows))),
        ticktext=labels,
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        fixedrange=True,
    )
