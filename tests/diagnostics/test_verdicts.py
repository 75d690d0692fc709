"""The verdicts on m and on the rate, and the warning of an unstable rate."""

import numpy as np
import pytest
from scipy import signal

import moonboot_lib as mb
from moonboot_lib.examples import EXAMPLES, load_example
from tests.command_line import moonboot

NORMAL = mb.get_model("normal").draw(1000, 1)
DEPTHS = load_example("fiji_earthquakes")["depth_km"]


def codes(result):
    return [warning.code for warning in result.warnings]


def over_data_sets(draw, statistic, count=100, **options):
    rng = np.random.default_rng(0)
    return [mb.analyze(draw(rng), statistic, rng=i, workers=1, **options) for i in range(count)]


@pytest.mark.parametrize("options", [{}, {"alternative": "less"}, {"m": 10}, {"time": True}])
def test_each_alternative_is_what_that_setting_gives(options):
    result = mb.analyze(NORMAL, "median", **options)
    for name, verdict in (("m", result.m_verdict), ("tau", result.rate_verdict)):
        assert verdict.alternatives
        for each in verdict.alternatives:
            expected = mb.analyze(NORMAL, "median", **options | {name: each.value})
            assert (each.low, each.high) == pytest.approx(expected.confidence_interval)


def test_a_size_far_from_the_usual_one_is_held_against_that_too():
    found = mb.analyze(NORMAL, "median", m=10).m_verdict.alternatives
    assert [each.value for each in found] == [5, 20, 100]


@pytest.mark.parametrize(
    ("model", "statistic"), [("exponential", "mean"), ("normal", "shorth"), ("uniform", "max")]
)
def test_sound_data_are_seldom_doubted(model, statistic):
    results = over_data_sets(lambda rng: mb.get_model(model).draw(400, rng), statistic)
    assert sum(result.m_verdict.status == "doubtful" for result in results) <= 10
    assert sum(result.rate_verdict.status == "doubtful" for result in results) <= 10


def test_a_wrong_rate_shows_as_a_steady_slope_too():
    result = mb.analyze(NORMAL, "mean", tau=1)
    assert (result.m_verdict.status, result.rate_verdict.status) == ("doubtful", "doubtful")
    assert "grows steadily" in result.m_verdict.headline
    assert (result.rate_verdict.status, result.findings[-1].code) == ("doubtful", "m_trend")


def test_no_verdict_outvotes_a_warning():
    result = mb.analyze(signal.lfilter([1], [1, -0.5], NORMAL), "mean")
    assert codes(result) == ["dependent_rows"]
    for verdict in (result.m_verdict, result.rate_verdict):
        assert verdict.status == "warned"
        assert verdict.headline.endswith("but the warning still stands.")


def test_an_exact_interval_needs_neither():
    result = mb.analyze(NORMAL > 1, "share")
    assert "no part" in result.m_verdict.headline
    assert "no part" in result.rate_verdict.headline
    assert result.by_subsampling.m_verdict.alternatives


def test_a_rate_that_was_not_checked_is_not_called_sound():
    verdict = mb.analyze(NORMAL, lambda x: x.mean(), tau=0.9, m=50).rate_verdict
    assert (verdict.status, verdict.headline) == ("doubtful", "The rate was not checked.")


def test_fijis_rate_is_unstable_and_the_offered_rate_settles_that():
    result = mb.analyze(DEPTHS, "max")
    (warning,) = result.warnings
    assert (warning.code, result.rate_verdict.status) == ("rate_unstable", "doubtful")
    mended = mb.analyze(DEPTHS, "max", **warning.fixes[0].settings)
    assert codes(mended) == []
    assert f"{mended.confidence_interval.high:.0f}" in warning.message
    assert codes(mb.analyze(-DEPTHS, "min")) == ["rate_unstable"]


def test_a_maximum_behind_a_thin_layer_is_covered_or_warned_of():
    def draw(rng):
        outer = rng.triangular(0.8, 0.8, 1, 400)
        return np.where(rng.random(400) < 0.02, outer, rng.uniform(0, 0.85, 400))

    results = over_data_sets(draw, "max")
    is_covered = np.array([result.confidence_interval.high >= 1 for result in results])
    is_warned = np.array(["rate_unstable" in codes(result) for result in results])
    assert is_covered.mean() < 0.7 < 0.85 <= (is_covered | is_warned).mean()


def test_the_command_prints_both_verdicts():
    arguments = ["analyze", EXAMPLES["fiji_earthquakes"].path, "--statistic", "max(depth_km)"]
    result, printed = mb.analyze(DEPTHS, "max"), " ".join(moonboot(*arguments).out.split())
    document = moonboot(*arguments, "--json").json()
    assert str(result.m_verdict) in printed
    # The verdict on the rate is the plan's reason and the doubt, and neither is said twice.
    for part in (result.plan.reasons[0], result.findings[0].message):
        assert part in str(result.rate_verdict)
        assert printed.count(part) == 1
    for name in ("m_verdict", "rate_verdict"):
        assert document[name]["status"] == getattr(result, name).status
