"""Coverage and speed of regressions and of at_cutpoint: docs/validation/regression.md.

python benchmarks/regression.py [SECTION ...]

The section `speed` needs statsmodels.
"""

import importlib
import resource
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from tables import Row, run_sections

import moonboot_lib as mb

DATASETS = 1000
TERMS = "y ~ a + b + c + g"
"""With the three labels of g, these are five terms and six coefficients."""
Draw = Callable[[np.random.Generator], pd.DataFrame]


@dataclass(frozen=True)
class Linear:
    """y = a − b + (1 + sloped·a + stepped·[g is "v"])·error, so that each quantile is linear."""

    label: str
    a: Any
    error: Any
    sloped: float = 0.0
    stepped: float = 0.0
    shares: tuple[float, ...] = (0.4, 0.35, 0.25)
    design: dict[str, Any] = field(default_factory=dict)

    def draw(self, rng: np.random.Generator, n: int) -> pd.DataFrame:
        a, g = self.a.rvs(size=n, random_state=rng), rng.choice(3, n, p=self.shares)
        b, c, ranks = self._normal(rng, n), self._normal(rng, n), self._normal(rng, n)
        b, c = b + a / 2, c + b
        error = self.error.ppf(stats.norm.cdf(ranks))
        y = a - b + (1 + self.sloped * a + self.stepped * (g == 1)) * error
        labels = pd.Categorical.from_codes(g, pd.Index(["u", "v", "w"]))
        frame = pd.DataFrame({"y": y, "a": a, "b": b, "c": c, "g": labels})
        return frame.assign(unit=np.arange(n) // 10) if "cluster" in self.design else frame

    def _normal(self, rng: np.random.Generator, n: int) -> Any:
        """Standard normal, and correlated by 0.5 within a cluster or with the row before."""
        values = rng.normal(size=n)
        if "cluster" in self.design:
            return (values + rng.normal(size=n // 10).repeat(10)) / np.sqrt(2)
        for i in range(1, n * ("time" in self.design)):
            values[i] = 0.5 * values[i - 1] + np.sqrt(0.75) * values[i]
        return values

    def truth(self, p: float | None) -> Any:
        level = self.error.mean() if p is None else self.error.ppf(p)
        return np.array([0, 1, -1, 0, 0, 0]) + level * np.array(
            [1, self.sloped, 0, 0, self.stepped, 0]
        )


LINEAR = (
    Linear("logistic errors", stats.uniform(0, 3), stats.logistic()),
    Linear("χ²(3) errors that grow with a", stats.beta(2, 5, scale=4), stats.chi2(3), sloped=1),
    Linear("t(5) errors, skewed a", stats.gamma(2), stats.t(5), sloped=0.5),
    Linear(
        "Gumbel errors, a label of 10%",
        stats.uniform(0, 3),
        stats.gumbel_r(),
        stepped=1,
        shares=(0.6, 0.1, 0.3),
    ),
)
DESIGNS = (
    Linear("50 clusters of 10", stats.uniform(0, 3), stats.logistic(), design={"cluster": "unit"}),
    Linear("a series, AR(0.5)", stats.uniform(0, 3), stats.logistic(), design={"time": True}),
)
CLASSES = (
    ("logistic, shifted by 2", stats.logistic(), stats.logistic(2), 0.35),
    ("gamma(2) and gamma(5)", stats.gamma(2), stats.gamma(5), 0.5),
    ("lognormal, the yes lower", stats.lognorm(0.6, scale=2), stats.lognorm(0.8), 0.25),
    ("t(4), shifted by 0.8", stats.t(4), stats.t(4, 0.8), 0.45),
)


def _measured(draw: Draw, statistic: str, truth: Any, **options: Any) -> tuple[Any, Any, str]:
    """Each output's coverage, its median length over the ideal one, and the doubts raised."""
    rng = np.random.default_rng([*statistic.encode(), *repr(np.round(truth, 3).tolist()).encode()])
    numbers = np.full((DATASETS, len(truth), 3), np.nan)
    doubts: Counter[str] = Counter()
    for seed, own in enumerate(numbers):
        table = mb.analyze_each(draw(rng), statistic, rng=seed, workers=1, **options)
        if len(table) == len(truth):  # a table that lacks a row counts as a miss in all
            own[:] = [(row.estimate, *row.confidence_interval) for row in table.values()]
        found = {w.code for row in table.values() for w in row.findings if w.severity != "note"}
        doubts.update([*found, "any"] * bool(found))
    estimates, low, high = np.moveaxis(numbers, -1, 0)
    ideal = np.ptp(np.nanquantile(estimates, [0.025, 0.975], axis=0), axis=0)
    warned = f"{doubts.pop('any', 0) / DATASETS:.0%}"
    warned += "".join(f" `{code}`" for code, n in doubts.most_common(1) if n >= DATASETS / 20)
    covered = ((low <= truth) & (truth <= high)).mean(axis=0)
    return covered, np.nanmedian(high - low, axis=0) / ideal, warned


def _cells(covered: Any, lengths: Any, warned: str) -> list[str]:
    return [*(f"{c:.3f} ({x:.2f})" for c, x in zip(covered, lengths, strict=True)), warned]


def _regressions(p: float | None, cases: list[tuple[Linear, int]]) -> Iterator[Row]:
    statistic = f"regression({TERMS})" if p is None else f"quantile_regression({TERMS}, {p})"
    yield "model", "n", "intercept", "a", "b", "c", "g: v", "g: w", "warned"
    for model, n in cases:
        draw = lambda rng: model.draw(rng, n)  # noqa: B023, E731
        yield (
            model.label,
            f"{n:,}",
            *_cells(*_measured(draw, statistic, model.truth(p), **model.design)),
        )


_SMALL = [(model, 200) for model in LINEAR]
_OTHERS = [(LINEAR[1], 1000), *((model, 500) for model in DESIGNS)]


def least_squares() -> Iterator[Row]:
    heavy = Linear("Lomax(2) errors, of infinite variance", LINEAR[0].a, stats.lomax(2), sloped=1)
    return _regressions(None, [*_SMALL, (heavy, 200), *_OTHERS])


def median() -> Iterator[Row]:
    return _regressions(0.5, _SMALL + _OTHERS[1:])


def upper_tenth() -> Iterator[Row]:
    rare = Linear(
        "Weibull errors, a label of 12%",
        LINEAR[1].a,
        stats.weibull_min(1.2),
        stepped=0.5,
        shares=(0.45, 0.12, 0.43),
    )
    return _regressions(0.9, [*_SMALL, (rare, 200)])


def cutpoint() -> Iterator[Row]:
    yield "scores", "yes", "n", "cutpoint", "sensitivity", "specificity", "youden", "warned"
    for (label, no, yes, share), n in [*((c, 200) for c in CLASSES), (CLASSES[0], 1000)]:
        grid = np.linspace(-2, 8, 1_000_001)
        gaps = no.cdf(grid) - yes.cdf(grid)
        best = np.abs(gaps).argmax()
        cut, is_above = grid[best], gaps[best] > 0
        right = (yes.sf(cut), no.cdf(cut)) if is_above else (yes.cdf(cut), no.sf(cut))

        def draw(rng: np.random.Generator, case: Any = (no, yes, share, n)) -> pd.DataFrame:
            no, yes, share, n = case
            is_yes = rng.random(n) < share
            scores = (each.rvs(size=n, random_state=rng) for each in (yes, no))
            return pd.DataFrame({"score": np.where(is_yes, *scores), "ill": is_yes})

        truth = np.array([cut, *right, sum(right) - 1])
        measured = _measured(draw, "at_cutpoint(score, ill)", truth)
        yield label, f"{share:.0%}", f"{n:,}", *_cells(*measured)


def useless_score() -> Iterator[Row]:
    """The true J is 0, and there is no true cutpoint."""
    rng, found = np.random.default_rng(0), []
    for seed in range(DATASETS):
        frame = pd.DataFrame({"score": rng.normal(size=200), "ill": rng.random(200) < 0.35})
        table = mb.analyze_each(frame, "at_cutpoint(score, ill)", rng=seed, workers=1)
        found.append((table["youden"].confidence_interval.low == 0, table.table.trust == "doubt"))
    yield "n", "J's interval holds 0", "doubted"
    yield "200", *(f"{share:.3f}" for share in np.mean(found, axis=0))


def _wide(n: int) -> tuple[pd.DataFrame, str]:
    """Nine predictors, and so ten coefficients."""
    rng, names = np.random.default_rng(1), [f"x{i}" for i in range(1, 10)]
    frame = pd.DataFrame({name: rng.normal(size=n) for name in names})
    frame["y"] = frame.sum(axis=1) + rng.normal(size=n)
    return frame, f"y ~ {' + '.join(names)}"


def _timed(job: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    """Seconds of processor time, at best among the runs that fit into two, and the answer."""
    times: list[float] = []
    while sum(times) < 2:
        start = time.process_time()
        answer = job(*arguments, **options)
        times.append(time.process_time() - start)
    return min(times), answer


def _loop(fit: Callable[[Any], Any], subsamples: Any) -> list[Any]:
    with warnings.catch_warnings(action="ignore"):
        return [fit(rows).params for rows in subsamples]


def speed() -> Iterator[Row]:
    sm = importlib.import_module("statsmodels.api")
    frame, terms = _wide(3000)
    y, x = frame["y"].to_numpy(), sm.add_constant(frame.drop(columns="y").to_numpy())
    fits: dict[str, Callable[[Any], Any]] = {
        "regression": lambda rows: sm.OLS(y[rows], x[rows]).fit(),
        "quantile_regression": lambda rows: sm.QuantReg(y[rows], x[rows]).fit(0.5),
    }
    yield "3,000 rows", "m", "statsmodels", "the same fits", "the whole table"
    for kind, fit in fits.items():
        mb.analyze_each(frame, statistic := f"{kind}({terms})", workers=1)  # compiles
        whole, table = _timed(mb.analyze_each, frame, statistic, workers=1)
        problem, m = table["x1"].problem, table["x1"].m
        subsamples = problem.resampler.rows(m)
        evaluate = problem.statistic.kernel(*problem.sample.columns)
        own, loop = (
            _timed(evaluate, subsamples, np.array([m]))[0],
            _timed(_loop, fit, subsamples)[0],
        )
        ours = (f"{1000 * each:.1f} ms ({loop / each:.0f}×)" for each in (own, whole))
        yield kind, str(m), f"{1000 * loop:,.0f} ms", *ours


def million() -> Iterator[Row]:
    """Run it by itself: the memory is the peak of the whole process, with the table in it."""
    frame, terms = _wide(1_000_000)
    yield "a million rows", "m", "time", "peak memory"
    for kind in ("regression", "quantile_regression"):
        mb.analyze_each(frame[:300], statistic := f"{kind}({terms})", workers=1)  # compiles
        seconds, table = _timed(mb.analyze_each, frame, statistic, workers=1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
        yield kind, f"{table['x1'].m:,}", f"{seconds:.1f} s", f"{peak:.2f} GB"


if __name__ == "__main__":
    run_sections(
        __doc__, least_squares, median, upper_tenth, cutpoint, useless_score, speed, million
    )
