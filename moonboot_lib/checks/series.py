"""Checks on a series: a trend, a season, dependence that outlasts a run, and too few spells."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import stdtr

from moonboot_lib._support import Floats
from moonboot_lib.checks.evidence import Evidence
from moonboot_lib.methods.intervals.spells import SPELLS, TailSpells
from moonboot_lib.warning import AnalysisWarning, Fix

_FALSE_ALARMS = 0.005
_SMALLEST_SHARE = 0.1  # of the variance; a weaker trend or season does not matter
_LARGEST_DEFICIT = 0.27  # of the variance; the interval then still covers about 0.93
_FEWEST_ROWS, _FEWEST_FOR_A_PATTERN = 50, 12
_WAVES = 8
_SPELLS_FOR_A_QUANTILE, _SPELLS_FOR_A_TAIL_MEAN = 10, 16


def patterns(seen: Evidence) -> Iterator[AnalysisWarning]:
    """In each column, and then in what the statistic makes of them."""
    sample = seen.sample
    if sample.n < _FEWEST_ROWS:
        yield AnalysisWarning(
            "small_sample",
            f"{sample.n} rows are too few to learn how a series depends on its past; that takes at "
            f"least {_FEWEST_ROWS}. Treat the interval as a rough guide.",
        )
    if sample.n < _FEWEST_FOR_A_PATTERN:
        return
    found: list[AnalysisWarning] = []
    for column, name in zip(sample.columns, sample.names, strict=True):
        values = _tamed(column)
        found += list(_drift(values, name)) or _long_dependence(seen, values, f"Rows of '{name}'")
    yield from found
    if not found and (influence := seen.problem.influence_values) is not None:
        what = f"The rows' contributions to {seen.statistic.phrase}"
        yield from _long_dependence(seen, _tamed(influence), what)


def _drift(values: Floats, name: str) -> Iterator[AnalysisWarning]:
    if not values.any():
        return
    line = np.linspace(-1, 1, len(values))
    slope = float((values * line).sum() / (line * line).sum())
    rest = values - slope * line
    if _is_trend(values, rest):
        yield AnalysisWarning(
            "trend",
            f"'{name}' {'rises' if slope > 0 else 'falls'} over time, gradually or in a step. The "
            "interval assumes that the series behaves alike throughout; otherwise there is no one "
            "true value for it to hold. Analyse the changes from row to row, or a stretch without "
            "a trend.",
        )
    elif period := _season(rest):
        yield AnalysisWarning(
            "season",
            f"'{name}' repeats a pattern about every {period:.3g} rows. Runs that cut through it "
            "distort the interval. Subtract each season's average first, or analyse one value for "
            "each whole cycle.",
        )


def _long_dependence(seen: Evidence, values: Floats, what: str) -> list[AnalysisWarning]:
    m, n = seen.boot.m, seen.sample.n
    if (reach := _reach(values, m)) <= _LARGEST_DEFICIT * m:
        return []
    # The spells interval sees the whole series at once, in waves of about this length.
    if seen.plan.interval == SPELLS.name:
        is_allowed_for = reach <= _LARGEST_DEFICIT * n / _WAVES
        outlook = "allows for that" if is_allowed_for else "is probably too short for that"
        message = f"{what} stay alike for about {reach:,.0f} rows. The interval {outlook}."
        return [
            AnalysisWarning("long_dependence", message, (), "note" if is_allowed_for else "doubt")
        ]
    longer = min(math.ceil(reach / _LARGEST_DEFICIT), 2 * m)
    return [
        AnalysisWarning(
            "long_dependence",
            f"{what} stay alike for too long for runs of {m:,} rows, so the interval is probably "
            "too short. "
            + ("Longer runs help." if longer <= n // 4 else "Only a longer series helps."),
            (Fix(f"Use runs of {longer:,} rows", {"m": longer}),) if longer <= n // 4 else (),
        )
    ]


def few_spells(seen: Evidence) -> Iterator[AnalysisWarning]:
    """A series must visit a tail many times over to show how far out it goes."""
    for spells in seen.problem.spells:
        needed = (
            _SPELLS_FOR_A_TAIL_MEAN if isinstance(spells, TailSpells) else _SPELLS_FOR_A_QUANTILE
        )
        if spells.count < needed:
            beyond = len(spells.ordered) * min(spells.p, 1 - spells.p)
            yield AnalysisWarning(
                "few_spells",
                f"The series has too few spells beyond its {spells.p:g} quantile. The "
                f"{beyond:,.0f} rows there are worth about {math.floor(10 * spells.count) / 10:g} "
                f"independent ones, and it takes {needed} to be sure of the interval. It may be "
                "too short, as the series may not have shown its wildest spells. Use a longer "
                "series, or a quantile nearer the middle.",
            )


def _tamed(column: Floats) -> Floats:
    """Centred, with the outer 2% pulled in: an outlier neither causes a pattern nor hides it."""
    edge = len(column) // 50
    low, high = np.partition(column, [edge, -1 - edge])[[edge, -1 - edge]]
    values = (np.clip(column, low, high) - low) / ((high - low) or 1)
    return np.asarray(values - values.mean())


def _lag_one(values: Floats) -> float:
    return float((values[1:] * values[:-1]).sum() / ((values * values).sum() or 1))


def _is_trend(values: Floats, rest: Floats) -> bool:
    """A straight line through the means of ten stretches, which are nearly independent."""
    if (rest * rest).sum() > (1 - _SMALLEST_SHARE) * (values * values).sum():
        return False
    means = np.array([part.mean() for part in np.array_split(values, 10)])
    explained = min(float(np.corrcoef(means, np.arange(10))[0, 1]) ** 2, 1 - 1e-12)
    return bool(2 * stdtr(8, -math.sqrt(8 * explained / (1 - explained))) < _FALSE_ALARMS)


def _season(values: Floats) -> float | None:
    """The period of a peak in the spectrum that stands far above its neighbours, if one does."""
    n, around = len(values), 12
    power = np.abs(np.fft.rfft(values)[1:]) ** 2
    peak = int(power.argmax())
    if peak < 3 or power[max(peak - 1, 0) : peak + 2].sum() <= _SMALLEST_SHARE * power.sum():
        return None
    # Dividing by the spectrum of an AR(1) series levels the slope that neighbours would lie on.
    rho = _lag_one(values)
    power *= 1 + rho * rho - 2 * rho * np.cos(2 * np.pi * np.arange(1, len(power) + 1) / n)
    others = np.r_[power[max(peak - around, 0) : peak - 1], power[peak + 2 : peak + around + 1]]
    if not len(others):
        return None
    # Ordinates are exponential, so the ratio to a mean of k others exceeds r with (1 + r/k)^−k.
    chance = (others.sum() / (others.sum() + power[peak])) ** len(others)
    return n / (peak + 1) if chance * len(power) < _FALSE_ALARMS else None


def _reach(values: Floats, m: int) -> float:
    """Runs of m rows miss a share reach / m of the variance, if the series is like an AR(1).

    Means of a few rows stand in for the rows, so that noise does not hide a slow drift.
    """
    width = max(m // 8, 1)
    means = values[: len(values) // width * width].reshape(-1, width).mean(axis=1)
    rho = min(max(_lag_one(means - means.mean()), 0.0), 0.999)
    return width * 2 * rho / (1 - rho * rho)
