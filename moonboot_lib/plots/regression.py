"""The rows and the fitted line of a regression on one predictor."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib._support.formatting import percent
from moonboot_lib.errors import InputError
from moonboot_lib.estimates import Estimates, Key
from moonboot_lib.methods.intervals import Replicates, interval
from moonboot_lib.plots.data import MOST_POINTS
from moonboot_lib.plots.forest import Samples, samples_of
from moonboot_lib.plots.marks import add_area, add_line, add_note, add_points
from moonboot_lib.plots.theme import PALETTE, SYMBOLS, Chart, faded, new_figure, plot_text
from moonboot_lib.result import Result
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.statistics.catalogue.regression import INTERCEPT
from moonboot_lib.statistics.linear_model import LinearFit

_PLACES_ON_THE_LINE = 25
_HOVER = "%{x}, %{y}"


class _Line(NamedTuple):
    group: str
    sample: Sample
    quantile: float | None
    intercept: Result
    slope: Result


def line_chart(table: Estimates, samples: Samples | None = None) -> Chart | None:
    """Only for a regression on one column of numbers, in few enough groups to tell apart."""
    lines = list(_lines(table, samples or samples_of(table)))
    if not 0 < len(lines) <= len(PALETTE):
        return None
    outcome, predictor = lines[0].sample.names
    figure, total = new_figure(predictor, outcome, height=340), sum(line.sample.n for line in lines)
    for line, colour, symbol in zip(lines, PALETTE, SYMBOLS, strict=False):
        (y, x), n = line.sample.columns, line.sample.n
        if total > MOST_POINTS:
            rows = np.random.default_rng(0).choice(n, -(-n * MOST_POINTS // total), replace=False)
            x, y = x[rows], y[rows]
        pale, size = faded(colour, 0.45), 4 if total > 400 else 6
        add_points(figure, x, y, pale, size=size, symbol=symbol, hover=_HOVER, legendgroup=colour)
    if total > MOST_POINTS:
        add_note(figure, f"About {MOST_POINTS:,} of {total:,} rows, drawn at random")
    ending = "."
    for line, colour in zip(lines, PALETTE, strict=False):
        values = line.sample.columns[1]
        x = np.linspace(values.min(), values.max(), _PLACES_ON_THE_LINE)
        if (band := _band(line.intercept, line.slope, x)) is not None:
            add_area(figure, x, band, faded(colour, 0.2), legendgroup=colour)
            level = percent(table.settings.confidence_level)
            ending = f", and the band is its {level} interval at each point by itself."
        y = line.intercept.estimate + line.slope.estimate * x
        name = plot_text(line.group) if len(lines) > 1 else ""
        add_line(figure, x, y, colour, name, hover=_HOVER, legendgroup=colour)
    p, subject = lines[0].quantile, "Each group's line" if len(lines) > 1 else "The line"
    what = {None: "mean", 0.5: "median"}.get(p) or f"{p:g} quantile"
    caption = f"Each dot is one row. {subject} estimates the {what} of {outcome} by {predictor}"
    return Chart(figure, "The fitted line", caption + ending)


def _lines(table: Estimates, samples: Samples) -> Iterator[_Line]:
    for key, slope in table.results.items():
        fit = getattr(slope.statistic.function, "of_all", None)
        if not isinstance(fit, LinearFit) or key.output == INTERCEPT:
            continue
        intercept, sample = table.results.get(Key(key.group, INTERCEPT)), samples.get(key.group)
        is_one_number = [each.code for each in fit.predictors] == [None]
        if intercept and sample and is_one_number and len(slope.column_names) == 2:
            yield _Line(Key(key.group).name, sample, fit.p, intercept, slope)


def _band(intercept: Result, slope: Result, places: Floats) -> Floats | None:
    """The line's height at x is the intercept for a predictor that is measured from x."""
    if intercept.m != slope.m:  # then their replicates come from different subsamples
        return None
    a, b, level = intercept.boot, slope.boot, slope.settings.confidence_level
    heights = (Replicates(a.t0 + x * b.t0, a.t + x * b.t, slope.m, b.n) for x in places)
    try:
        return np.array([interval(slope.interval, each, slope.scaling, level) for each in heights])
    except InputError:
        return None
