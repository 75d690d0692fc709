"""Two groups that share their clusters."""

import pickle

import numpy as np
import pytest

import moonboot_lib as mb

CLUSTERS, IS_SECOND = np.arange(120) // 12, np.arange(120) % 2
NEARLY_ALWAYS_FIRST = np.where(CLUSTERS == 0, np.arange(120) % 4 < 2, 1 - IS_SECOND).astype(float)


@pytest.mark.parametrize(
    ("statistic", "options", "limit"),
    [
        ("share", {}, 1),
        ("mean", {}, 1),
        ("100 * share(x > 0)", {}, 100),
        ("mean(1 + 4 * x)", {"bounds": (1, 5)}, 4),
    ],
)
def test_a_difference_stays_within_what_is_possible(statistic, options, limit):
    for sign, groups in ((1, (0, 1)), (-1, (1, 0))):
        found = mb.compare(
            NEARLY_ALWAYS_FIRST, statistic, by=IS_SECOND, groups=groups, cluster=CLUSTERS, **options
        )
        assert found.estimate == pytest.approx(sign * 0.9 * limit)
        assert max(sign * end for end in found.confidence_interval) == limit


@pytest.mark.parametrize("kind", ["difference", "ratio"])
def test_the_result_can_be_pickled_and_still_draws(kind):
    values = np.random.default_rng(0).uniform(5, 6, 120)
    found = mb.compare(values, "median", by=IS_SECOND, cluster=CLUSTERS, kind=kind)
    copy = pickle.loads(pickle.dumps(found))
    assert copy.confidence_interval == found.confidence_interval
    assert str(copy.joint.m_verdict) == str(found.joint.m_verdict)


@pytest.mark.parametrize(("shared", "is_asked"), [(1, False), (100, True)])
def test_series_that_overlap_in_part_are_compared_one_by_one(shared, is_asked):
    times = np.r_[np.arange(200), np.arange(200) + 200 - shared]
    values, is_second = np.random.default_rng(0).normal(size=400), np.arange(400) // 200
    found = mb.compare(values, "mean", by=is_second, time=times)
    apart = mb.compare(values, "mean", by=is_second, time=True)
    assert (found.joint, found.confidence_interval) == (None, apart.confidence_interval)
    assert any(warning.code == "partial_overlap" for warning in found.warnings) == is_asked


def test_groups_that_take_turns_in_a_short_series_are_drawn_together():
    is_second = np.r_[[0] * 5, np.arange(35) % 2]
    values = np.random.default_rng(0).normal(size=40)
    assert mb.compare(values, "mean", by=is_second, time=True).joint is not None


def test_a_mean_that_is_a_share_in_one_group_only_has_no_such_limit():
    values = np.where(IS_SECOND, CLUSTERS, NEARLY_ALWAYS_FIRST)
    found = mb.compare(values, "mean", by=IS_SECOND, cluster=CLUSTERS)
    assert found.confidence_interval.low < found.estimate < found.confidence_interval.high < -1


@pytest.mark.parametrize("kind", ["difference", "ratio"])
@pytest.mark.parametrize("weights", [None, 1 + np.arange(120) % 5])
def test_the_influence_values_of_a_contrast_give_the_delta_method_s_error(kind, weights):
    values = np.random.default_rng(0).gamma(2, size=120)
    found = mb.compare(values, "mean", by=IS_SECOND, cluster=CLUSTERS, kind=kind, weights=weights)
    w, variance = np.ones(120) if weights is None else weights, 0
    for own in (IS_SECOND == 0, IS_SECOND == 1):
        mean = np.average(values[own], weights=w[own])
        parts = w[own] * (values[own] - mean) / w[own].sum() / (mean if kind == "ratio" else 1)
        variance += parts @ parts
    influence = found.joint.statistic.influence.values(*found.joint.problem.sample.columns)
    assert np.linalg.norm(influence) / 120 == pytest.approx(variance**0.5)
