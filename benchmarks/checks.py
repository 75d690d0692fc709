"""Check warnings, β's error, Sherman's rule and the paper's figures by simulation.

`python benchmarks/checks.py [SECTION ...]` takes about ten minutes.
"""

import json
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal, stats
from tables import Row, run_sections

import moonboot_lib as mb
from moonboot_lib._support import Floats
from moonboot_lib.diagnostics import rate_fit
from moonboot_lib.problem import prepare
from moonboot_lib.simulation import PAPER_CASES

PAPER = ("mean", "max", "shorth", "xi")
REFERENCE = Path(__file__).parent.parent / "tests" / "reference" / "simulations.json"
Draw = Callable[[np.random.Generator], Floats]


def drawn(model: str | mb.Model, n: int) -> Draw:
    return partial(mb.get_model(model).draw, n)


def datasets(draw: Draw, count: int) -> Iterator[tuple[Floats, int]]:
    """Each with the seed that resamples it."""
    rng = np.random.default_rng(2025)
    return ((draw(rng), int(rng.integers(2**53))) for _ in range(count))


def grave(result: mb.Result) -> list[mb.AnalysisWarning]:
    return [warning for warning in result.warnings if warning.severity != "note"]


def autocorrelated(rng: np.random.Generator) -> Floats:
    return np.asarray(signal.lfilter([1.0], [1.0, -0.7], rng.normal(size=500)))


def warned() -> Iterator[Row]:
    yield "1,000 data sets of", "warned", "commonest code"
    cases: list[tuple[str, Draw, str, dict[str, Any]]] = [
        *((f"the paper's {s}, n = 500", drawn(PAPER_CASES[s].model, 500), s, {}) for s in PAPER),
        ("first value, n = 500", drawn("power", 500), "first_value", {}),
        ("Σx − Σ(x − x̄)², n = 500", drawn("poisson", 500), "sum_minus_squares", {}),
        ("max of 1000 exponential values", drawn("exponential", 1000), "max", {}),
        ("max of 1000 triangular values, τ = n", drawn("triangular", 1000), "max", {"tau": 1}),
        ("mean of 500 rows with autocorrelation 0.7", autocorrelated, "mean", {}),
    ]
    for label, draw, statistic, options in cases:
        found = [
            grave(mb.analyze(data, statistic, rng=seed, workers=1, **options))
            for data, seed in datasets(draw, 1000)
        ]
        codes = Counter(warning.code for each in found for warning in each).most_common(1)
        yield label, f"{np.mean(list(map(bool, found))):.1%}", f"`{codes[0][0]}`" if codes else ""


def layered(core: str, share: float, outer: str, n: int) -> Draw:
    def draw(rng: np.random.Generator) -> Floats:
        inside, outside = (mb.get_model(model).draw(n, rng) for model in (core, outer))
        return np.where(rng.random(n) < share, outside, inside)

    return draw


def unstable() -> Iterator[Row]:
    """Every model ends at 1. The warning was chosen on those marked †."""
    sizes = (400, 1000)
    headings = ("covered", "`rate_unstable`", "covered or warned")
    yield "maximum of 1,000 data sets of", *(f"n = {n}: {h}" for n in sizes for h in headings)
    layers = (
        ("uniform(0, 0.85)", 0.02, "triangular(0.8, 0.8, 1)"),
        ("uniform(0, 0.7)", 0.01, "uniform(0.7, 1)"),
        ("uniform(0, 0.9)", 0.03, "triangular(0.9, 0.9, 1)"),
        ("triangular(0, 0.4, 0.8)", 0.02, "uniform(0.5, 1)"),
        ("power(2, 0, 0.9)", 0.02, "triangular(0.85, 0.9, 1)"),
    )
    cases: dict[str, Callable[[int], Draw]] = {
        f"{core}, {share:.0%} {outer}" + " †" * (not place): partial(layered, core, share, outer)
        for place, (core, share, outer) in enumerate(layers)
    }
    cases |= {f"{model} †": partial(drawn, model) for model in ("uniform", "triangular")}
    cases |= {model: partial(drawn, model) for model in ("power(2)", "beta(4, 1.5)", "beta(2, 2)")}
    for label, at_size in cases.items():
        cells = []
        for n in sizes:
            results = [
                mb.analyze(x, "max", rng=s, workers=1) for x, s in datasets(at_size(n), 1000)
            ]
            covered = np.array([result.confidence_interval.high >= 1 for result in results])
            codes = [[warning.code for warning in grave(result)] for result in results]
            safe = covered | np.array(list(map(bool, codes)))
            share = np.mean(["rate_unstable" in each for each in codes])
            cells += [f"{covered.mean():.2f}", f"{share:.0%}", f"{safe.mean():.2f}"]
        yield label, *cells


