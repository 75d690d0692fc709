"""The studentized interval: when it is taken, what it is, and what is said about it."""

import pickle

import numpy as np
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.examples import load_example
from moonboot_lib.methods.tails import tail_shape

LOSSES = load_example("danish_fire_losses")["loss_million_kroner"].to_numpy()
SHUFFLED = np.random.default_rng(0).permutation(LOSSES)[:600]


def finding(result):
    return next((each for each in result.findings if each.code == "heavy_tail"), None)


def top_tenth(x):
    return np.sort(x)[-len(x) // 10 :].sum() / x.sum()


def test_it_is_romano_and_wolfs_interval():
    result = mb.analyze(LOSSES, "mean")
    drawn = LOSSES[result.problem.resampler.rows(result.m)]
    z = (drawn.mean(axis=1) - LOSSES.mean()) / stats.sem(drawn, axis=1)
    z /= np.sqrt(1 - result.m / len(LOSSES))
    low, high = LOSSES.mean() - np.quantile(z, [0.975, 0.025]) * stats.sem(LOSSES)
    before = mb.analyze(LOSSES, "mean", interval="skew").confidence_interval
    assert (result.interval, result.plan.kind) == ("studentized", "heavy tail")
    assert result.confidence_interval == pytest.approx((min(low, before.low), high))
    assert high > before.high


def test_it_covers_the_sd_of_a_lognormal_far_more_often():
    truth, rng = stats.lognorm(1.25).std(), np.random.default_rng(0)
    results = [mb.analyze(rng.lognormal(0, 1.25, 200), "sd", n_resamples=300) for _ in range(150)]
    new, old = (
        np.mean([low <= truth <= high for low, high in each])
        for each in zip(
            *((r.confidence_interval, r.intervals["skew"]) for r in results), strict=True
        )
    )
    assert new > 0.9
    assert old < 0.8


@pytest.mark.parametrize("statistic", ["mean", "gini", "top_share", "tail_mean", "2 * mean(x)"])
def test_a_tail_that_is_allowed_for_is_a_note(statistic):
    result = mb.analyze(LOSSES, statistic)
    assert (result.interval, finding(result).severity) == ("studentized", "note")
    assert result.trust == "sound"
    assert not any("too short" in each.message for each in result.findings)


def test_it_stays_a_doubt_for_another_interval_for_one_row_and_for_a_tail_without_end():
    plain = finding(mb.analyze(LOSSES, "mean", interval="skew"))
    assert (plain.severity, plain.fixes[0].settings) == ("doubt", {"interval": "studentized"})
    assert [finding(mb.analyze(LOSSES, "mean", m=m)).severity for m in (200, 700)] == [
        "note",
        "doubt",
    ]
    assert finding(mb.analyze(LOSSES, "sd")).severity == "doubt"
    rng = np.random.default_rng(0)
    found = [finding(mb.analyze(rng.pareto(1.1, 1000), "mean", n_resamples=200)) for _ in range(30)]
    assert sum(each.severity == "doubt" for each in found) >= 24


@pytest.mark.parametrize("statistic", ["mean", "sd", "gini", "tail_mean", "sd(x) / mean(x)"])
def test_normal_data_are_seldom_studentized(statistic):
    samples = np.random.default_rng(0).normal(10, 1, (60, 100))
    kinds = [mb.analyze(x, statistic, n_resamples=100).interval for x in samples]
    assert kinds.count("studentized") <= 5


def test_a_tail_that_only_the_formula_has_is_seen():
    x = np.random.default_rng(0).normal(size=2000)
    assert mb.analyze(x, "mean(exp(1.5 * x))").interval == "studentized"
    assert finding(mb.analyze(np.exp(2 * x), "mean(log(x))")) is None


@pytest.mark.parametrize(
    "design",
    [{"strata": np.arange(600) % 4}, {"cluster": np.arange(600) // 5}, {"time": True}],
    ids=lambda design: next(iter(design)),
)
def test_no_design_hides_the_check(design):
    assert mb.analyze(SHUFFLED, "100 * top_share(x, 0.1)", **design).interval == "studentized"
    assert finding(mb.analyze(SHUFFLED, top_tenth, **design)).severity == "doubt"
    assert finding(mb.analyze(SHUFFLED, lambda x: np.log(x).mean(), **design)) is None


def test_a_few_far_clusters_are_a_heavy_tail_although_they_have_many_rows():
    rng, labels = np.random.default_rng(0), np.arange(4000) // 50
    x = SHUFFLED[labels] ** 1.5 * rng.uniform(0.9, 1.1, 4000)
    result = mb.analyze(x, "mean", cluster=labels)
    assert result.interval == "studentized"
    assert "of 80 clusters" in finding(result).message


@pytest.mark.parametrize(("claims", "interval"), [(4, "skew"), (12, "studentized")])
def test_mostly_zeros_get_a_finite_interval(claims, interval):
    x = np.zeros(300)
    x[np.arange(claims) * 23] = SHUFFLED[:claims] ** 2
    result = mb.analyze(x, "mean")
    assert result.interval == interval
    assert np.isfinite(result.interval_at(0.9999)).all()
    assert result.m == (150 if interval == "studentized" else 45)


def test_it_follows_the_unit_the_sign_and_the_level():
    result = pickle.loads(pickle.dumps(mb.analyze(SHUFFLED, "variance")))
    huge = mb.analyze(2.0**300 * SHUFFLED, "variance").confidence_interval
    assert huge == pytest.approx(2.0**600 * np.array(result.confidence_interval))
    mean, mirrored = mb.analyze(SHUFFLED, "mean"), mb.analyze(-SHUFFLED, "mean")
    assert mirrored.confidence_interval == pytest.approx(-np.array(mean.confidence_interval)[::-1])
    bound = mb.analyze(SHUFFLED, "mean", alternative="less").confidence_interval.high
    assert bound == pytest.approx(mean.interval_at(0.9).high)


def test_a_comparison_is_longer_on_the_side_of_the_tail():
    groups = SHUFFLED, np.random.default_rng(0).uniform(1, 3, 200)
    new, old = (mb.compare(groups, "mean", interval=kind) for kind in (None, "skew"))
    assert (new.first.interval, new.second.interval) == ("studentized", "skew")
    assert new.confidence_interval.high > old.confidence_interval.high


@pytest.mark.parametrize("statistic", ["shorth", np.mean])
def test_it_is_refused_without_a_standard_error(statistic):
    with pytest.raises(mb.InputError, match="needs a formula for the standard error"):
        mb.analyze(SHUFFLED, statistic, interval="studentized")


@pytest.mark.parametrize("shape", [0.0, 0.4, 0.9])
def test_the_shape_of_a_tail_is_scipys(shape):
    x = stats.genpareto(shape).rvs(5000, random_state=np.random.default_rng(0))
    ordered = np.sort(x)
    fitted = stats.genpareto.fit(ordered[-424:] - ordered[-425], floc=0)[0]
    assert tail_shape(x) == pytest.approx(fitted, abs=0.02)
    assert tail_shape(7 - 3 * x) == pytest.approx(tail_shape(x))


def test_whole_numbers_with_an_end_have_a_light_tail():
    assert tail_shape(np.repeat([0.0, 1, 2, 3], [150, 35, 12, 3])) < 0


@pytest.mark.parametrize("design", [{}, {"weights": "w"}])
def test_a_part_that_no_row_moves_hides_no_heavy_tail(design):
    rng = np.random.default_rng(0)
    table = {"a": rng.pareto(1.5, 400), "z": rng.uniform(size=400), "w": rng.uniform(1, 3, 400)}
    found = mb.analyze(table, "sqrt(mean(z > 2)) + mean(a)", **design)
    plain = mb.analyze(table, "0 * mean(z > 2) + mean(a)", **design)
    assert found.interval == "studentized"
    assert found.confidence_interval == pytest.approx(plain.confidence_interval)
