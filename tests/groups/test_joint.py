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