def verdicts() -> Iterator[Row]:
    """The limits of the verdict on m were chosen on other models."""
    yield "300 data sets of n = 300", "m in doubt", "rate in doubt"
    cases: list[tuple[str, str, dict[str, Any]]] = [
        *(("t(5)", name, {}) for name in ("mean", "median", "shorth")),
        ("sine", "xi", {}),
        ("two_classes", "cutpoint", {}),
        ("power(2)", "max", {}),
        ("exponential", "min", {}),
        ("t(5)", "mean", {"tau": 0.9}),
        ("t(5)", "shorth", {"tau": 1}),
        ("beta(2, 2)", "max", {"tau": 1}),
    ]
    for model, name, options in cases:
        results = (
            mb.analyze(data, name, rng=seed, workers=1, **options)
            for data, seed in datasets(drawn(model, 300), 300)
        )
        found = np.array([(each.m_verdict.status, each.rate_verdict.status) for each in results])
        typed = f", with the wrong β = {options['tau']:g}" if options else ""
        yield f"{name} of {model}{typed}", *(f"{s:.0%}" for s in (found == "doubtful").mean(0))


def typed_rates() -> Iterator[Row]:
    yield "500 data sets of", "typed β", "true β", "in doubt", "covered"
    for model, name, n, true, typed in (
        ("normal", "mean", 100, 0.5, (0.5, 0.8, 1)),
        ("normal", "mean", 500, 0.5, (0.5, 0.7)),
        ("exponential", "median", 200, 0.5, (0.5, 0.8)),
        ("t(5)", "shorth", 200, 1 / 3, (1 / 3, 0.5)),
        ("beta(2, 5)", "sd(x) / mean(x)", 100, 0.5, (0.5, 0.8)),
        ("beta(2, 5)", "sd(x) / mean(x)", 500, 0.5, (0.5, 0.7)),
        ("beta(2, 5)", "median(x) / mean(x)", 200, 0.5, (0.5, 0.8)),
        ("beta(2, 5)", "median(x) / iqr(x)", 200, 0.5, (0.5, 0.8)),
        ("uniform", "max", 200, 1, (1,)),
        ("triangular", "max", 1000, 0.5, (0.5, 1)),
    ):
        truth = mb.get_model(model).true_value(name)
        assert truth is not None
        for beta in typed:
            results = [
                mb.analyze(x, name, tau=beta, rng=s, workers=1)
                for x, s in datasets(drawn(model, n), 500)
            ]
            doubted = np.mean([each.rate_verdict.status == "doubtful" for each in results])
            low, high = np.array([each.confidence_interval for each in results]).T
            figures = f"{doubted:.0%}", f"{np.mean((low <= truth) & (truth <= high)):.2f}"
            yield f"{name} of {model}, n = {n}", f"{beta:.2g}", f"{true:.2g}", *figures


def rounded() -> Iterator[Row]:
    yield (
        "median, 1,000 data sets of",
        "exact",
        "covered",
        "by subsamples alone",
        "length over theirs",
    )
    cases: list[tuple[str, int, Any]] = [
        *((f"poisson({mean})", n, stats.poisson(mean)) for mean in (3.6, 20) for n in (50, 500)),
        ("poisson(200.6)", 500, stats.poisson(200.6)),
        *(("lognormal", n, stats.lognorm(1)) for n in (8, 20)),
    ]
    for model, n, law in cases:
        truth = law.median()
        results = [mb.analyze(x, "median", rng=s) for x, s in datasets(drawn(model, n), 1000)]
        ours = np.array([each.confidence_interval for each in results])
        theirs = np.array([each.by_subsampling.confidence_interval for each in results])
        covered = (np.mean((e[:, 0] <= truth) & (truth <= e[:, 1])) for e in (ours, theirs))
        share = np.mean([each.interval == "exact" for each in results])
        length = np.ptp(ours, axis=1).mean() / np.ptp(theirs, axis=1).mean()
        yield f"{model}, n = {n}", f"{share:.0%}", *(f"{c:.3f}" for c in covered), f"{length:.2f}"


