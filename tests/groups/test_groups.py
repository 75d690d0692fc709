import numpy as np
import pandas as pd
import pytest
from scipy import stats

import moonboot_lib as mb
from moonboot_lib.groups.splitting import MOST_GROUPS
from tests.tables import PEERS, PENGUINS, codes, half_width, numbers

RNG = np.random.default_rng(0)
A, B = RNG.lognormal(1, 0.3, 80), RNG.lognormal(0, 0.3, 210)


def test_each_group_is_what_its_filter_gives():
    results = mb.analyze_each(PENGUINS, "median(body_mass_g)", by="species", confidence_level=0.9)
    medians = PENGUINS.groupby("species").body_mass_g.median()
    assert results.to_frame().estimate.to_dict() == medians.to_dict()
    for label, result in results.items():
        alone = mb.analyze(
            PENGUINS, "median(body_mass_g)", where=f'species == "{label}"', confidence_level=0.9
        )
        assert (numbers(result), result.warnings) == (numbers(alone), alone.warnings)
    with pytest.raises(TypeError):
        results["Gentoo"] = None


def test_a_small_group_is_named_and_the_others_answer():
    results = mb.analyze_each(A, "mean", by=["big"] * 75 + ["tiny"] * 3 + [None] * 2)
    assert (list(results), list(results.refused)) == (["big"], ["tiny"])
    assert "Too few rows" in results.to_frame().refused["tiny"]
    assert codes(results) == {"ungrouped_rows"}
    with pytest.raises(KeyError, match="Too few rows"):
        results["tiny"]


def test_the_limit_on_groups():
    with pytest.raises(mb.InputError, match=f"at most {MOST_GROUPS} groups"):
        mb.analyze_each(B, "mean", by=np.arange(210))
    with pytest.raises(mb.InputError, match="No group could be analysed"):
        mb.analyze_each(A, "mean", by=np.arange(80))


def test_the_penguins_differ_as_welch_says():
    found = mb.compare(PENGUINS, "mean(body_mass_g)", by="species", groups=("Gentoo", "Adelie"))
    welch = PEERS["penguins_difference"]
    assert found.estimate == pytest.approx(welch["estimate"], abs=5e-4)
    assert found.confidence_interval == pytest.approx(
        welch["interval"], abs=0.05 * np.ptp(welch["interval"])
    )
    assert (found.first.n, found.second.n, found.joint) == (123, 151, None)


@pytest.mark.parametrize(
    "statistic", ["shorth", "max", "quantile(x, 0.75)", "mean(log(x) + 3)", np.median]
)
def test_swapping_the_groups_mirrors_a_difference_and_inverts_a_ratio(statistic):
    for kind, back in (("difference", np.negative), ("ratio", np.reciprocal)):
        there, again = (
            mb.compare(pair, statistic, kind=kind, n_resamples=200) for pair in ((A, B), (B, A))
        )
        estimate, low, high = numbers(there)
        assert low < estimate < high
        assert numbers(again) == pytest.approx(back([estimate, high, low]))


def test_two_samples_are_what_their_table_is():
    table = pd.DataFrame({"v": np.r_[A, B], "year": [2020.0] * 80 + [2021.0] * 210})
    expected = numbers(mb.compare((A, B), "median"))
    assert numbers(mb.compare(table, "median", by="year")) == expected
    assert numbers(mb.compare(table, "median", by="year", groups=("2020", 2021))) == expected


@pytest.mark.parametrize("alternative", ["less", "greater"])
def test_a_bound_is_near_welch_s(alternative):
    expected = stats.ttest_ind(A, B, equal_var=False, alternative=alternative).confidence_interval()
    found = mb.compare((A, B), "mean", alternative=alternative)
    assert found.confidence_interval == pytest.approx(tuple(expected), abs=0.3 * stats.sem(A))
    assert np.isfinite(found.first.confidence_interval).all()


def test_groups_that_share_clusters_are_drawn_together():
    before = RNG.normal(0, 10, 100)
    after = before + RNG.normal(1, 1, 100)
    table = pd.DataFrame({"v": np.r_[after, before], "person": np.arange(200) % 100})
    found = mb.compare(table, "mean", by=["after"] * 100 + ["before"] * 100, cluster="person")
    paired = stats.ttest_rel(after, before).confidence_interval()
    assert found.confidence_interval == pytest.approx(tuple(paired), abs=0.1 * np.ptp(paired))
    assert half_width(found) < half_width(found.first) / 5


def test_series_are_drawn_together_only_if_their_times_overlap():
    values, steps = RNG.normal(size=400), np.arange(400)
    assert mb.compare(values, "mean", by=steps < 200, time=True).joint is None
    interleaved = mb.compare(values, "mean", by=steps % 2, time=True)
    assert interleaved.joint.estimate == pytest.approx(values[::2].mean() - values[1::2].mean())


@pytest.mark.parametrize(
    ("data", "options", "said"),
    [
        (PENGUINS[["species", "body_mass_g"]], {"by": "species"}, "Name the two groups"),
        (
            PENGUINS[["species", "body_mass_g"]],
            {"by": "species", "groups": ("Gento", "Adelie")},
            "Did you mean 'Gentoo'",
        ),
        (PENGUINS, {}, "two samples"),
        ((A, B[:3]), {}, "second: Too few rows"),
        ((A, -B), {"kind": "ratio"}, "positive values"),
        ((A, B), {"kind": "sum"}, "difference, ratio"),
    ],
)
def test_a_mistake_is_named(data, options, said):
    with pytest.raises(mb.InputError, match=said):
        mb.compare(data, "mean", **options)
