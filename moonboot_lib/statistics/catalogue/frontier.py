"""Efficiency scores by data envelopment analysis (DEA) and by the free disposal hull (FDH).

Each row is a unit, and each unit's score is one output of the statistic. A replicate scores every
unit of the whole sample against the frontier of one subsample.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support import Floats, Rows
from moonboot_lib._support.formatting import counted
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.kernels.envelopment import (
    WIDEST_SPAN,
    Technology,
    peer_weights,
    subsample_scores,
)
from moonboot_lib.statistics.kernels.evaluators import Evaluator, OneOutput, looping, on_samples
from moonboot_lib.statistics.model import Model, ModelKind, Option, Side
from moonboot_lib.statistics.statistic import Statistic, needs_rows, usual_size
from moonboot_lib.warning import AnalysisWarning, Fix

if TYPE_CHECKING:
    from moonboot_lib.checks import Evidence
    from moonboot_lib.result import Result
    from moonboot_lib.sampling.sample import Sample

EFFICIENCY = "How efficient is each unit?"
INTERVAL = "frontier"
MOST_UNITS = 5_000

_UNITS_NAMED = 5
_FEWEST_UNITS = 15
_SHARE_HELD_UP = 0.1  # of the other units
_FEWEST_HELD_UP = 8
_LARGE_RISE = 1.3  # in their scores, once a unit is left out

_Results = Mapping[str, "Result"]
_Findings = Iterator[AnalysisWarning]


@dataclass(frozen=True, eq=False)
class Frontier:
    """The units in the sample's order. `table` is shaped (units, outputs and then inputs)."""

    technology: Technology
    sample: "Sample"
    table: Floats
    names: tuple[str, ...]
    """No two are the same."""
    peer_rows: Rows
    peer_weights: Floats

    @property
    def word(self) -> str:
        """What stands before a name: without labels, that is a row's or a line's number."""
        return "unit" if self.sample.labels else self.sample.row_word or "row"

    def peers(self, place: int) -> dict[int, float]:
        """The units that this one is measured against, with their weights, the largest first."""
        rows, weights = self.peer_rows[place], self.peer_weights[place]
        return {int(rows[i]): float(weights[i]) for i in np.argsort(-weights) if weights[i] > 0}

    def scores(self, units: Floats, against: Rows) -> Floats:
        """Of any units, against some of the rows. NaN for a unit with no peer among them."""
        rows, size = against.astype(np.int32)[np.newaxis], np.array([[len(against)]])
        return np.asarray(subsample_scores(self.technology, units, self.table, rows, size)[0, 0])

    def called(self, places: Sequence[int]) -> str:
        """The first few of these units, for a sentence: "unit Ash", "rows 3, 4 and 9"."""
        word = self.word + "s" * (len(places) > 1)
        names = [f"{self.names[place]:.60}" for place in places[:_UNITS_NAMED]]
        if len(places) > _UNITS_NAMED:
            names.append(f"{len(places) - _UNITS_NAMED:,} more")
        return f"{word} " + " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


@dataclass(frozen=True, eq=False)
class _Scorer:
    """The `function` and the `kernel` that score all units of a frontier, or the one at `place`."""

    frontier: Frontier
    place: int | None = None

    def __call__(self, *columns: Floats) -> Floats:
        return on_samples(self.kernel, *columns)

    def kernel(self, *columns: Floats) -> Evaluator:
        units = self.frontier.table if self.place is None else self.frontier.table[[self.place]]
        table = np.column_stack(columns)
        scores = looping(subsample_scores, self.frontier.technology, units, table)
        return scores if self.place is None else OneOutput(scores, 0)


def frontier_of(statistic: Statistic) -> Frontier | None:
    """The units behind a frontier's statistic, or behind one of its outputs."""
    return statistic.function.frontier if isinstance(statistic.function, _Scorer) else None


def shortfalls(score: float, replicates: Floats) -> Floats:
    """By what share of a unit's reach each subsample's frontier falls short: 1 without a peer."""
    return np.where(np.isnan(replicates), 1.0, np.maximum(1 - score / replicates, 0.0))