def exact() -> Iterator[Row]:
    yield "1,000 data sets of", "exact: covered", "length", "m-out-of-n: covered", "length"
    heaped = mb.get_model("lognormal(digits=2)")
    heaped_truth = float(np.quantile(heaped.draw(10**7, 0), 0.9))
    for model, name, n, truth in (
        ("yes_no(0.06)", "share", 200, 0.06),
        ("yes_no(0.3)", "share", 200, 0.3),
        ("lognormal", "quantile(x, 0.9)", 200, None),
        ("lognormal", "quantile(x, 0.99)", 500, None),
        ("lognormal(digits=2)", "quantile(x, 0.9)", 1000, heaped_truth),
    ):
        true = truth or mb.get_model(model).true_value(name)
        results = [
            mb.analyze(x, name, rng=s, workers=1) for x, s in datasets(drawn(model, n), 1000)
        ]
        ideal, cells = np.ptp(np.quantile([each.estimate for each in results], [0.025, 0.975])), []
        for chosen in (results, [each.by_subsampling for each in results]):
            low, high = np.array([each.confidence_interval for each in chosen]).T
            cells += [f"{np.mean((low <= true) & (true <= high)):.3f}"]
            cells += [f"{np.median(high - low) / ideal:.2f}"]
        yield f"{name} of {model}, n = {n}", *cells


def rate_error() -> Iterator[Row]:
    yield "200 data sets of", "mean β", "its sd", "our standard error", "the regression's"
    for name in PAPER:
        for n in (200, 1000):
            fits = [
                rate_fit(prepare(data, mb.Settings(name, seed=seed)), uncertainty=True)
                for data, seed in datasets(drawn(PAPER_CASES[name].model, n), 200)
            ]
            betas = [fit.beta for fit in fits]
            ours = [fit.standard_error for fit in fits if fit.standard_error is not None]
            naive = [stats.linregress(np.log(f.sizes), np.log(f.spreads)).stderr for f in fits]
            figures = np.mean(betas), np.std(betas, ddof=1), np.median(ours), np.median(naive)
            yield f"{name}, n = {n}", *(f"{figure:.3f}" for figure in figures)


def sherman() -> Iterator[Row]:
    yield "200 data sets of n = 100", "coverage", "length over ideal", "mean m", "sd of m"
    for row in mb.run_study(mb.Study(PAPER, 100, "sherman", n_datasets=200)).to_dict("records"):
        figures = f"{row['coverage']:.3f}", f"{row['relative_length']:.1f}"
        yield row["statistic"], *figures, f"{row['mean_m']:.0f}", f"{row['sd_m']:.0f}"


def reference(name: str) -> Any:
    return json.loads(REFERENCE.read_text(encoding="utf-8"))[name]["rows"]


def paper_rates() -> Iterator[Row]:
    yield "method", "statistic", "γ", "n = 100: ours", "paper", "n = 500: ours", "paper"
    warnings.simplefilter("ignore", UserWarning)  # ξ has no spread at some of the smallest sizes
    for row in reference("rate_estimates"):
        name, cells = row["model"], []
        estimate = partial(mb.estimate_tau, method=row["method"], gamma=row["gamma"], workers=1)
        for n in (100, 500):
            samples = datasets(drawn(PAPER_CASES[name].model, n), 400)
            betas = [estimate(data, name, rng=seed).beta for data, seed in samples]
            cells += [f"{np.mean(betas):.3f}", f"{row[f'n{n}']:.3f}"]
        yield row["method"], name, "{} to {}".format(*row["gamma"]), *cells


def bickel_in_r() -> Iterator[Row]:
    yield "n = 200", "coverage: ours", "R", "median length: ours", "R", "quartiles of m: ours", "R"
    for row in reference("r_bickel_n200"):
        name = row["model"]
        case = mb.Case(PAPER_CASES[name].model, name)
        ours = mb.run_study(mb.Study([case], 200, "bickel", n_datasets=2000)).iloc[0]
        sizes = [
            mb.estimate_m(data, name, case.true_rate, rng=seed, workers=1).m
            for data, seed in datasets(drawn(case.model, 200), 500)
        ]
        quartiles = np.quantile(sizes, [0.25, 0.5, 0.75]), row["m_quartiles"]
        yield (
            name,
            *(f"{ours['coverage']:.3f}", f"{row['coverage']:.2f}"),
            *(f"{ours['median_length']:.3g}", f"{row['median_length']:.3g}"),
            *(", ".join(f"{m:.0f}" for m in each) for each in quartiles),
        )


if __name__ == "__main__":
    run_sections(
        __doc__,
        warned,
        unstable,
        verdicts,
        typed_rates,
        rounded,
        exact,
        rate_error,
        sherman,
        paper_rates,
        bickel_in_r,
    )
