"""The rows and the fitted line of a regression on one predictor."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from moonboot_lib._support.arrays import Floats
from moonboot_lib._support.formatting import percent
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.methods.intervals import Replicates, interval
from moonboot_lib.plots.data import MOST_POINTS
from moonboot_lib.plots.marks import add_note
from moonboot_lib.plots.theme import PALETTE, SYMBOLS, faded, new_figure, plot_text
from moonboot_lib.result import Result
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics.catalogue.regression import INTERCEPT
from moonboot_lib.statistics.linear_model import LinearFit

_PLACES_ON_THE_LINE = 25

Samples = Mapping[Hashable, Sample] | None
"""Each group's rows, for results that do not keep them. Without groups, the key is None."""


class _Line(NamedTuple):
    group: str
    sample: Sample
    fit: LinearFit
    intercept: Result
    slope: Result


def has_line(table: Estimates, samples: Samples = None) -> bool:
    """Whether it is a regression on one column of numbers, in few enough groups to tell apart."""
    return 0 < len(list(_lines(table, samples))) <= len(PALETTE)


def line_figure(table: Estimates, samples: Samples = None) -> go.Figure:
    """For a table that `has_line`. Each group has its own colour."""
    lines = list(_lines(table, samples))
    outcome, predictor = lines[0].sample.names
    figure, total = new_figure(predictor, outcome, height=340), sum(line.sample.n for line in lines)
    for line, colour, symbol in zip(lines, PALETTE, SYMBOLS, strict=False):
        columns, n = line.sample.columns, line.sample.n
        if total > MOST_POINTS:
            shown = np.random.default_rng(0).choice(n, -(-n * MOST_POINTS // total), replace=False)
            columns = columns[:, shown]
        figure.add_scatter(
            x=columns[1],
            y=columns[0],
            mode="markers",
            marker={
                "color": faded(colour, 0.45),
                "size": 4 if total > 400 else 6,
                "symbol": symbol,
            },
            hovertemplate="%{x}, %{y}<extra></extra>",
            legendgroup=colour,
            showlegend=False,
        )
    for line, colour in zip(lines, PALETTE, strict=False):
        _add_line(figure, line, colour, is_named=len(lines) > 1)
    if total > MOST_POINTS:
        add_note(figure, f"About {MOST_POINTS:,} of {total:,} rows, drawn at random")
    return figure


def line_caption(table: Estimates, samples: Samples = None) -> str:
    first, *others = _lines(table, samples)
    outcome, predictor = first.sample.names
    what = {None: "mean", 0.5: "median"}.get(first.fit.p) or f"{first.fit.p:g} quantile"
    subject = "Each group's line" if others else "The line"
    caption = f"Each dot is one row. {subject} estimates the {what} of {outcome} by {predictor}"
    if all(_band(line, np.zeros(1)) is None for line in (first, *others)):
        return f"{caption}."
    level = percent(table.settings.confidence_level)
    return f"{caption}, and the band is its {level} interval at each point by itself."


def _lines(table: Estimates, samples: Samples) -> Iterator[_Line]:
    for key, slope in table.results.items():
        fit = getattr(slope.statistic.function, "of_all", None)
        intercept = table.results.get(Key(key.group, INTERCEPT))
        sample = slope.problem.sample if slope.problem else (samples or {}).get(key.group)
        if not (isinstance(fit, LinearFit) and intercept and sample):
            continue
        is_one_number = len(slope.column_names) == 2 and [each.code for each in fit.predictors] == [
            None
        ]
        if is_one_number and slope is not intercept:
            yield _Line(Key(key.group).name, sample, fit, intercept, slope)


def _add_line(figure: go.Figure, line: _Line, colour: str, *, is_named: bool) -> None:
    predictor = line.sample.columns[1]
    x = np.linspace(predictor.min(), predictor.max(), _PLACES_ON_THE_LINE)
    if (band := _band(line, x)) is not None:
        figure.add_scatter(
            x=np.concatenate([x, x[::-1]]),
            y=np.concatenate([band[:, 0], band[::-1, 1]]),
            mode="none",
            fill="toself",
            fillcolor=faded(colour, 0.2),
            hoverinfo="skip",
            legendgroup=colour,
            showlegend=False,
        )
    figure.add_scatter(
        x=x,
        y=line.intercept.estimate + line.slope.estimate * x,
        mode="lines",
        line={"color": colour, "width": 2},
        name=plot_text(line.group),
        hovertemplate="%{x}, %{y}<extra></extra>",
        legendgroup=colour,
        showlegend=is_named,
    )


def _band(line: _Line, x: Floats) -> Floats | None:
    """The line's height at x is the intercept for a predictor that is measured from x."""
    first, slope = line.intercept, line.slope
    if first.m == slope.m:  # else their replicates come from different subsamples
        heights = (
            Replicates(
                first.estimate + each * slope.estimate,
                first.boot.t + each * slope.boot.t,
                slope.m,
                slope.boot.n,
            )
            for each in x
        )
        level = slope.settings.confidence_level
        with suppress(InputError):
            return np.array([interval(slope.interval, h, slope.scaling, level) for h in heights])
    return None
