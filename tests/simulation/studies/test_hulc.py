"""HulC against the theory in its paper."""

import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.simulation.studies.methods import estimates_on_parts, number_of_parts

MEAN = mb.CATALOGUE["mean"]


@pytest.mark.parametrize(
    ("level", "counts"), [(0.9, {4, 5}), (0.95, {5, 6}), (0.99, {7, 8}), (1 - 1 / 16, {5})]
)
def test_the_random_number_of_parts_meets_the_level(level, counts):
    rng = np.random.default_rng(0)
    drawn = np.array([number_of_parts(level, rng) for _ in range(10_000)])
    assert set(drawn) == counts
    assert np.mean(2.0 ** (1 - drawn)) == pytest.approx(1 - level, rel=0.015)


def test_the_parts_share_out_the_rows():
    rows = 2.0 ** np.arange(30)  # 30 rows make five or six equal parts
    means = estimates_on_parts(rows[np.newaxis], MEAN, 0.95, seed=1)
    sums = np.rint(means * 30 / len(means)).astype(int)
    assert sums.sum() == np.bitwise_or.reduce(sums) == 2**30 - 1


def test_it_covers_a_symmetric_mean_and_never_a_maximum():
    study = mb.Study([("normal", "mean"), ("uniform", "max")], 60, "hulc", n_datasets=1000)
    mean, maximum = mb.run_study(study, workers=1)["coverage"]
    assert mean == pytest.approx(0.95, abs=3 * 0.007)
    assert maximum == 0


def test_too_few_rows_and_undefined_parts_are_refused():
    with pytest.raises(mb.InputError, match="too few"):
        estimates_on_parts(np.arange(9.0)[np.newaxis], MEAN, 0.95, seed=1)
    nearly_constant = np.array([np.arange(30.0), np.arange(30) == 0])
    with pytest.raises(mb.InputError, match="undefined"):
        estimates_on_parts(nearly_constant, mb.CATALOGUE["pearson"], 0.95, seed=1)
