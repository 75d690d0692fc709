"""What data a frontier cannot take, and what limits its scores: one finding for all units."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from moonboot_lib._support.arrays import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.catalogue.frontier_scores import Frontier, shortfalls
from moonboot_lib.statistics.kernels.envelopment import WIDEST_SPAN, Technology
from moonboot_lib.warning import AnalysisWarning, Fix

if TYPE_CHECKING:
    from moonboot_lib.checks import Evidence
    from moonboot_lib.result import Result
    from moonboot_lib.sampling.sample import Sample

MOST_UNITS = 5_000

_ROWS_NAMED = 5
_FEWEST_UNITS = 15
_SHARE_HELD_UP = 0.1  # of the other units
_FEWEST_HELD_UP = 8
_LARGE_RISE = 1.3  # in their scores, once a unit is left out

Results = Mapping[str, "Result"]
Findings = Iterator[AnalysisWarning]


def check_sample(sample: "Sample", technology: Technology) -> None:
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
    labels = [f"{sample.labels[i]:.60}" for i in places[:_ROWS_NAMED]] if sample.labels else []
    return sample.name_rows(places) + f" ({', '.join(labels)})" * any(labels)


def smallest_sound_size(n: int) -> int:
    return min(math.ceil(np.cbrt(n * n)), n - 1)


def small_m(seen: "Evidence") -> Findings:
    """No shortfall exceeds 1, so tiny subsamples cannot show how far they are from the frontier."""
    if seen.boot.m < (least := smallest_sound_size(seen.boot.n)):
        yield AnalysisWarning(
            "small_m",
            f"Subsamples of fewer than {least:,} {seen.sample.design.word} say too little about "
            "this frontier, and the interval may be too short. Choose a larger m.",
            (Fix("Use the default m", {"m": None}),),
        )


def _places(frontier: Frontier, results: Results, test: Callable[["Result"], bool]) -> list[int]:
    named = enumerate(frontier.names)
    return [place for place, name in named if name in results and test(results[name])]


def _dominant_unit(frontier: Frontier, sample: "Sample", results: Results) -> Findings:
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


def _few_units(frontier: Frontier, sample: "Sample", results: Results) -> Findings:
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


def _no_peers(frontier: Frontier, sample: "Sample", results: Results) -> Findings:
    def is_open(result: "Result") -> bool:
        return result.confidence_interval.low == 0 and result.settings.alternative != "less"

    if edge := _places(frontier, results, is_open):
        how = (
            "produces more of an output"
            if frontier.technology.saves_inputs
            else "uses less of an input"
        )
        yield AnalysisWarning(
            "no_peers",
            f"The interval is open towards 0 for {len(edge):,} of the {len(frontier.names):,} "
            f"units ({frontier.called(edge)}). Such a unit lies at the edge of the data, mostly "
            f"because it {how} than nearly all others. Too many subsamples hold no peer for it, "
            "so the data cannot say how much better it could do.",
            severity="note",
        )


def _no_spread(frontier: Frontier, sample: "Sample", results: Results) -> Findings:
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


TABLE_CHECKS = (_dominant_unit, _few_units, _no_spread, _no_peers)
