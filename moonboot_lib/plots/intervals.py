"""Every type of interval, side by side."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.formatting import finite_span, two_decimals
from moonboot_lib.checks.rate import LATER_FIT
from moonboot_lib.diagnostics import OrdinaryBootstrap
from moonboot_lib.methods.intervals import INTERVAL_TYPES, ConfidenceInterval
from moonboot_lib.plots.marks import add_bar_with_ends, add_rule, add_truth
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, PURPLE, new_figure
from moonboot_lib.result import Result
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.formula import Formula
from moonboot_lib.verdict import Alternative

_SECONDS_A_DAY = 86_400


def interval_title(name: str) -> str:
    """The label that results use, with the name that options and links use."""
    label = INTERVAL_TYPES[name].label
    return label if label == name else f"{label} ({name})"


def intervals_figure(
    result: Result, ordinary: OrdinaryBootstrap | None = None, *, truth: float | None = None
) -> go.Figure:
    in_use = f"<b>{interval_title(result.interval)}, in use</b>"
    rows = [(in_use, result.confidence_interval, BLUE)]
    others = ((kind, ends) for kind, ends in result.intervals.items() if kind != result.interval)
    rows += [(interval_title(kind), ends, GREY) for kind, ends in others]
    if ordinary is not None:
        rows.append(("ordinary bootstrap", ordinary.confidence_interval, ORANGE))
    return _bars(result, rows, truth)


def rates_figure(
    result: Result, others: Sequence[Alternative], *, truth: float | None = None
) -> go.Figure:
    """The interval that each plausible β gives, from the same replicates."""
    result = result.by_subsampling
    rows = [(f"<b>in use: β = {two_decimals(result.beta)}</b>", result.confidence_interval, BLUE)]
    for each in sorted(others, key=lambda each: -each.value):
        label = "larger subsamples, less a margin" if each.label == LATER_FIT else each.label
        name = f"{label.removeprefix('the ')}: β = {two_decimals(each.value)}"
        rows.append((name, ConfidenceInterval(each.low, each.high), GREY))
    if result.exact:
        rows.append(("exact, with no β", result.exact, PURPLE))
    return _bars(result, rows, truth).update_layout(height=320)


def _bars(
    result: Result, rows: list[tuple[str, ConfidenceInterval, str]], truth: float | None
) -> go.Figure:
    """The first row is the one in use."""
    figure = new_figure(axis_title(result), height=80 + 42 * len(rows))
    labels = []
    shown = [end for _, ends, _ in rows for end in finite_span(result.estimate, *ends)]
    for place, (name, ends, colour) in enumerate(rows):
        labels.append(f"{name}<br>{result.recipe.text(ConfidenceInterval(*ends))}")
        hover, view = f"{labels[-1]}<extra></extra>", (min(shown), max(shown))
        add_bar_with_ends(figure, ends, place, view, colour, 4 if place else 6, hovertemplate=hover)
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
    figure.layout.xaxis.update(date_axis(result.statistic, min(shown), max(shown)))
    return figure


def date_axis(statistic: Statistic, low: float, high: float) -> dict[str, Any]:
    """Ticks that read as dates, if the statistic's values are days since 1970."""
    if (unit := statistic.date_unit) is None:
        return {}
    days = np.linspace(low, high, 4)
    days = np.unique(days.round()) if unit == "D" else days
    moments = (days * _SECONDS_A_DAY).round().astype("datetime64[s]").astype(f"datetime64[{unit}]")
    return {"tickvals": days, "ticktext": [str(each).replace("T", " ") for each in moments]}


def axis_title(result: Result) -> str:
    """Pairs of names would make it too long, and their statistics seldom have a unit."""
    if result.statistic.output_name:
        return short_label(result.statistic)
    label, names = result.statistic.label, result.column_names
    is_named = (
        isinstance(result.statistic.function, Formula) and not result.statistic.function.letters
    )
    return f"{label} of {names[0]}" if len(names) == 1 and not is_named else label


def short_label(statistic: Statistic) -> str:
    """An output's label goes on to name the whole model."""
    return statistic.label.partition(" in the ")[0] if statistic.output_name else statistic.label
