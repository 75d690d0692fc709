"""The presets are the paper's studies, and find what it found."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.simulation.studies.cells import WAYS
from moonboot_lib.simulation.studies.presets import PRESETS, beside_the_paper
from moonboot_lib.simulation.studies.runner import run_cells
from moonboot_lib.simulation.studies.tables import what_it_found

REFERENCE = Path(__file__).parents[2] / "reference" / "simulations.json"
PAPER = json.loads(REFERENCE.read_text(encoding="utf-8"))


def tables_of(cells):
    *_, last = run_cells(cells, workers=1)
    return beside_the_paper(last)


def test_the_full_settings_have_the_papers_numbers_of_data_sets():
    counts = {(c.kind, c.n_datasets) for p in PRESETS.values() for c in p.cells(full=True)}
    assert counts == {("coverage", 10_000), ("rate", 100), ("curve", 1)}


def test_each_rate_stands_beside_its_own_figure_from_the_paper():
    table = tables_of(PRESETS["rate_table"].cells(n_datasets=3))["rate"]
    found = table.set_index(["method", "statistic", "gamma_low", "gamma_high", "n"])["paper"]
    assert found.to_dict() == {
        (row["method"], row["model"], *row["gamma"], n): row[f"n{n}"]
        for row in PAPER["rate_estimates"]["rows"]
        for n in (100, 500)
    }
    assert table["mean_beta"].corr(table["paper"]) > 0.9


@pytest.mark.parametrize(
    ("preset", "statistic", "method", "n", "figure"),
    [
        ("chosen_m", "shorth", "politis", 100, "politis_shorth_coverage"),
        ("inconsistent", "first_value", "fixed_1/2", 100, "first_value_coverage"),
        (
            "inconsistent",
            "sum_minus_squares",
            "fixed_1/2",
            5000,
            "poisson_estimator_coverage_n5000_m_sqrt_n",
        ),
    ],
)
def test_the_coverages_that_the_paper_states(preset, statistic, method, n, figure):
    cells = [
        cell
        for cell in PRESETS[preset].cells(sizes=[n], n_datasets=200)
        if cell.kind == "coverage"
        and (cell.case.statistic.name, cell.method.name) == (statistic, method)
    ]
    row, share = tables_of(cells)["coverage"].iloc[0], PAPER["paper_other"][figure]
    assert row["paper"] == share
    assert row["coverage"] == pytest.approx(share, abs=3 * math.sqrt(share * (1 - share) / 200))


def both_ways(cell):
    table = tables_of([cell])["curve"].set_index("m")
    return (table[table["way"] == way] for way in WAYS[cell.method])


def test_our_curve_is_that_of_estimate_m():
    _, averaged = PRESETS["goetze_noise"].cells(sizes=[40])
    data, seed = averaged.case.dataset(40, 0, seed=1)
    choice = mb.estimate_m(data, "max", 1, method="goetze", n_repeats=5, rng=seed)
    ours, _ = both_ways(averaged)
    assert list(ours["value"]) == list(choice.values)
    assert list(ours.index[ours["lowest"]]) == [choice.m]


def test_fresh_draws_scatter_around_our_curve_and_averaging_calms_them():
    (ours, single), (_, averaged) = map(both_ways, PRESETS["goetze_noise"].cells())
    noise = [np.diff(curve["value"], 2).std() for curve in (single, averaged, ours)]
    assert noise[0] > 1.5 * max(noise[1:])  # averaging five divides it by √5
    assert np.abs(averaged["value"] - ours["value"]).mean() < 0.022  # the sd of one distance


def test_the_volatility_curve_goes_on_towards_n():
    ours, papers = both_ways(PRESETS["volatility"].cells(sizes=[400])[1])
    assert ours.index.max() < 200 < 380 < papers.index.max()
    np.testing.assert_array_equal(papers["value"][ours.index], ours["value"])


def test_the_lowest_points_agree_with_the_sizes_that_the_curves_are_said_to_reach():
    cells = PRESETS["volatility"].cells()[:1]
    said = what_it_found(tables_of(cells), cells)
    (ours, our_end), (papers, end) = (
        map(int, each) for each in re.findall(r"(\d+) \(sizes up to (\d+)", said)
    )
    assert ours <= our_end < papers <= end


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_the_quick_study_reaches_every_size_that_its_text_names(preset):
    assert set(map(int, re.findall(r"n = (\d+)", preset.finding))) <= set(preset.quick.sizes)
