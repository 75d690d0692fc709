import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.simulation.coverage_by_size import Tally, Trial, with_one_more


def tally_of(model, statistic, kind, count, **options):
    trial = Trial(
        mb.get_model(model), 300, mb.Settings(statistic, n_resamples=200), kind, **options
    )
    tally = Tally()
    for _ in range(count):
        tally = with_one_more(tally, trial, Execution(1))
    return tally


def test_a_normal_mean_is_covered_at_the_level_at_every_size():
    tally = tally_of("normal", "mean", "norm", 100)
    assert tally.coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 100))
    assert (tally.datasets, tally.units, tally.sizes[0]) == (100, 300, 3)


def test_the_basic_interval_of_xi_needs_large_subsamples():
    coverage = tally_of("linear", "xi", "basic", 40).coverage
    assert coverage[0] < 0.5 < 0.75 < coverage[-1]


def test_a_models_design_is_used_unless_the_analysis_ignores_it():
    heeded, ignored = (tally_of("clusters", "mean", "skew", 40, ignores_design=i) for i in (0, 1))
    assert heeded.units < ignored.units == 300
    assert heeded.coverage[-1] > ignored.coverage[-1] + 0.1


def test_a_statistic_without_a_true_value_is_refused():
    with pytest.raises(mb.InputError, match="no true value"):
        tally_of("normal", "max", "one_sided", 1)
