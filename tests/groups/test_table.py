"""p-values, simultaneous intervals, all pairs and the best group."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.examples import load_example

R = json.loads((Path(__file__).parents[1] / "reference" / "r_models.json").read_text())
CHICKS = load_example("chick_feeds")
RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {"x": RNG.uniform(1, 2, 600), "g": np.repeat(list("abcdef"), 100), "site": np.arange(600) % 50}
)


def answers(alternative):
    options = {"alternative": alternative}
    pairs = mb.compare_each(TABLE, "mean(x)", by="g", **options)
    return [
        *(mb.analyze(TABLE["x"], s, **options) for s in ("mean", "max", "quantile", "sd(x) + 0")),
        mb.analyze(TABLE, "share(x > 1.2)", **options),
        mb.compare(TABLE, "median(x)", by="g", groups=("a", "b"), kind="ratio", **options),
        mb.compare(TABLE, "mean(x)", by="g", groups=("a", "b"), cluster="site", **options),
        mb.analyze_each(TABLE, "mean(x)", by="g", simultaneous=True, **options)["c"],
        pairs["a", "b"],
        pairs["b", "a"],
    ]


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_a_p_value_agrees_with_the_interval_at_every_level(alternative):
    rows = answers(alternative)

    @settings(max_examples=40, derandomize=True, deadline=None)
    @given(st.sampled_from(range(len(rows))), st.floats(-2, 2), st.floats(0.55, 0.98))
    def check(place, offset, level):
        row = rows[place]
        null = row.estimate + offset * np.ptp(row.interval_at(0.95, "two-sided"))
        p = row.p_value(null)
        assert 0 < p <= 1
        for (low, high), alpha in (
            (row.confidence_interval, 0.05),
            (row.interval_at(level), 1 - level),
        ):
            if not p.is_bound and abs(p - alpha) > 1e-6:
                assert (low <= null <= high) == (p > alpha)

    check()


def test_p_values_match_scipys_and_are_never_zero():
    share = mb.analyze(TABLE, "share(x > 1.8)", alternative="greater")
    theirs = stats.binomtest(round(600 * share.estimate), 600, 0.17, "greater").pvalue
    assert share.p_value(0.17) == pytest.approx(theirs, rel=1e-6)
    mean = mb.analyze(TABLE["x"], "mean", n_resamples=20_000)
    assert mean.p_value(1.5) == pytest.approx(stats.ttest_1samp(TABLE["x"], 1.5).pvalue, abs=0.03)
    far = mb.analyze(TABLE["x"], "mean").p_value(0)
    assert (far, far.is_bound, str(far)) == (0.001, True, "below 0.001")
    with pytest.raises(mb.InputError, match="finite number"):
        mean.p_value(math.nan)


def test_separate_groups_hold_together_at_sidaks_level():
    jointly = mb.analyze_each(TABLE, "mean(x)", by="g", simultaneous=True, n_resamples=2000)
    alone = mb.analyze_each(
        TABLE, "mean(x)", by="g", confidence_level=0.95 ** (1 / 6), n_resamples=2000
    )
    assert jointly["b"].confidence_interval == alone["b"].confidence_interval
    assert jointly["b"].settings.confidence_level == 0.95


def test_outputs_that_move_as_one_need_no_adjustment():
    function = lambda x: [x.mean(), 2 * x.mean(), -x.mean()]  # noqa: E731
    each = mb.analyze_each(TABLE["x"][:100], function, simultaneous=True, tau=0.5, m=20)
    assert each["0"].family == pytest.approx(1, abs=0.1)


def test_all_pairs_are_adjusted_as_tukeys_are():
    pairs = mb.compare_each(TABLE, "mean(x)", by="g")
    ours = stats.norm.isf((1 - 0.95 ** (1 / pairs["a", "b"].family)) / 2)
    assert ours == pytest.approx(stats.studentized_range.ppf(0.95, 6, np.inf) / 2**0.5, abs=0.03)
    alone = mb.compare_each(TABLE, "mean(x)", by="g", simultaneous=False)["a", "b"]
    one = mb.compare(TABLE, "mean(x)", by="g", groups=("a", "b"))
    assert alone.confidence_interval == one.confidence_interval


def test_the_chicks_differences_are_rs_in_either_order():
    pairs, theirs = mb.compare_each(CHICKS, "mean(weight_g)", by="feed"), R["chick_feeds"]
    ours = [pairs[tuple(pair.split("-"))] for pair in theirs["pair"]]
    assert [each.estimate for each in ours] == pytest.approx(theirs["difference"])
    low, high = pairs["casein", "soybean"].confidence_interval
    assert pairs["soybean", "casein"].confidence_interval == pytest.approx((-high, -low))
    frame = pickle.loads(pickle.dumps(pairs)).to_frame()
    assert frame.loc[("casein", "soybean"), ["low", "trust"]].tolist() == [low, "doubt"]


def test_each_group_against_a_reference():
    pairs = mb.compare_each(CHICKS, "mean(weight_g)", by="feed", reference="casein", kind="ratio")
    assert [second for _, second in pairs] == ["casein"] * 5
    assert pairs["soybean", "casein"].estimate == pytest.approx(246.4286 / 323.5833)
    with pytest.raises(mb.InputError, match="Did you mean 'casein'"):
        mb.compare_each(CHICKS, "mean(weight_g)", by="feed", reference="caseine")


def test_a_group_without_an_answer_costs_only_its_own_pairs():
    pairs = mb.compare_each(TABLE[:203], "mean(x)", by="g")
    assert (list(pairs), list(pairs.refused)) == ([("a", "b")], [("a", "c"), ("b", "c")])
    with pytest.raises(mb.InputError, match="1,770 pairs, and at most 1,225"):
        mb.compare_each(TABLE["x"], "mean", by=np.arange(600) % 60)


def test_the_best_group():
    shifted = TABLE.assign(x=TABLE["x"] + TABLE["g"].isin(["b", "e"]) - (TABLE["g"] == "d"))
    each = mb.analyze_each(shifted, "mean(x)", by="g")
    best, worst = each.best(), each.best(highest=False)
    assert (set(best.candidates), worst.candidates) == ({"b", "e"}, ("d",))
    assert best.confidence_interval.low < each[best.candidates[0]].confidence_interval.low
    assert best.confidence_interval.low < 2.5 < best.confidence_interval.high
    mirrored = mb.analyze_each(shifted.assign(x=-shifted["x"]), "mean(x)", by="g").best(False)
    assert mirrored.confidence_interval == pytest.approx(
        [-e for e in best.confidence_interval[::-1]]
    )


def test_a_function_of_two_samples():
    def cohens_d(a, b):
        return (a.mean() - b.mean()) / np.sqrt((a.var(ddof=1) + b.var(ddof=1)) / 2)

    rng = np.random.default_rng(1)
    a, b = rng.normal(0.5, 1, 150), rng.normal(0, 1, 200)
    found = mb.compare((a, b), cohens_d)
    error = math.sqrt(1 / 150 + 1 / 200 + found.estimate**2 / 700)  # Hedges and Olkin
    assert found.estimate == pytest.approx(cohens_d(a, b))
    assert np.ptp(found.confidence_interval) == pytest.approx(2 * 1.96 * error, rel=0.15)
    by_name = mb.compare(TABLE, cohens_d, by="g", groups=("a", "b"), columns=["x"])
    assert by_name.estimate == pytest.approx(cohens_d(TABLE["x"][:100], TABLE["x"][100:200]))


def test_a_choice_holds_for_its_own_row_alone():
    plain = mb.analyze_each(TABLE, "mean(x)", by="g")
    chosen = mb.analyze_each(TABLE, "mean(x)", by="g", choices={"b": {"m": 40}, "z": {"m": 9}})
    assert (chosen["b"].m, chosen["a"].confidence_interval) == (40, plain["a"].confidence_interval)
    assert [warning.code for warning in chosen.warnings] == ["unused_choice"]
    with pytest.raises(mb.InputError, match="but not 'seed'"):
        mb.analyze_each(TABLE, "mean(x)", by="g", choices={"b": {"seed": 2}})


def test_a_function_of_two_samples_is_not_asked_about_its_own_order():
    rng = np.random.default_rng(0)
    samples = rng.normal(size=80), rng.normal(size=90)
    assert mb.compare(samples, lambda a, b: a.mean() - b.mean()).trust == "sound"


def test_an_unknown_row_is_answered_with_the_known_ones():
    table = pd.DataFrame({"v": np.arange(80.0) % 7, "g": ["a", "b"] * 40})
    with pytest.raises(KeyError, match=r"There is no 'c'.*'a'.*'b'"):
        mb.analyze_each(table, "mean(v)", by="g")["c"]


def test_a_row_in_doubt_names_the_cause():
    rng = np.random.default_rng(0)
    units = pd.DataFrame({"cost": rng.uniform(1, 2, 10), "made": rng.uniform(1, 2, 10)})
    frame = mb.analyze_each(units, "dea(made ~ cost)").to_frame()
    assert set(frame["trust"]) == {"doubt"}
    assert frame["warnings"].str.contains("small_sample").all()
