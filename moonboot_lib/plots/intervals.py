"""Every type of interval, side by side."""

from collections.abc import Sequence

import plotly.graph_objects as go

from moonboot_lib._support.formatting import finite_span, two_decimals
from moonboot_lib.checks.rate import LATER_FIT
from moonboot_lib.diagnostics import OrdinaryBootstrap
from moonboot_lib.methods.intervals import INTERVAL_TYPES, ConfidenceInterval
from moonboot_lib.plots import marks
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, PURPLE, Chart, new_figure
from moonboot_lib.result import Result
from moonboot_lib.statistics import Statistic
from moonboot_lib.statistics.formula import Formula
from moonboot_lib.verdict import Alternative


def interval_title(name: str) -> str:
    """The label that results use, with the name that options and links use."""
    label = INTERVAL_TYPES[name].label
    return label if label == name else f"{label} ({name})"


def intervals_chart(
    result: Result, ordinary: OrdinaryBootstrap | None = None, *, truth: float | None = None
) -> Chart:
    in_use = f"<b>{interval_title(result.interval)}, in use</b>"
    rows = [(in_use, result.confidence_interval, BLUE)]
    others = ((kind, ends) for kind, ends in result.intervals.items() if kind != result.interval)
    rows += [(interval_title(kind), ends, GREY) for kind, ends in others]
    if ordinary is not None:
        rows.append(("ordinary bootstrap", ordinary.confidence_interval, ORANGE))
    caption = (
        "Each bar is another recipe for the interval; where they disagree, the choice of recipe "
        "matters for these data."
    )
    return Chart(_bars(result, rows, truth), "All types of interval", caption)


def rates_chart(
    result: Result, others: Sequence[Alternative], *, truth: float | None = None
) -> Chart:
    result = result.by_subsampling
    rows = [(f"<b>in use: β = {two_decimals(result.beta)}</b>", result.confidence_interval, BLUE)]
    for each in sorted(others, key=lambda each: -each.value):
        label = "larger subsamples, less a margin" if each.label == LATER_FIT else each.label
        name = f"{label.removeprefix('the ')}: β = {two_decimals(each.value)}"
        rows.append((name, ConfidenceInterval(each.low, each.high), GREY))
    if result.exact:
        rows.append(("exact, with no β", result.exact, PURPLE))
    figure = _bars(result, rows, truth).update_layout(height=320)
    caption = "The same replicates, scaled by each β: the larger β, the shorter the interval."
    return Chart(figure, "The interval at each plausible β", caption)


def _bars(
    result: Result, rows: list[tuple[str, ConfidenceInterval, str]], truth: float | None
) -> go.Figure:
    """The first row is the one in use."""
    figure = new_figure(axis_title(result), height=80 + 42 * len(rows))
    labels = [f"{name}<br>{result.recipe.text(ConfidenceInterval(*e))}" for name, e, _ in rows]
    shown = [end for _, ends, _ in rows for end in finite_span(result.estimate, *ends)]
    view = min(shown), max(shown)
    for place, (_, ends, colour) in enumerate(rows):
        width = 4 if place else 6
        marks.add_bar_with_ends(figure, ends, place, view, colour, width, hover=labels[place])
    marks.add_rule(figure, "x", result.estimate, "estimate", BLUE, "dot")
    marks.add_truth(figure, "x", truth)
    figure.update_xaxes(marks.date_axis(result.statistic.date_unit, shown), showgrid=True)
    return figure.update_yaxes(marks.rows_axis(labels))


def axis_title(result: Result) -> str:
    """Pairs of names would make it too long, and their statistics seldom have a unit."""
    statistic, names = result.statistic, result.column_names
    names_its_column = isinstance(statistic.function, Formula) and not statistic.function.letters
    if statistic.output_name or names_its_column or len(names) != 1:
        return short_label(statistic)
    return f"{statistic.label} of {names[0]}"


def short_label(statistic: Statistic) -> str:
    """An output's label goes on to name the whole model."""
    return statistic.label.partition(" in the ")[0] if statistic.output_name else statistic.label