def bias_corrected(result: "Result") -> float:
    """The score against a frontier that is pushed out by the subsamples' mean shortfall.

    The interval's factor r/(1 − r) would overshoot here, as small samples approach the frontier
    faster than theory says.
    """
    shortfall = float(shortfalls(result.boot.t0, result.boot.t).mean())
    corrected = result.estimate / (1 + result.scaling.factor(result.m) * shortfall)
    return max(corrected, result.confidence_interval.low)


def _build(kind: str, model: Model) -> Statistic:
    technology = Technology(
        n_outputs=len(model.left),
        is_convex=kind == DEA.name,
        has_constant_returns=model.options.get("returns") == "constant",
        saves_inputs=model.options["orientation"] == "input",
    )
    rate, rate_reason = _rate(technology, len(model.right))
    statistic = Statistic(
        model.text,
        f"{kind.upper()} efficiency score",
        _explanation(technology),
        needs_rows,
        columns=len(model.left) + len(model.right),
        bounds=(0.0, 1.0),
        rate=rate,
        rate_reason=rate_reason,
        interval=INTERVAL,
        shrinkage_power=rate,
        size=partial(_size, technology),
        question=EFFICIENCY,
        suits_series=False,
        checks=(_small_m,),
        general_checks=False,
        checks_rate=False,
        checks_m=False,
        not_comparable="Efficiency scores cannot be compared by a test. The units of one frontier "
        "share its error, and each group's scores are measured against a frontier of its own.",
    )
    return replace(statistic, for_sample=partial(_with_units, statistic, technology))


def _with_units(statistic: Statistic, technology: Technology, sample: "Sample") -> Statistic:
    _check_sample(sample, technology)
    table = np.column_stack(list(sample.columns))
    frontier = Frontier(technology, sample, table, _names(sample), *peer_weights(technology, table))
    scorer = _Scorer(frontier)
    checks = _dominant_unit, _few_units, _no_spread, _no_peers
    whole = replace(
        statistic,
        function=scorer,
        kernel=scorer.kernel,
        work=4000 if technology.is_convex else 400,  # about four units are scored for each row
        table_checks=tuple(partial(check, frontier) for check in checks),
    )

    def output(place: int, name: str) -> Statistic:
        own = _Scorer(frontier, place)
        return whole.output(
            place,
            name,
            label=f"{statistic.label} of {frontier.called([place])}",
            function=own,
            kernel=own.kernel,
            work=100,
            extras=partial(_extras, frontier, place),
        )

    outputs = tuple(output(place, name) for place, name in enumerate(frontier.names))
    return replace(whole, outputs=outputs)


def _names(sample: "Sample") -> tuple[str, ...]:
    """A label that is missing, or that several units share, is told apart by the row."""
    rows = sample.row_names(np.arange(sample.n))
    names = list(rows)
    if sample.labels is not None:
        counts = Counter(sample.labels)
        for place, (label, row) in enumerate(zip(sample.labels, rows, strict=True)):
            where = f"{sample.row_word or 'row'} {row}"
            names[place] = where if not label else label + f" ({where})" * (counts[label] > 1)
    if len(set(names)) < len(names):  # a frame's index may repeat too
        names = [f"{name} #{place}" for place, name in enumerate(names, start=1)]
    return tuple(names)


def _extras(frontier: Frontier, place: int, result: "Result") -> dict[str, Any]:
    peers = frontier.peers(place)
    is_mix = frontier.technology.is_convex and place not in peers
    names = (frontier.names[peer] + f" ({weight:.3g})" * is_mix for peer, weight in peers.items())
    return {"bias_corrected": bias_corrected(result), "peers": ", ".join(names)}


def _rate(technology: Technology, n_inputs: int) -> tuple[float, str]:
    width = n_inputs + technology.n_outputs
    if not technology.is_convex:
        top, bottom, formula, method = 1, width, "1/(p + q)", "FDH"
    elif technology.has_constant_returns:
        top, bottom, formula, method = 2, width, "2/(p + q)", "DEA with constant returns"
    else:
        top, bottom, formula, method = 2, width + 1, "2/(p + q + 1)", "DEA with variable returns"
    return top / bottom, (
        f"Theory gives β = {formula} for {method}, which is {top}/{bottom} with "
        f"p = {counted(n_inputs, 'input')} and q = {counted(technology.n_outputs, 'output')}."
    )


