"""Coverage and speed of efficiency scores: `python benchmarks/frontier.py [SECTION ...]`.

The interval was tuned on Cobb-Douglas technologies with exponential or half-normal inefficiency.
None of the technologies here is of that kind.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import psutil
from scipy.optimize import linprog
from tables import Row, run_sections

import moonboot_lib as mb
from moonboot_lib._support import Floats
from moonboot_lib.statistics.catalogue.frontier import frontier_of

FARMS = "assets/examples/rice_farms.csv"
FRESH_SAMPLES = 39  # their smallest and largest score bound 95% of all
UNITS_REDRAWN = 12


@dataclass(frozen=True)
class Technology:
    """Outputs whose norm is at most `curve` of an index of the inputs are possible."""

    index: Callable[[Floats], Floats]
    """Concave, and doubled when all inputs are."""
    curve: Callable[[Floats], Floats]
    """Concave and rising. It is left out under constant returns."""
    inputs: Callable[[np.random.Generator, tuple[int, int]], Floats]
    efficiency: Callable[[np.random.Generator, int], Floats]


TECHNOLOGIES = {
    "A": Technology(
        lambda x: 1 / (1 / x).mean(axis=1),
        np.log1p,
        lambda rng, shape: rng.gamma(4, 1, shape),
        lambda rng, n: rng.beta(3, 1, n),
    ),
    "B": Technology(
        lambda x: np.sqrt(x).mean(axis=1) ** 2,
        lambda index: index / (8 + index),
        lambda rng, shape: rng.uniform(2, 20, shape),
        lambda rng, n: rng.uniform(0.4, 1, n),
    ),
    "C": Technology(
        lambda x: x.mean(axis=1) + x.min(axis=1),
        np.sqrt,
        lambda rng, shape: rng.lognormal(0, 0.8, (shape[0], 1)) * rng.lognormal(0, 0.3, shape),
        lambda rng, n: 1 / (1 + np.abs(rng.standard_t(5, n)) / 3),
    ),
}


@dataclass(frozen=True)
class Case:
    method: str
    inputs: int
    outputs: int
    orientation: str
    n: int
    technology: str
    datasets: int
    variant: str = ""

    @property
    def statistic(self) -> str:
        outputs = " + ".join(f"y{i}" for i in range(self.outputs))
        inputs = " + ".join(f"x{i}" for i in range(self.inputs))
        kind, returns = ("fdh", "") if self.method == "FDH" else ("dea", f', "{self.method}"')
        return f'{kind}({outputs} ~ {inputs}{returns}, orientation="{self.orientation}")'

    def draw(self, rng: np.random.Generator, n: int) -> tuple[pd.DataFrame, Floats]:
        """The units, with the outputs first, and their true scores."""
        technology = TECHNOLOGIES[self.technology]
        x, scores = technology.inputs(rng, (n, self.inputs)), technology.efficiency(rng, n)
        if self.variant == "clusters":  # four years of each firm
            x = np.repeat(x[::4], 4, axis=0) * rng.lognormal(0, 0.1, x.shape)
            scores = np.repeat(scores[::4], 4) ** rng.lognormal(0, 0.3, n)
        if self.variant == "strata":  # small and large firms
            x[::2] *= 2
        if self.variant == "few near the frontier":
            scores = rng.beta(5, 2, n)
        index = technology.index(x)
        most = index if self.method == "constant" else technology.curve(index)
        mix = rng.dirichlet([2] * self.outputs, n)
        y = mix / np.linalg.norm(mix, 3, axis=1, keepdims=True) * most[:, None]
        if self.variant == "10% noise":
            y *= rng.lognormal(0, 0.1, (n, 1))
        factor = scores[:, None]
        columns = (y, x / factor) if self.orientation == "input" else (y * factor, x)
        names = [f"y{i}" for i in range(self.outputs)] + [f"x{i}" for i in range(self.inputs)]
        return pd.DataFrame(np.hstack(columns), columns=names), scores

    @property
    def options(self) -> dict[str, Any]:
        rows = np.arange(self.n)
        known: dict[str, dict[str, Any]] = {
            "clusters": {"cluster": rows // 4},
            "strata": {"strata": rows % 2},
            "m = 8": {"m": 8},
        }
        return known.get(self.variant, {})


CASES = [
    Case("constant", 1, 1, "output", 100, "A", 400),
    Case("constant", 2, 1, "input", 200, "B", 60),
    Case("constant", 3, 2, "output", 100, "C", 60),
    Case("constant", 4, 1, "input", 500, "A", 12),
    Case("variable", 1, 1, "output", 100, "B", 150),
    Case("variable", 1, 1, "input", 500, "C", 30),
    Case("variable", 1, 2, "output", 300, "A", 25),
    Case("variable", 2, 1, "input", 100, "A", 60),
    Case("variable", 2, 1, "output", 500, "C", 15),
    Case("variable", 2, 2, "input", 200, "B", 25),
    Case("variable", 3, 1, "output", 200, "C", 25),
    Case("variable", 3, 2, "input", 300, "C", 12),
    Case("variable", 4, 1, "output", 100, "A", 40),
    Case("variable", 4, 1, "output", 300, "B", 12),
    Case("variable", 4, 2, "input", 500, "A", 6),
    Case("FDH", 1, 1, "output", 100, "A", 150),
    Case("FDH", 1, 1, "input", 500, "B", 30),
    Case("FDH", 2, 1, "output", 300, "C", 30),
    Case("FDH", 2, 2, "input", 200, "A", 30),
    Case("FDH", 3, 1, "input", 100, "C", 60),
    Case("FDH", 3, 2, "output", 300, "A", 15),
    Case("FDH", 4, 1, "output", 500, "B", 10),
    Case("FDH", 4, 2, "input", 200, "B", 20),
]
OTHER_CASES = [
    Case("variable", 2, 1, "output", 200, "A", 30, "clusters"),
    Case("variable", 2, 1, "output", 200, "A", 30, "strata"),
    Case("variable", 2, 1, "output", 30, "A", 150),
    Case("constant", 1, 1, "output", 15, "A", 300),
    Case("variable", 2, 1, "output", 200, "A", 30, "few near the frontier"),
    Case("FDH", 1, 1, "output", 200, "A", 30, "few near the frontier"),
    Case("variable", 2, 1, "output", 200, "A", 30, "10% noise"),
    Case("variable", 2, 1, "output", 200, "A", 30, "m = 8"),
    Case("FDH", 1, 1, "output", 15, "B", 300),
    Case("variable", 1, 1, "input", 15, "C", 300),
    Case("constant", 3, 2, "output", 200, "C", 20, "m = 8"),
]


def measured(case: Case, seed: int) -> Row:
    rng, frames = np.random.default_rng(seed), []
    for dataset in range(case.datasets):
        data, truth = case.draw(rng, case.n)
        results = mb.analyze_each(data, case.statistic, rng=dataset, workers=1, **case.options)
        frame = results.to_frame().reset_index(drop=True).assign(truth=truth, dataset=dataset)
        frames.append(frame.assign(spread=spreads(case, rng, results)))
    units: pd.DataFrame = pd.concat(frames)
    units["holds"] = (units.low <= units.truth) & (units.truth <= units.high + 1e-9)
    units["length"] = units.high - units.low
    units["error"], units["left"] = units.estimate - units.truth, units.bias_corrected - units.truth
    closed = units[units.low > 0]
    ideal = np.ptp(np.quantile(closed.error, [0.025, 0.975]))
    own = closed[closed.spread > 0]
    each = units.groupby("dataset").holds.mean().to_numpy(float)
    return (
        f"{case.method}{', ' * bool(case.variant)}{case.variant}",
        f"{case.inputs}, {case.outputs}",
        case.orientation,
        str(case.n),
        case.technology,
        str(case.datasets),
        f"{each.mean():.3f} ± {each.std(ddof=1) / np.sqrt(len(each)):.3f}",
        f"{closed.holds.mean():.3f}",
        f"{closed.length.median() / ideal:.2f}",
        f"{(own.length / own.spread).median():.1f}",
        f"{1 - len(closed) / len(units):.0%}",
        " → ".join(f"{np.sqrt((units[name] ** 2).mean()):.3f}" for name in ("error", "left")),
    )


def spreads(case: Case, rng: np.random.Generator, results: mb.GroupResults) -> Floats:
    """For the first units, the central 95% range of their scores among fresh other units."""
    frontier = frontier_of(next(iter(results.values())).statistic)
    assert frontier is not None
    fresh = replace(frontier, table=case.draw(rng, FRESH_SAMPLES * case.n)[0].to_numpy().copy("C"))
    samples = np.arange(len(fresh.table), dtype=np.int32).reshape(FRESH_SAMPLES, -1)
    scores = [fresh.scores(frontier.table[:UNITS_REDRAWN], rows) for rows in samples]
    ranges = np.full(case.n, np.nan)
    ranges[:UNITS_REDRAWN] = np.ptp(np.fmin(scores, 1), axis=0)
    return ranges


HEADING = (
    "returns",
    "inputs, outputs",
    "orientation",
    "n",
    "technology",
    "data sets",
    "coverage",
    "of closed",
    "length / ideal",
    "length / own spread",
    "open",
    "error",
)


def coverage() -> Iterator[Row]:
    yield HEADING
    yield from (measured(case, seed) for seed, case in enumerate(CASES))


def other_data() -> Iterator[Row]:
    yield HEADING
    yield from (measured(case, seed) for seed, case in enumerate(OTHER_CASES, start=100))


def typing_errors() -> Iterator[Row]:
    """One random unit's output is multiplied. Few subsamples do, as the check reads none."""
    factors = (1, 3, 10)
    yield "returns", "inputs, outputs", "n", *(f"asked, output × {factor}" for factor in factors)
    rng = np.random.default_rng(200)
    for case in (CASES[place] for place in (0, 2, 4, 7, 12, 15, 19)):
        asked = dict.fromkeys(factors, 0)
        for factor in factors * 40:
            data = case.draw(rng, case.n)[0]
            data["y0"] *= np.where(data.index == 0, factor, 1)
            results = mb.analyze_each(data, case.statistic, n_resamples=20, workers=1)
            asked[factor] += any(w.code == "dominant_unit" for w in results.table.warnings)
        shares = (f"{count / 40:.0%}" for count in asked.values())
        yield case.method, f"{case.inputs}, {case.outputs}", str(case.n), *shares


