"""Columns that name things rather than measure them, and what they say about the design."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from moonboot_lib._support import Floats, Rows, Sizes, lazy
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import TableColumn
from moonboot_lib.sampling.data import Data, GivenColumn, Places
from moonboot_lib.sampling.designs.design import codes_of
from moonboot_lib.sampling.sample import Sample
from moonboot_lib.warning import AnalysisWarning, Fix

INDEPENDENT = Fix("The rows are independent", {"independent": True})

_USUAL_CLUSTERS = (
    "animal block cage center centre clinic cluster customer district doctor donor farm firm herd "
    "hospital household machine nest participant patient plot respondent school site station "
    "store student subject teacher team tree user village ward"
)
_PLURALS = {
    **{word: f"{word}s" for word in _USUAL_CLUSTERS.split()},
    **{word: f"{word}es" for word in ("batch", "class")},
    **{word: f"{word[:-1]}ies" for word in ("city", "colony", "company", "country", "family")},
    **{"child": "children", "mouse": "mice", "person": "people"},
}
_CLUSTER_NAME = re.compile(r"([a-z]+?)[\W_]*(?:id|no|nr|number|code|name)?")
_ID_NAME = re.compile(r"(?i:(^|[\W_])(id|index|row ?names?|nr|zip|code))$|[a-z]I[Dd]$")
_TIME_NAME = re.compile(r"(?i)(date|day|month|period|quarter|t|time|timestamp|week|year|yr)\b")
_DAY = pd.Timedelta(days=1)
_FEWEST_TIMES = 20
_MOST_TIMES = 3
_MOST_COLUMNS = 50
_MOST_CELLS = 10_000_000
_ROWS_TO_JUDGE_BY = 5000
_FEWEST_CLUSTERS = 10  # fewer labels describe kinds of rows, unless the name says otherwise
_FEWEST_NAMED_CLUSTERS = 5
_HARMFUL_DESIGN_EFFECT = 1.5  # a 95% interval then covers 0.89
_FALSE_ALARMS = 0.001


def plural_of(column: str) -> str | None:
    """What a column's name says that it marks, if that is a usual kind of cluster.

    >>> plural_of("SchoolID"), plural_of("family"), plural_of("school_size")
    ('schools', 'families', None)
    """
    name = _CLUSTER_NAME.fullmatch(column.lower())
    return name and (_PLURALS.get(name[0]) or _PLURALS.get(name[1]))


def is_named_as_a_unit(name: str) -> bool:
    return bool(plural_of(name) or _ID_NAME.search(name) or name.lower().endswith(("id", "code")))


def is_identifier(name: str, values: Floats) -> bool:
    """By its name, or as a numbering whose numbers lie far apart or come in blocks."""
    if _ID_NAME.search(name):
        return True
    if not _may_number_units(name, values := values[np.isfinite(values)]):
        return False
    if plural_of(name) is not None:
        return True
    distinct = np.unique(values.astype(np.int64))
    possible = np.ptp(distinct) // np.gcd.reduce(np.diff(distinct)) + 1
    return bool(len(distinct) < possible / 4 or np.count_nonzero(np.diff(values)) < len(distinct))


def _may_number_units(name: str, values: Floats) -> bool:
    """Whole numbers that are no measurement, which has a range of common values and rare ones.

    How many rows a school has is unrelated to its number. Not so for years of school.
    """
    if not len(values) or (values[:_ROWS_TO_JUDGE_BY] % 1).any() or np.abs(values).max() >= 2**63:
        return False
    counts = np.unique(values, return_counts=True)[1]
    if len(counts) < _fewest(name):
        return plural_of(name) is not None
    sizes = np.log(counts)
    fifths = np.array([part.mean() for part in np.array_split(sizes, 5)])
    if np.ptp(fifths) > np.log(3) and fifths.var() > sizes.var() / 3:
        return False
    if is_named_as_a_unit(name):
        return True
    in_blocks = np.count_nonzero(np.diff(values)) < len(counts)
    return bool((counts == 1).mean() <= 0.05 and (in_blocks or sizes.std() < 0.6))


class Candidate(NamedTuple):
    """A column that may mark clusters."""

    name: str
    codes: Rows
    may_be_measured: bool
    """Whole numbers, which might be an age as well as a clinic."""


class _Times(NamedTuple):
    """A column or an index that may order a series."""

    name: str
    numbers: Floats
    are_dates: bool
    setting: str | bool | GivenColumn
    """What the option `time` would have to be."""


@dataclass(frozen=True, eq=False)
class DesignHints:
    """What the columns that are not in use suggest about how a table's rows were collected."""

    data: Data
    in_use: Collection[str]
    strata: pd.Series | None
    is_weighted: bool

    def added_to(self, sample: Sample, places: Places) -> Sample:
        """For a sample of the rows at these places."""
        asked = tuple(self._possible_clusters(places, sample.columns))
        designs = [warning.fixes[0] for warning in asked]
        times = None
        if self.strata is None and not self.is_weighted:  # neither goes with a series
            if found := self._times_at(places):
                times = found.name, found.numbers[places]
                label = f"Treat the rows as a series in '{found.name}'"
                designs.append(Fix(label, {"time": found.setting}))
            elif len(self.data.names) == 1:
                designs.append(Fix("Treat the rows as a series in time", {"time": True}))
        warnings = (*sample.warnings, *asked)
        return replace(sample, warnings=warnings, possible_designs=tuple(designs), times=times)

    @lazy
    def candidates(self) -> list[Candidate]:
        data = self.data
        most = min(_MOST_COLUMNS, max(_MOST_CELLS // data.n, 3))
        others = sorted((n for n in data.names if n not in self.in_use), key=_fewest)
        found = list(filter(None, (_candidate(data.column(name)) for name in others[:most])))
        return [
            each
            for each in found
            if not (each.may_be_measured and any(_describes(each, other) for other in found))
        ]

    def _possible_clusters(self, places: Places, columns: Floats) -> Iterator[AnalysisWarning]:
        """Asks about the column whose groups would do the most harm."""
        if not self.candidates:
            return
        if self.strata is not None:  # clusters show within the strata
            codes = codes_of(self.strata.iloc[places])
            means = np.array([np.bincount(codes, each) for each in columns]) / np.bincount(codes)
            columns = columns - means[:, codes]
        ranks = [np.asarray(pd.Series(column).rank(), np.float64) for column in columns]
        found = [
            (*_effect(candidate, candidate.codes[places], values), candidate.name)
            for candidate in self.candidates
            for values in ranks
        ]
        effect, chance, share, count, name = max(
            found, key=lambda each: (each[1] < _FALSE_ALARMS / len(found), each[0])
        )
        if effect > _HARMFUL_DESIGN_EFFECT and chance < _FALSE_ALARMS / len(found):
            yield AnalysisWarning(
                "possible_clusters",
                f"Does '{name}' mark clusters? Its {count:,} groups explain {share:.0%} of the "
                "variation. If whole groups were sampled, or the same ones measured repeatedly, "
                f"the interval should be about {effect**0.5:.1f} times as long: say that the rows "
                "were collected in clusters. If each row was sampled by itself, it is right as it "
                "is.",
                (Fix(f"Treat '{name}' as clusters", {"cluster": name}), INDEPENDENT),
                "question",
            )

    def _times_at(self, places: Places) -> _Times | None:
        """Three years for three hundred rows are groups rather than times."""
        for found in self._times:
            times = found.numbers[places]
            distinct, is_sorted = len(pd.unique(times)), bool((np.diff(times) >= 0).all())
            are_many = distinct >= _FEWEST_TIMES and (found.are_dates or is_sorted)
            if are_many or 2 * distinct >= len(times):
                return found
        return None

    @lazy
    def _times(self) -> list[_Times]:
        """Dates first."""
        data = self.data
        found: list[_Times] = []
        names = data.names[:_MOST_COLUMNS] if len(data.names) > 1 else ()
        columns = [data.column(name) for name in names]
        for column in (*columns, *data.index_columns()):
            with suppress(InputError):  # dates that cannot be put in order
                if are_dates := column.holds_dates and len(found) < _MOST_TIMES:
                    times, _ = column.as_times
                    numbers = np.asarray((times - times.min()) / _DAY, float)
                elif _counts_time(column):
                    numbers = column.numbers
                else:
                    continue
                setting = column.name if column in columns else _order_of(column, numbers)
                found.append(_Times(column.name, numbers, are_dates, setting))
        return sorted(found, key=lambda each: not each.are_dates)


def _order_of(index: TableColumn, numbers: Floats) -> bool | GivenColumn:
    """An index has no name that an option could give. True says that the rows are in order."""
    return True if (np.diff(numbers) >= 0).all() else GivenColumn.of(pd.Index(index.cells))


def _counts_time(column: TableColumn) -> bool:
    """Numbers with the name of a time, in order or evenly spaced. Durations are neither."""
    if not (column.is_numeric and _TIME_NAME.match(column.name)):
        return False
    numbers = column.numbers[np.isfinite(column.numbers)]
    if len(steps := np.diff(np.unique(numbers))) == 0:
        return False
    return bool((np.diff(numbers) >= 0).all() or np.mean(steps < 1.5 * steps.min()) > 0.9)


def _candidate(column: TableColumn) -> Candidate | None:
    """Labels and identifiers, but no measurement."""
    name = column.name
    is_bare = column.is_numeric and not (column.holds_labels or _ID_NAME.search(name))
    if is_bare and is_named_as_a_unit(name) and column.written:  # such as plots 1.1 to 2.20
        is_bare = not column.written.tells_more_apart
    if is_bare:
        values = column.numbers[np.isfinite(column.numbers)]
        if _TIME_NAME.match(name) or not _may_number_units(name, values):
            return None
    try:
        codes = column.places.astype(np.int32)
    except InputError:  # such as lists
        return None
    if not _fewest(name) <= codes.max() + 1 < len(codes):
        return None
    return Candidate(name, codes, may_be_measured=is_bare and not is_named_as_a_unit(name))


def _describes(coarse: Candidate, fine: Candidate) -> bool:
    """Whether it is the same throughout each of the other's groups, as a class's size is."""
    seen = np.full(fine.codes.max() + 2, -1)
    seen[fine.codes] = coarse.codes
    return bool(coarse.codes.max() < fine.codes.max() and (seen[fine.codes] == coarse.codes).all())


def _fewest(name: str) -> int:
    return _FEWEST_NAMED_CLUSTERS if is_named_as_a_unit(name) else _FEWEST_CLUSTERS


def _effect(candidate: Candidate, codes: Rows, values: Floats) -> tuple[float, float, float, int]:
    """By analysis of variance: the design effect, its p-value, the groups' share and number."""
    codes, values = codes[codes >= 0], values[codes >= 0]
    counts = np.bincount(codes)
    sizes, n = counts[counts > 0], len(codes)
    count, nothing = len(sizes), (1.0, 1.0, 0.0, 0)
    if not _fewest(candidate.name) <= count < n or np.ptp(values) == 0:
        return nothing
    centred = values - values.mean()
    means = np.bincount(codes, centred)[counts > 0] / sizes
    explained, total = float((sizes * means**2).sum()), float((centred**2).sum())
    if candidate.may_be_measured and _is_smooth(means, sizes):
        return nothing
    between, within = explained / (count - 1), max(total - explained, 1e-12 * total) / (n - count)
    weighted_size = float((sizes.astype(float) ** 2).sum() / n)
    share = (between - within) / (between + ((n - weighted_size) / (count - 1) - 1) * within)
    chance = float(fdtrc(count - 1, n - count, between / within))
    return 1 + (weighted_size - 1) * share, chance, share, count


def _is_smooth(means: Floats, sizes: Sizes) -> bool:
    """Rows of neighbouring ages are alike; those of clinics with neighbouring numbers are not."""
    weighted = means * np.sqrt(sizes)
    return bool((weighted[1:] * weighted[:-1]).sum() > 0.3 * (weighted * weighted).sum())