def _size(technology: Technology, n: int) -> tuple[int, str]:
    """FDH cannot mix rows into a peer, so it needs more of them."""
    parts, share = (4, "a quarter") if technology.is_convex else (3, "a third")
    usual, reason = usual_size(n)
    if usual >= math.ceil(n / parts):
        return min(usual, n - 1), reason
    return math.ceil(n / parts), (
        f"That is {share} of them, since more units would find no peer in smaller subsamples."
    )


def _explanation(technology: Technology) -> str:
    meaning = (
        "could produce its outputs with 80% of each input"
        if technology.saves_inputs
        else "produces 80% of the outputs that are possible with its inputs"
    )
    if not technology.is_convex:
        possible = "what a single unit has achieved"
    elif technology.has_constant_returns:
        possible = "what any mix of the units achieves, scaled up or down"
    else:
        possible = "what any weighted average of the units achieves"
    return (
        f"A unit with a score of 0.8 {meaning}, and one with a score of 1 is on the frontier. The "
        f"frontier is the best of {possible}. All distance from it counts as inefficiency, and "
        "none as noise in the data."
    )


# What data a frontier cannot take, and what limits its scores: one finding for all units


def _check_sample(sample: "Sample", technology: Technology) -> None:
    """Raises `InputError` unless every row can be scored."""
    if sample.n > MOST_UNITS:
        raise InputError(
            f"A frontier takes at most {MOST_UNITS:,} units, but the data have {sample.n:,} rows. "
            "Split them into groups, each with a frontier of its own, or filter them."
        )
    if sample.design.weights is not None:
        raise InputError(
            "A frontier rests on the best units, whatever their weight, and has no method for a "
            "survey. Leave out the weights, and give clusters or strata but not both."
        )
    for name, column in zip(sample.names, sample.columns, strict=True):
        if (column < 0).any():
            raise InputError(
                f"Inputs and outputs are amounts and cannot be negative, but '{name}' is negative "
                f"in {_rows(sample, column < 0)}. If that marks a missing value, declare it so; "
                "otherwise correct it, or filter it out."
            )
        if (tiny := (column > 0) & (column * WIDEST_SPAN < column.max())).any():
            raise InputError(
                f"'{name}' is more than {WIDEST_SPAN:g} times smaller in {_rows(sample, tiny)} "
                "than its largest value, which is too wide a span to compute with. If that stands "
                "for none, write 0."
            )
    outputs, inputs = np.split(sample.columns, [technology.n_outputs])
    for side, columns, reason in (
        ("input", inputs, "Something made from nothing would outdo every other unit."),
        ("output", outputs, "A unit that produces nothing has no score."),
    ):
        if (is_empty := columns.max(axis=0) == 0).any():
            raise InputError(
                f"Every {side} is 0 in {_rows(sample, is_empty)}. {reason} Correct the data, or "
                "filter that out."
            )


def _rows(sample: "Sample", where: NDArray[np.bool_]) -> str:
    places = np.flatnonzero(where)
    labels = [f"{sample.labels[i]:.60}" for i in places[:_UNITS_NAMED]] if sample.labels else []
    return sample.name_rows(places) + f" ({', '.join(labels)})" * any(labels)


def _small_m(seen: "Evidence") -> _Findings:
    """No shortfall exceeds 1, so tiny subsamples cannot show how far they are from the frontier."""
    if seen.boot.m < (least := min(usual_size(seen.boot.n)[0], seen.boot.n - 1)):
        yield AnalysisWarning(
            "small_m",
            f"Subsamples of fewer than {least:,} {seen.sample.design.word} say too little about "
            "this frontier, and the interval may be too short. Choose a larger m.",
            (Fix("Use the default m", {"m": None}),),
        )


def _places(frontier: Frontier, results: _Results, test: Callable[["Result"], bool]) -> list[int]:
    named = enumerate(frontier.names)
    return [place for place, name in named if name in results and test(results[name])]


