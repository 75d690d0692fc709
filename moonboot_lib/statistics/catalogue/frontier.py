"""Efficiency scores by data envelopment analysis (DEA) and by the free disposal hull (FDH).

Each row is a unit, and each unit's score is one output of the statistic. A replicate scores every
unit of the whole sample against the frontier of one subsample.
"""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from moonboot_lib.statistics.catalogue.frontier_checks import (
    TABLE_CHECKS,
    check_sample,
    small_m,
    smallest_sound_size,
)
from moonboot_lib.statistics.catalogue.frontier_scores import Frontier, Scorer, shortfalls
from moonboot_lib.statistics.kernels.envelopment import Technology
from moonboot_lib.statistics.model import Model, ModelKind, Option, Side
from moonboot_lib.statistics.statistic import Statistic

if TYPE_CHECKING:
    from moonboot_lib.result import Result
    from moonboot_lib.sampling.sample import Sample

EFFICIENCY = "How efficient is each unit?"
INTERVAL = "frontier"


def frontier_of(statistic: Statistic) -> Frontier | None:
    """The units behind a frontier's statistic, or behind one of its outputs."""
    return statistic.function.frontier if isinstance(statistic.function, Scorer) else None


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
    scorer = Scorer(technology)
    statistic = Statistic(
        model.text,
        f"{kind.upper()} efficiency score",
        _explanation(technology),
        scorer,
        scorer.kernel,
        columns=len(model.left) + len(model.right),
        bounds=(0.0, 1.0),
        rate=rate,
        rate_reason=rate_reason,
        interval=INTERVAL,
        shrinkage_power=rate,
        size=partial(_size, technology),
        question=EFFICIENCY,
        suits_series=False,
        checks=(small_m,),
        general_checks=False,
        checks_rate=False,
        checks_m=False,
        not_comparable="Efficiency scores cannot be compared by a test. The units of one frontier "
        "share its error, and each group's scores are measured against a frontier of its own.",
    )
    return replace(statistic, for_sample=partial(_with_units, statistic, technology))


def _with_units(statistic: Statistic, technology: Technology, sample: "Sample") -> Statistic:
    check_sample(sample, technology)
    frontier = Frontier.of(sample, technology)
    scorer = Scorer(technology, frontier)
    whole = replace(
        statistic,
        function=scorer,
        kernel=scorer.kernel,
        work=4000 if technology.is_convex else 400,  # about four units are scored for each row
        table_checks=tuple(partial(check, frontier) for check in TABLE_CHECKS),
    )

    def output(place: int, name: str) -> Statistic:
        own = Scorer(technology, frontier, place)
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
        f"Theory gives β = {formula} for {method}, which is {top}/{bottom} with p = {n_inputs} "
        f"input{'s' * (n_inputs > 1)} and q = {technology.n_outputs} "
        f"output{'s' * (technology.n_outputs > 1)}."
    )


def _size(technology: Technology, n: int) -> tuple[int, str]:
    """FDH cannot mix rows into a peer, so it needs more of them."""
    parts, share = (4, "a quarter") if technology.is_convex else (3, "a third")
    usual = smallest_sound_size(n)
    if usual >= math.ceil(n / parts):
        return usual, "That is the usual m, n^(2/3) rounded up."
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
