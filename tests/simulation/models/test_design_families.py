"""Models of clusters, series and strata have the dependence that they claim."""

import numpy as np
import pytest

from moonboot_lib import MODELS, get_model, rate_from_model
from moonboot_lib.simulation.models.laws import garch_law, garch_variances


@pytest.mark.parametrize("name", MODELS)
def test_the_frame_holds_the_draw_and_the_designs_column(name):
    model = MODELS[name]
    frame = model.draw_frame(50, 3)
    assert list(frame) == [*model.column_names, *model.design.values()]
    np.testing.assert_array_equal(frame[list(model.column_names)].squeeze(), model.draw(50, 3))
    for setting, column in model.design.items():
        np.testing.assert_array_equal(frame[column], model.design_of(50)[setting])
    assert len(model.draw_frame(1, 3)) == 1


def test_clusters_differ_in_size_and_their_rows_are_alike():
    frame = get_model("clusters(alike=0.3, size=8)").draw_frame(100_000, 1)
    clusters = frame.groupby("cluster")["x"]
    assert clusters.size().mean() == pytest.approx(8, rel=0.03)
    assert clusters.size().std() == pytest.approx(np.sqrt(7 + 7**2 / 2), rel=0.05)
    assert clusters.var().mean() == pytest.approx(1 - 0.3, abs=0.02)


def test_a_series_is_ar1_from_its_first_row():
    model, rng = get_model("series(0.8)"), np.random.default_rng(1)
    starts = np.array([model.draw(3, rng) for _ in range(5000)])
    lags = np.abs(np.subtract.outer(range(3), range(3)))
    np.testing.assert_allclose(np.cov(starts.T), 0.8**lags, atol=0.06)


def test_garch_has_the_kurtosis_and_the_tail_index_of_theory():
    reaction, memory = 0.1, 0.85
    variances, shares = garch_variances(reaction, memory)
    rest = 1 - (reaction + memory) ** 2
    assert shares @ variances == pytest.approx(1, rel=1e-6)
    assert shares @ variances**2 == pytest.approx(rest / (rest - 2 * reaction**2), rel=1e-3)
    # The fourth moment ceases to exist where 3 reaction² + 2 reaction · memory + memory² = 1.
    assert garch_law(0.2, np.sqrt(0.92) - 0.2).tail_index == pytest.approx(4, rel=1e-4)


@pytest.mark.parametrize("text", ["garch(0.25, 0.7)", "queue(0.9)"])
def test_a_series_has_its_law_from_the_first_row_and_comes_in_spells(text):
    model, rng = get_model(text), np.random.default_rng(1)
    rows = np.array([model.draw(10, rng) for _ in range(4000)])
    for p in (0.25, 0.9):
        below = (rows[:, [0, -1]] <= model.distribution.ppf(p)).mean(axis=0)
        assert below == pytest.approx(p, abs=4 * np.sqrt(p * (1 - p) / 4000))
    assert np.corrcoef(abs(rows[:, -2:].T))[0, 1] > 0.2


def test_a_survey_is_right_only_with_its_weights():
    model = get_model("survey")
    frame = model.draw_frame(200_000, 1)
    assert frame["weight"].sum() == pytest.approx(1e7)
    assert frame.groupby("area")["stratum"].nunique().max() == 1
    truth = model.true_value("mean")
    assert np.average(frame["x"], weights=frame["weight"]) == pytest.approx(truth, rel=0.01)
    assert frame["x"].mean() > 1.1 * truth


def test_strata_keep_their_shares():
    strata = get_model("strata(5, 0.3)").draw_frame(1000, 1).groupby("stratum")["x"]
    assert list(strata.size()) == [700, 300]
    assert list(strata.mean()) == pytest.approx([0, 5], abs=0.2)


def test_the_rate_from_a_model_keeps_each_data_sets_strata():
    fit = rate_from_model("strata(10)", "mean", sizes=(50, 100, 200), n_datasets=500)
    assert fit.beta == pytest.approx(0.5, abs=0.1)
    assert fit.spreads * np.sqrt(fit.sizes) == pytest.approx(1, rel=0.15)