def _dominant_unit(frontier: Frontier, sample: "Sample", results: _Results) -> _Findings:
    """A typing error in the flattering direction lifts the frontier above all units near it."""
    n, peers = len(frontier.names), np.where(frontier.peer_weights > 0, frontier.peer_rows, -1)
    rises: dict[int, Floats] = {}
    served = np.bincount(peers[peers >= 0], minlength=n) - 1
    for suspect in np.flatnonzero(served >= _SHARE_HELD_UP * (n - 1)):
        others = np.delete(np.arange(n, dtype=np.int32), suspect)
        units = frontier.table[others[(peers[others] == suspect).any(axis=1)]]
        rise = frontier.scores(units, others) / frontier.scores(units, np.arange(n, dtype=np.int32))
        rises[int(suspect)] = rise[rise >= _LARGE_RISE]
    worst = max(rises, key=lambda suspect: len(rises[suspect]), default=None)
    if worst is not None and len(rises[worst]) >= max(_SHARE_HELD_UP * (n - 1), _FEWEST_HELD_UP):
        values = zip(sample.names, frontier.table[worst], strict=True)
        yield AnalysisWarning(
            "dominant_unit",
            f"Are the values of {frontier.called([worst])} right "
            f"({', '.join(f'{name} = {value:.10g}' for name, value in values)})? It holds up much "
            f"of the frontier: without it, {len(rises[worst]):,} of the other {n - 1:,} scores "
            f"would rise by {_LARGE_RISE - 1:.0%} or more. If it is a typing error or a unit of "
            "another kind, correct it or filter it out. If it is right, the scores stand.",
            severity="question",
        )


def _few_units(frontier: Frontier, sample: "Sample", results: _Results) -> _Findings:
    """The more columns, the more units are best at something, and so score 1."""
    (n, width), best = frontier.table.shape, _places(frontier, results, lambda r: r.estimate == 1)
    if width > 2 and len(best) > n / 2:
        mix = "" if frontier.technology.is_convex else ", or use DEA, which needs fewer units"
        yield AnalysisWarning(
            "too_many_dimensions",
            f"With {width} columns, the model has too many inputs and outputs for {n:,} units: "
            f"{len(best):,} score 1, many of them only because no other unit is like them. The "
            "scores then flatter the units and say little about their order. Leave out a column or "
            f"add up related ones, such as costs{mix}.",
        )
    elif n < _FEWEST_UNITS:
        yield AnalysisWarning(
            "small_sample",
            f"With only {n} units, the frontier rests on a handful of them, and the intervals may "
            "be too short.",
        )


def _no_peers(frontier: Frontier, sample: "Sample", results: _Results) -> _Findings:
    def is_open(result: "Result") -> bool:
        return result.confidence_interval.low == 0 and result.settings.alternative != "less"

    if edge := _places(frontier, results, is_open):
        saves_inputs = frontier.technology.saves_inputs
        how = "produces more of an output" if saves_inputs else "uses less of an input"
        yield AnalysisWarning(
            "no_peers",
            f"The interval is open towards 0 for {len(edge):,} of the {len(frontier.names):,} "
            f"units ({frontier.called(edge)}). Such a unit lies at the edge of the data, mostly "
            f"because it {how} than nearly all others. Too many subsamples hold no peer for it, "
            "so the data cannot say how much better it could do.",
            severity="note",
        )


def _no_spread(frontier: Frontier, sample: "Sample", results: _Results) -> _Findings:
    def is_a_point(result: "Result") -> bool:
        lengths = shortfalls(result.boot.t0, result.boot.t)
        return bool(np.quantile(lengths, result.settings.confidence_level) < 1e-9)

    if tied := _places(frontier, results, is_a_point):
        yield AnalysisWarning(
            "tied_frontier",
            f"Nearly every subsample gives the same score to {frontier.called(tied)}, because "
            "several rows lie on the same part of the frontier. The interval then has next to no "
            "length. That is right if those rows reach a true limit, and wrong if they are copies "
            "or coarsely rounded.",
        )


_SIDES = (Side("Outputs", 10), Side("Inputs", 10))
_ORIENTATION = Option("orientation", "Orientation", "output", ("output", "input"))

DEA = ModelKind(
    "dea",
    "efficiency by DEA",
    "How close each row, such as a farm or a hospital, comes to the best that a mix of all rows "
    "achieves (data envelopment analysis).",
    EFFICIENCY,
    *_SIDES,
    partial(_build, "dea"),
    (Option("returns", "Returns to scale", "variable", ("variable", "constant")), _ORIENTATION),
)
FDH = ModelKind(
    "fdh",
    "efficiency by FDH",
    "How close each row, such as a farm or a hospital, comes to the best single row that it can "
    "be compared with (free disposal hull).",
    EFFICIENCY,
    *_SIDES,
    partial(_build, "fdh"),
    (_ORIENTATION,),
)