def speed() -> Iterator[Row]:
    yield "CPU time on one core", "seconds", "peak memory of the process"
    farms, model = pd.read_csv(FARMS), "dea(rice_kg ~ land_ha + seed_kg + labour_hours)"
    mb.analyze_each(farms, model, workers=1)
    ours, memory = sorted(timed(farms, model) for _ in range(5))[2]
    theirs = seconds_a_call(farms) * len(farms) * 1000
    yield "171 farms, 1,000 subsamples", f"{ours:.2f}", memory
    yield "the same by `linprog`, from 1,000 calls", f"{theirs:.0f} ({theirs / ours:.0f} times)", ""
    for inputs, outputs, n in ((3, 1, 2000), (4, 2, 2000), (3, 1, 5000)):
        case = Case("variable", inputs, outputs, "output", n, "A", 1)
        seconds, memory = timed(case.draw(np.random.default_rng(0), n)[0], case.statistic)
        yield (
            f"{n:,} units, {inputs} inputs, {outputs} output{'s' * (outputs > 1)}",
            f"{seconds:.1f}",
            memory,
        )


def timed(data: pd.DataFrame, statistic: str) -> tuple[float, str]:
    process, start = psutil.Process(), time.process_time()
    sizes = []

    def note_memory(*_: object) -> None:
        sizes.append(process.memory_info().rss)

    note_memory(mb.analyze_each(data, statistic, workers=1, progress=note_memory).to_frame())
    return time.process_time() - start, f"{max(sizes) / 1e6:.0f} MB"


def seconds_a_call(farms: pd.DataFrame) -> float:
    """The usual program for one farm against one subsample of the default size."""
    rng, m = np.random.default_rng(0), -(-len(farms) // 4)
    table = farms[["rice_kg", "land_ha", "seed_kg", "labour_hours"]].to_numpy() * [-1, 1, 1, 1]
    start = time.process_time()
    for unit in table[rng.integers(len(table), size=1000)]:
        rows = np.column_stack([[-unit[0], 0, 0, 0], rng.permutation(table)[:m].T])
        linprog(np.r_[-1, np.zeros(m)], rows, np.r_[0, unit[1:]], [np.r_[0, np.ones(m)]], [1])
    return (time.process_time() - start) / 1000


if __name__ == "__main__":
    run_sections(__doc__, coverage, other_data, typing_errors, speed)
