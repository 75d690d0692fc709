"""Check simultaneous intervals, the best group and p-values by simulation.

`python benchmarks/many.py [SECTION ...]` takes about twenty minutes. Nothing here was tuned.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from tables import Row, run_sections

import moonboot_lib as mb

DATASETS = 1000
Groups = tuple[str, str, Sequence[int]]

_GROUPS: list[Groups] = [
    ("mean", "t(5)", [40, 40, 40]),
    ("mean", "exponential", [40, 60, 80, 120, 200, 300]),
    ("mean", "lognormal", [40, 60, 80, 120, 200, 300]),
    ("mean", "beta(2, 5)", [40] * 20),
    ("median", "exponential", [40] * 8),
    ("sd", "beta(2, 2)", [40, 80, 160]),
    ("max", "power(2)", [40, 80, 160, 320]),
    ("share", "yes_no(0.3)", [40] * 8),
]


def tables(model: str, sizes: Sequence[int], shifts: Any = 0.0) -> Iterator[tuple[Any, int]]:
    """Each with the seed that resamples it."""
    rng, group = np.random.default_rng(2026), np.repeat(range(len(sizes)), sizes)
    shift = np.broadcast_to(shifts, len(sizes))[group]
    for _ in range(DATASETS):
        values = mb.get_model(model).draw(len(group), rng) + shift
        yield pd.DataFrame({"x": values, "g": group}), int(rng.integers(2**53))


def truth_of(model: str, statistic: str) -> float:
    truth = mb.get_model(model).true_value(statistic)
    assert truth is not None
    return truth


def title(statistic: str, model: str, sizes: Sequence[int]) -> str:
    rows = f"{min(sizes)}" + f" to {max(sizes)}" * (min(sizes) < max(sizes))
    return f"{statistic} of {model}, {len(sizes)} groups of {rows}"


def holds(ends: mb.ConfidenceInterval, truth: float) -> bool:
    return ends.low <= truth <= ends.high


def together() -> Iterator[Row]:
    yield "1,000 data sets of", "each by itself", "simultaneous", "longer by", "all pairs"
    for statistic, model, sizes in _GROUPS:
        truth, found = truth_of(model, statistic), []
        for table, seed in tables(model, sizes):
            pairs = mb.compare_each(table, statistic, by="g", rng=seed, workers=1)
            rows = pairs.table.results.values()
            alone = [row.confidence_interval for row in rows]
            jointly = [row.among(len(sizes)).confidence_interval for row in rows]
            found.append(
                [
                    all(holds(ends, truth) for ends in alone),
                    all(holds(ends, truth) for ends in jointly),
                    np.ptp(jointly, axis=1).sum() / np.ptp(alone, axis=1).sum(),
                    all(holds(pair.confidence_interval, 0) for pair in pairs.values()),
                ]
            )
        each, all_, longer, paired = np.mean(found, axis=0)
        figures = f"{each:.3f}", f"{all_:.3f}", f"{longer - 1:.0%}", f"{paired:.3f}"
        yield title(statistic, model, sizes), *figures


def best() -> Iterator[Row]:
    yield (
        *("1,000 data sets of", "the best leads by", "it is a candidate", "candidates"),
        *("best value covered", "by the top group's own interval"),
    )
    for (statistic, model, sizes), lead in (
        (("mean", "t(5)", [40] * 20), 0.0),
        (("mean", "t(5)", [40] * 20), 0.6),
        (("mean", "t(5)", [40] * 3), 0.0),
        (("mean", "exponential", [40, 60, 80, 120, 200, 300]), 0.0),
        (("median", "lognormal", [40] * 8), 0.0),
        (("median", "lognormal", [40] * 8), 0.8),
    ):
        truth, found = truth_of(model, statistic) + lead, []
        for table, seed in tables(model, sizes, [lead] + [0] * (len(sizes) - 1)):
            each = mb.analyze_each(table, statistic, by="g", rng=seed, workers=1)
            top = each.best()
            own = each[top.candidates[0]].confidence_interval
            covered = holds(top.confidence_interval, truth), holds(own, truth)
            found.append([0 in top.candidates, len(top.candidates), *covered])
        held, count, *shares = np.mean(found, axis=0)
        figures = f"{held:.3f}", f"{count:.1f}", *(f"{share:.3f}" for share in shares)
        yield title(statistic, model, sizes), f"{lead:g}", *figures


def p_values() -> Iterator[Row]:
    yield "a true null, 1,000 data sets of", "p ≤ 0.05", "p ≤ 0.01", "one-sided p ≤ 0.05"
    cases = [
        *(("mean", "t(5)"), ("mean", "exponential"), ("median", "lognormal")),
        *(("sd", "beta(2, 2)"), ("shorth", "t(5)"), ("max", "power(2)")),
        ("share", "yes_no(0.3)"),
    ]
    for statistic, model in cases:
        for sizes in ([100], [60, 120]):
            null, found = truth_of(model, statistic) * (len(sizes) == 1), []
            for table, seed in tables(model, sizes):
                options: dict[str, Any] = {"rng": seed, "workers": 1}
                row: Any = (
                    mb.analyze(table["x"], statistic, **options)
                    if len(sizes) == 1
                    else mb.compare(table, statistic, by="g", **options)
                )
                p = row.p_value(null)
                found.append([p <= 0.05, p <= 0.01, row.interval_at(0.95, "less").high < null])
            what = f"{statistic} of {model}, n = {' against '.join(map(str, sizes))}"
            yield what, *(f"{share:.1%}" for share in np.mean(found, axis=0))


if __name__ == "__main__":
    run_sections(__doc__, together, best, p_values)
