import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.methods.intervals import Replicates, interval
from moonboot_lib.methods.scaling import PowerRate, Scaling
from moonboot_lib.statistics.kernels import splits
from tests.statistics import definitions
from tests.statistics.test_regression import R, codes, example


def test_the_pima_cutpoint_is_procs_and_its_accuracy_reaches_further_down():
    found, r = (
        mb.analyze_each(example("pima_diabetes"), "at_cutpoint(glucose, diabetes)"),
        R["pima_diabetes"],
    )
    expected = {**r, "youden": r["sensitivity"] + r["specificity"] - 1}
    assert {name: result.estimate for name, result in found.items()} == pytest.approx(expected)
    low, high = found["youden"].confidence_interval
    assert expected["youden"] - low > 1.1 * (high - expected["youden"])


def test_a_score_on_which_yes_is_low_has_the_same_accuracy_and_says_so():
    pima = example("pima_diabetes")
    found = mb.analyze_each(pima, "at_cutpoint(-glucose, diabetes)", n_resamples=200)
    assert found["cutpoint"].estimate == -R["pima_diabetes"]["cutpoint"]
    assert found["sensitivity"].estimate == pytest.approx(R["pima_diabetes"]["sensitivity"])
    assert "low_scores_say_yes" in codes(found["cutpoint"])


@pytest.mark.parametrize("digits", [0, 6])
def test_the_kernel_is_the_definition_and_j_is_kolmogorov_and_smirnovs_distance(digits):
    rng = np.random.default_rng(digits)
    score, is_yes = rng.normal(size=60).round(digits), (rng.random(60) < 0.3) * 1.0
    rows = rng.integers(0, 60, (40, 30), dtype=np.int32)
    found = splits.at_cutpoint(score, is_yes)(rows, np.array([5, 30]))
    for place, drawn in enumerate((rows[:, :5], rows)):
        np.testing.assert_allclose(
            found[:, place], definitions.at_cutpoint(score[drawn], is_yes[drawn])
        )
    distance = stats.ks_2samp(score[is_yes == 1], score[is_yes == 0]).statistic
    assert definitions.at_cutpoint(score, is_yes)[3] == pytest.approx(distance)


def test_without_flattery_the_interval_is_wilsons():
    spread = np.sqrt(0.9 * 0.1 / 1000)
    boot = Replicates(0.9, 0.9 + spread * np.resize([-1.0, 1.0], 100_000), 1000, 100_000)
    ends = interval("flattered", boot, Scaling(PowerRate(0.5), boot.n, corrected=False), 0.95)
    expected = stats.binomtest(90_000, 100_000).proportion_ci(method="wilson")
    assert ends == pytest.approx(expected, abs=1e-7)


def test_classes_that_are_apart_small_or_absent_are_named():
    table = pd.DataFrame({"score": np.random.default_rng(1).permutation(100)})
    found = mb.analyze_each(table, "at_cutpoint(score, score >= 88)", n_resamples=200)
    assert {"classes_apart", "few_of_a_class"} <= codes(found["sensitivity"])
    with pytest.raises(mb.InputError, match="same class"):
        mb.analyze_each(table, "at_cutpoint(score, score > 200)")
    with pytest.raises(mb.InputError, match="cannot be part of a longer formula"):
        mb.analyze_each(table, "2 * at_cutpoint(score, score > 50)")


def test_a_useless_score_is_not_found_useful():
    rng, rejected, doubted = np.random.default_rng(0), 0, 0
    for _ in range(40):
        table = {"score": rng.normal(size=150), "ill": rng.random(150) < 0.4}
        found = mb.analyze_each(table, "at_cutpoint(score, ill)", n_resamples=100, workers=1)
        rejected += found["youden"].confidence_interval.low > 0
        doubted += "weak_score" in codes(found["sensitivity"])
    assert rejected <= 4  # 2.5% are expected, and five or more in one run of 300
    assert doubted >= 34


def test_a_difference_over_shared_clusters_may_be_negative():
    pima = example("pima_diabetes")
    pima = pima.assign(family=pima.index // 4, half=pima.index % 2)
    pairs = mb.compare_each(pima, "at_cutpoint(glucose, diabetes)", by="half", cluster="family")
    assert not pairs.refused
    low, high = pairs[0, 1, "youden"].confidence_interval
    assert low < 0 < high
