"""A table of estimates, as intervals one below the other."""

from collections.abc import Hashable, Iterable, Mapping

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support import Floats
from moonboot_lib._support.formatting import finite_span, format_dates, printed
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.plots import marks
from moonboot_lib.plots.data import is_location
from moonboot_lib.plots.intervals import axis_title
from moonboot_lib.plots.theme import BLUE, GREY, ORANGE, Chart, faded, new_figure, plot_text
from moonboot_lib.sampling.sample import Sample

Samples = Mapping[Hashable, Sample]
"""Each group's rows, for results that do not keep them. Without groups, the key is None."""

_LONGEST_LABEL = 32
_MOST_ROOMY, _MOST_WITH_DOTS, _MOST_ROWS, _MOST_DOTS = 16, 30, 200, 3000
_THINNEST = 0.02
"""The share of an axis below which a bar cannot be read."""
_MARGINS, _GAP = 90, 80  # in pixels
_MILLISECONDS_A_DAY = 86_400_000


def samples_of(table: Estimates) -> Samples:
    return {key.group: row.problem.sample for key, row in table.results.items() if row.problem}


def forest_chart(table: Estimates, samples: Samples | None = None) -> Chart:
    """Contrasts have a panel of their own, as a difference is no place among the values."""
    outputs = {name: at for at, name in enumerate(dict.fromkeys(k.output for k in table.answers))}
    keys = sorted(table.answers, key=lambda key: outputs[key.output])[:_MOST_ROWS]
    line, dots = _line(table), _dots(table, samples or samples_of(table))
    scales = _scales(table, keys, line)
    figure = _panel(table, keys, {} if table.contrasts else dots, line, scales)
    caption = "Each diamond is an estimate, with its interval."
    if table.contrasts and not table.has_outputs and len(table.results) <= _MOST_WITH_DOTS:
        figure = _stacked(_panel(table, list(table.results), dots), figure)
        own = "mean" if table.kind == "function" else "own estimate"
        caption += f" Above is each group's {own}, and below are the groups compared."
    if missing := len(table.refused) + len(table.answers) - len(keys):
        why = "are not drawn" if len(table.answers) > len(keys) else "could not be analysed"
        marks.add_note(figure, f"{missing:,} more {why}", above=True)

    if dots:
        are_all = all(len(values) == table.results[key].n for key, values in dots.items())
        rows = "rows" if table.settings.weights is None else "rows, without their weights"
        caption += f" The grey dots are {'' if are_all else 'some of '}the groups' {rows}."
    if scales is not None:
        caption += " The outputs differ too much in size to share a scale."
    if table.best is not None:
        caption += f" The orange groups could be the {table.question.best}."
    if line is not None:
        unit = _date_unit(table, keys)
        value = format_dates(line, line, line, unit).estimate if unit else f"{line:g}"
        caption += f" Where a bar misses the dotted line, the data speak against {value}."
    elif table.by and not table.contrasts and table.best is None:
        caption += " Two groups can differ even if their bars overlap: compare them to find out."
    return Chart(figure, "The estimates", caption)


def _line(table: Estimates) -> float | None:
    """The null value, or else the one that stands for no difference."""
    if table.question.null is not None:
        return table.question.null
    if table.contrasts:
        return {"difference": 0.0, "ratio": 1.0}.get(table.kind)
    # For coefficients 0 is of interest, but not where it is the end of the range.
    statistics = (row.statistic for row in table.results.values())
    spans_zero = all(each.bounds[0] < 0 and not each.is_python for each in statistics)
    return 0.0 if table.has_outputs and spans_zero else None


