"""A table of estimates, as intervals one below the other."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.formatting import finite_span, printed
from moonboot_lib.estimates import Estimate, Estimates, Key
from moonboot_lib.plots.data import is_location
from moonboot_lib.plots.intervals import axis_title
from moonboot_lib.plots.marks import add_note
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, faded, new_figure, plot_text
from moonboot_lib.sampling.sample import Sample

Samples = Mapping[Hashable, Sample]
"""Each group's rows."""

_LONGEST_LABEL = 32
_MOST_ROOMY, _MOST_WITH_DOTS, _MOST_ROWS, _MOST_DOTS = 16, 30, 200, 3000
_THINNEST = 0.02
"""The share of an axis below which a bar cannot be read."""
_MILLISECONDS_A_DAY = 86_400_000


class _Panel(NamedTuple):
    """Rows on one axis."""

    rows: dict[Key, Estimate]
    title: str
    line: float | None
    """The value that stands for no difference, or the null value."""
    dots: dict[Key, Floats]
    scales: dict[str | None, float]
    """What each output is divided by, where the outputs cannot share the axis."""
    are_dates: bool = False

    @property
    def height(self) -> int:
        return len(self.rows) * (44 if len(self.rows) <= _MOST_ROOMY else 24)


def samples_of(table: Estimates) -> Samples:
    return {key.group: row.problem.sample for key, row in table.results.items() if row.problem}


def forest_figure(table: Estimates, samples: Samples | None = None) -> go.Figure:
    """Contrasts have a panel of their own, as a difference is no place among the values."""
    panels, gap = _panels(table, samples), 80
    inner = sum(panel.height + gap for panel in panels) - gap
    figure, top = new_figure(height=inner + 90), 1.0
    for panel, suffix in zip(panels, ("", "2"), strict=False):
        axes, bottom = new_figure(panel.title).layout, max(top - panel.height / inner, 0)
        figure.layout[f"xaxis{suffix}"] = axes.xaxis.update(anchor=f"y{suffix}")
        figure.layout[f"yaxis{suffix}"] = axes.yaxis.update(
            anchor=f"x{suffix}", domain=[bottom, top]
        )
        _draw(figure, table, panel, suffix)
        top = bottom - gap / inner
    if missing := len(table.refused) + max(len(table.answers) - _MOST_ROWS, 0):
        why = "are not drawn" if len(table.answers) > _MOST_ROWS else "could not be analysed"
        add_note(figure, f"{missing:,} more {why}", above=True)
    return figure


def forest_caption(table: Estimates, samples: Samples | None = None) -> str:
    panels, parts = _panels(table, samples), ["Each diamond is an estimate, with its interval."]
    if len(panels) > 1:
        is_function = next(iter(table.contrasts.values())).kind == "function"
        own = "mean" if is_function else "own estimate"
        parts.append(f"Above is each group's {own}, and below are the groups compared.")
    if dots := panels[0].dots:
        are_all = sum(map(len, dots.values())) == sum(table.results[key].n for key in dots)
        rows = "rows" if table.settings.weights is None else "rows, without their weights"
        parts.append(f"The grey dots are {'' if are_all else 'some of '}the groups' {rows}.")
    if panels[-1].scales:
        parts.append("The outputs differ too much in size to share a scale.")
    if table.best is not None:
        parts.append(f"The orange groups could be the {table.question.best}.")
    if (line := panels[-1].line) is not None:
        parts.append(f"Where a bar misses the dotted line, the data speak against {line:g}.")
    elif table.by and not table.contrasts and table.best is None:
        parts.append("Two groups can differ even if their bars overlap: compare them to find out.")
    return " ".join(parts)


def _panels(table: Estimates, samples: Samples | None) -> list[_Panel]:
    results, null = table.results, table.question.null
    first, has_outputs = next(iter(results.values())), any(key.output for key in results)
    title = first.statistic.label if table.question.across else axis_title(first)
    title = "estimate" if has_outputs else title
    dots = _dots(table, samples_of(table) if samples is None else samples)
    if not table.contrasts:
        line = 0.0 if null is None and has_outputs and _spans_zero(results) else null
        return [_panel(results, title, line, dots, bool(first.statistic.date_unit))]
    kind = next(iter(table.contrasts.values())).kind
    line = {"difference": 0.0, "ratio": 1.0}.get(kind) if null is None else null
    joint = next(iter(table.contrasts.values())).joint
    name = joint.statistic.label if joint and kind == "function" else kind
    lower = _panel(table.contrasts, name, line, {}, False)
    if has_outputs or len(results) > _MOST_WITH_DOTS:
        return [lower]
    return [_panel(results, title, None, dots, bool(first.statistic.date_unit)), lower]


def _spans_zero(rows: Mapping[Key, Any]) -> bool:
    """Whether 0 is a value of interest, as for coefficients, and not the end of their range."""
    return all(row.statistic.bounds[0] < 0 and not row.statistic.is_python for row in rows.values())


def _panel(
    rows: Mapping[Key, Estimate],
    title: str,
    line: float | None,
    dots: dict[Key, Floats],
    are_dates: bool,
) -> _Panel:
    outputs = {output: at for at, output in enumerate(dict.fromkeys(key.output for key in rows))}
    keys = sorted(rows, key=lambda key: outputs[key.output])[:_MOST_ROWS]
    spans = np.array([finite_span(rows[k].estimate, *rows[k].confidence_interval) for k in keys])
    reach = np.ptp(np.append(spans, [] if line is None else [line]))
    scales: dict[str | None, float] = {}
    if len(outputs) > 1 and np.ptp(spans, axis=1).min() < _THINNEST * reach:
        for key, span in zip(keys, np.abs(spans - (line or 0)).max(axis=1), strict=True):
            scales[key.output] = max(scales.get(key.output, 0), span) or 1
        title = "each output on a scale of its own"
    return _Panel({key: rows[key] for key in keys}, title, line, dots, scales, are_dates)


def _dots(table: Estimates, samples: Samples) -> dict[Key, Floats]:
    """The groups' rows, where the statistic is a place among them."""
    results, rng = table.results, np.random.default_rng(0)
    if len(results) > _MOST_WITH_DOTS or not all(
        key.output is None and key.group in samples and len(row.column_names) == 1
        for key, row in results.items()
    ):
        return {}
    statistic = next(iter(results.values())).statistic
    values = {key: samples[key.group].columns[0] for key in results}
    if not is_location(statistic) or all(np.isin(each, (0, 1)).all() for each in values.values()):
        return {}
    most = min(_MOST_DOTS // len(results), 400)
    return {k: rng.choice(v, min(len(v), most), replace=False) for k, v in values.items()}


def _draw(figure: go.Figure, table: Estimates, panel: _Panel, suffix: str) -> None:
    rows, axes = panel.rows, {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "showlegend": False}
    places = np.arange(len(rows))
    numbers = np.array([(row.estimate, *row.confidence_interval) for row in rows.values()])
    line = panel.line
    if panel.scales:
        numbers = (numbers - (line or 0)) / [[panel.scales[key.output]] for key in rows]
        line = line and 0.0
    unit = _MILLISECONDS_A_DAY if panel.are_dates else 1
    numbers, line = numbers * unit, line and line * unit
    shown = [end for each in numbers for end in finite_span(*each)]
    shown += [0.0] if panel.scales else [] if line is None else [line]
    view = _view(shown, list(panel.dots.values()))
    axis = [view[0] - 0.02 * np.ptp(view), view[1] + 0.02 * np.ptp(view)]  # with room for arrows
    for place, (key, values) in enumerate(panel.dots.items()):
        figure.add_scatter(
            x=values,
            y=place + 0.26 + np.random.default_rng(place).uniform(-0.11, 0.11, len(values)),
            mode="markers",
            marker={"color": faded(GREY, 0.55), "size": 5 if len(values) < 100 else 3.5},
            hovertemplate=f"{_label(key)}: %{{x}}<extra></extra>",
            **axes,
        )
    if beyond := sum(((x < axis[0]) | (x > axis[1])).sum() for x in panel.dots.values()):
        add_note(figure, f"Too far out to show: {beyond:,} of the dots", above=not table.refused)
    best = table.best.candidates if table.best else ()
    is_best = np.array([key.against is None and key.group in best for key in rows])
    rounded = (printed(row, table.question.null) for row in rows.values())
    texts = [f"{each.estimate} ({each.interval})" for each in rounded]
    hover = np.array([f"{_label(key)}: {text}" for key, text in zip(rows, texts, strict=True)])
    for colour, which in ((BLUE, ~is_best), (ORANGE, is_best)):
        if which.any():
            _add_bars(figure, numbers[which], places[which], hover[which], view, colour, axes)
    if line is not None:
        figure.add_shape(
            {"xref": f"x{suffix}", "yref": f"y{suffix} domain", "x0": line, "x1": line},
            type="line",
            y0=0,
            y1=1,
            line={"color": GREY, "width": 2, "dash": "dot"},
        )
    figure.layout[f"xaxis{suffix}"].update(
        type="date" if panel.are_dates else "linear",
        range=axis,
        showticklabels=not panel.scales,
        showgrid=not panel.scales,
    )
    is_roomy = len(rows) <= _MOST_ROOMY
    figure.layout[f"yaxis{suffix}"].update(
        tickvals=places.tolist(),
        ticktext=[
            f"<b>{_label(key)}</b><br>{text}" if is_roomy else _label(key)
            for key, text in zip(rows, texts, strict=True)
        ],
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        fixedrange=True,
    )


def _view(shown: list[float], dots: Sequence[Floats]) -> tuple[float, float]:
    """All of the bars, and the dots but for those so far out that they would squeeze the rest."""
    for values in dots:
        first, third = np.quantile(values, [0.25, 0.75])
        near = values[np.abs(values - (first + third) / 2) <= 3.5 * (third - first)]
        shown = [*shown, near.min(initial=first), near.max(initial=third)]
    everything = np.concatenate([shown, *dots])
    if np.ptp(everything) <= 1.5 * np.ptp(shown):
        shown = [everything.min(), everything.max()]
    margin = 0.04 * ((max(shown) - min(shown)) or 1)
    return float(min(shown) - margin), float(max(shown) + margin)


def _add_bars(
    figure: go.Figure,
    numbers: Floats,
    places: Any,
    hover: Any,
    view: tuple[float, float],
    colour: str,
    axes: dict[str, Any],
) -> None:
    """An open end is an arrow at the edge of the view."""
    ends = np.column_stack([numbers[:, 1:], np.full(len(places), np.nan)]).ravel()
    arrows = np.where(ends < 0, "triangle-left", "triangle-right")
    figure.add_scatter(
        x=np.clip(ends, *view),
        y=np.repeat(places, 3),
        mode="lines+markers",
        line={"color": colour, "width": 4},
        marker={
            "symbol": np.where(np.isinf(ends), arrows, "line-ns").tolist(),
            "size": 11,
            "color": colour,
            "line": {"color": colour, "width": 3},
        },
        hoverinfo="skip",
        **axes,
    )
    figure.add_scatter(
        x=numbers[:, 0],
        y=places,
        mode="markers",
        marker={"color": colour, "size": 12, "symbol": "diamond"},
        hovertext=hover.tolist(),
        hoverinfo="text",
        **axes,
    )


def _label(key: Key) -> str:
    name = key.name
    return plot_text(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…")