def _dots(table: Estimates, samples: Samples) -> dict[Key, Floats]:
    """The groups' rows, where the statistic is a place among them."""
    results, first = table.results, table.first
    if table.has_outputs or len(results) > _MOST_WITH_DOTS or len(first.column_names) != 1:
        return {}
    if not is_location(first.statistic) or any(key.group not in samples for key in results):
        return {}
    values = {key: samples[key.group].columns[0] for key in results}
    if all(np.isin(each, (0, 1)).all() for each in values.values()):
        return {}
    rng, most = np.random.default_rng(0), min(_MOST_DOTS // len(results), 400)
    return {k: rng.choice(v, min(len(v), most), replace=False) for k, v in values.items()}


def _numbers(table: Estimates, keys: list[Key]) -> Floats:
    """The estimate, the low and the high end of each row."""
    rows = table.rows
    return np.array([(rows[key].estimate, *rows[key].confidence_interval) for key in keys], float)


def _scales(table: Estimates, keys: list[Key], line: float | None) -> Floats | None:
    """What to divide each row by, where the outputs cannot share an axis."""
    spans = np.array([finite_span(*each) for each in _numbers(table, keys)])
    reach = np.ptp(spans if line is None else np.append(spans, line))
    outputs = np.array([key.output for key in keys])
    if len(set(outputs)) == 1 or np.ptp(spans, axis=1).min() >= _THINNEST * reach:
        return None
    distances = np.abs(spans - (line or 0))
    return np.array([[distances[outputs == output].max() or 1] for output in outputs])


def _date_unit(table: Estimates, keys: list[Key]) -> str | None:
    return table.first.statistic.date_unit if keys[0] in table.results else None


def _title(table: Estimates, key: Key) -> str:
    if pair := table.contrasts.get(key):
        return pair.joint.statistic.label if pair.joint and pair.kind == "function" else pair.kind
    if table.has_outputs:
        return "estimate"
    return table.first.statistic.label if table.question.across else axis_title(table.first)


def _panel(
    table: Estimates,
    keys: list[Key],
    dots: dict[Key, Floats],
    line: float | None = None,
    scales: Floats | None = None,
) -> go.Figure:
    """These rows on one axis."""
    is_roomy = len(keys) <= _MOST_ROOMY
    height = len(keys) * (44 if is_roomy else 24) + _MARGINS
    figure, numbers = new_figure(_title(table, keys[0]), height=height), _numbers(table, keys)
    included = [] if line is None else [line]
    if scales is not None:
        numbers, included = (numbers - (line or 0)) / scales, [0.0]
        figure.update_xaxes(title_text="each output on a scale of its own")
    elif _date_unit(table, keys):
        numbers *= _MILLISECONDS_A_DAY
        included = [day * _MILLISECONDS_A_DAY for day in included]
        figure.update_xaxes(type="date")
    if line is not None:
        marks.add_rule(figure, "x", included[0], "", GREY, "dot")
    view = _view([end for each in numbers for end in finite_span(*each)] + included, dots.values())
    reach = view[0] - 0.02 * np.ptp(view), view[1] + 0.02 * np.ptp(view)  # with room for arrows
    figure.update_xaxes(range=reach, showticklabels=scales is None, showgrid=scales is None)

    names = [plot_text(table.in_words(key).name, _LONGEST_LABEL) for key in keys]
    for place, values in enumerate(dots.values()):
        y = place + 0.26 + np.random.default_rng(place).uniform(-0.11, 0.11, len(values))
        size, text = 5 if len(values) < 100 else 3.5, f"{names[place]}: %{{x}}"
        marks.add_points(figure, values, y, faded(GREY, 0.55), size=size, hover=text)
    if beyond := sum(((x < reach[0]) | (x > reach[1])).sum() for x in dots.values()):
        note = f"Too far out to show: {beyond:,} of the dots"
        marks.add_note(figure, note, above=not table.refused)

    rows = table.rows
    rounded = (printed(rows[key], table.question.null) for key in keys)
    texts = [(name, f"{x.estimate} ({x.interval})") for name, x in zip(names, rounded, strict=True)]
    best = table.best.candidates if table.best else ()
    is_best = np.array([key.against is None and key.group in best for key in keys])
    for colour, places in ((BLUE, np.flatnonzero(~is_best)), (ORANGE, np.flatnonzero(is_best))):
        if len(places):
            marks.add_bar_with_ends(figure, numbers[places, 1:], places, view, colour)
            marks.add_points(figure, numbers[places, 0], places, colour, size=12, symbol="diamond")
            hover = [": ".join(texts[place]) for place in places]
            figure.data[-1].update(hovertext=hover, hoverinfo="text")
    labels = [f"<b>{name}</b><br>{text}" for name, text in texts] if is_roomy else names
    return figure.update_yaxes(marks.rows_axis(labels))


def _view(shown: list[float], dots: Iterable[Floats]) -> tuple[float, float]:
    """All of the bars, and the dots but for those so far out that they would squeeze the rest."""
    everything = shown
    for values in dots:
        first, third = np.quantile(values, [0.25, 0.75])
        near = values[np.abs(values - (first + third) / 2) <= 3.5 * (third - first)]
        shown = [*shown, near.min(initial=first), near.max(initial=third)]
        everything = [*everything, values.min(), values.max()]
    if np.ptp(everything) <= 1.5 * np.ptp(shown):
        shown = everything
    margin = 0.04 * (np.ptp(shown) or 1)
    return float(min(shown) - margin), float(max(shown) + margin)


def _stacked(upper: go.Figure, lower: go.Figure) -> go.Figure:
    above, below = upper.layout.height - _MARGINS, lower.layout.height - _MARGINS
    both = above + _GAP + below
    upper.add_traces(lower.update_traces(xaxis="x2", yaxis="y2").data)
    return upper.update_layout(
        height=both + _MARGINS,
        shapes=lower.update_shapes(xref="x2", yref="y2 domain").layout.shapes,
        yaxis_domain=[1 - above / both, 1],
        xaxis2=lower.layout.xaxis.update(anchor="y2"),
        yaxis2=lower.layout.yaxis.update(anchor="x2", domain=[0, below / both]),
    )
