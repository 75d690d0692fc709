"""The catalogue's order, and the statistics that SciPy lacks against R and against a search."""

import json
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from moonboot_lib import CATALOGUE, analyze, get_model
from moonboot_lib.examples import load_example
from moonboot_lib.statistics import as_unknown
from moonboot_lib.statistics.python_function import from_function
from tests.statistics.definitions import definition_of

R = json.loads((Path(__file__).parents[1] / "reference" / "r_peers.json").read_text("utf-8"))


def value(name, *columns):
    """By the definition, which the kernel must agree with."""
    entry, columns = CATALOGUE[name], [np.array(column, dtype=float) for column in columns]
    n = len(columns[0])
    compiled = entry.kernel(*columns)(np.arange(n, dtype=np.int32)[np.newaxis], np.array([n]))
    np.testing.assert_allclose(compiled[0, 0], definition_of(entry)(*columns))
    return compiled[0, 0]


@pytest.fixture(scope="module")
def mass_and_is_male():
    birds = load_example("penguins").dropna()
    return birds["body_mass_g"], (birds["sex"] == "male").astype(float)


def test_entries_stand_together_by_question():
    questions = [question for question, _ in groupby(e.question for e in CATALOGUE.values())]
    assert len(questions) == len(set(questions))
    assert all(question.endswith("?") for question in questions)
    assert list(CATALOGUE)[-2:] == ["first_value", "sum_minus_squares"]
    assert all(len(entry.roles) in (0, entry.columns) for entry in CATALOGUE.values())


@pytest.mark.parametrize("name", CATALOGUE)
def test_as_unknown_keeps_no_theory(name):
    stripped, function = vars(as_unknown(CATALOGUE[name])), vars(from_function(np.mean))
    differing = {field for field in function if stripped[field] != function[field]}
    naming, computing = {"name", "label", "explanation", "parameter"}, {"function", "kernel"}
    assert differing <= {*naming, *computing, "columns", "needs_shuffle", "is_python"}


def test_the_penguins_auc_is_rs(mass_and_is_male):
    result, r = analyze(mass_and_is_male, "auc"), R["penguins_auc"]
    assert result.estimate == pytest.approx(r["estimate"], abs=1e-8)
    assert result.confidence_interval == pytest.approx(
        r["interval"], abs=np.ptp(r["interval"]) / 10
    )


def test_the_penguins_cutpoint_is_rs_whichever_class_is_yes(mass_and_is_male):
    mass, is_male = mass_and_is_male
    assert value("cutpoint", mass, is_male) == R["penguins_cutpoint"]["estimate"]
    assert value("cutpoint", mass, 1 - is_male) == R["penguins_cutpoint"]["estimate"]


def test_the_schools_slope_is_rs():
    pupils = load_example("school_maths")
    slope = value("slope", pupils["socioeconomic_status"], pupils["maths_score"])
    assert slope == pytest.approx(R["school_slope"]["estimate"], abs=1e-8)


@pytest.mark.parametrize("shuffle", [False, True])
def test_the_niles_change_is_rs_in_any_row_order(shuffle):
    nile, r = load_example("nile_flow"), R["nile_flow"]
    result = analyze(nile.sample(frac=1, random_state=0) if shuffle else nile, "change_point")
    assert result.estimate == r["last_year_before_the_change"]
    assert result.warnings == ()
    assert result.confidence_interval == pytest.approx(r["interval"], abs=np.ptp(r["interval"]) / 2)


@pytest.mark.parametrize("seed", range(10))
def test_the_cutpoint_lies_at_the_largest_gap_between_the_classes(seed):
    rng = np.random.default_rng(seed)
    no, yes = rng.normal(0, 1, 37).round(2), rng.normal(1, 2, 23).round(2)
    score = np.concatenate([no, yes])
    below = stats.ks_2samp(no, yes).statistic_location
    expected = (below + score[score > below].min()) / 2
    assert value("cutpoint", score, np.arange(60) >= 37) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_the_change_point_leaves_the_least_squares(seed):
    rng = np.random.default_rng(seed)
    time, y = rng.integers(0, 20, 50), rng.normal(size=50)

    def squares(last):
        return sum(len(part) * part.var() for part in (y[time <= last], y[time > last]))

    assert value("change_point", time, y) == min(np.unique(time)[:-1], key=squares)


@pytest.mark.parametrize(
    ("x", "mode"),
    [
        ([7], 7),
        ([1, 2], 1.5),
        ([1, 2, 4], 1.5),
        ([1, 3, 4], 3.5),
        ([1, 2, 3], 2),
        ([0, 10, 12, 13, 17, 30, 50, 90], 12.5),
        ([1, 2, 3, 4, 5, 6, 7, 8, 9], 5),
        ([1, 2, 2, 3, 3, 3, 3, 4, 9], 3),
    ],
)
def test_the_half_sample_mode_by_hand(x, mode):
    assert value("half_sample_mode", x) == mode


@pytest.mark.parametrize(
    ("name", "x", "y"),
    [
        *((name, [1, 2, 3, 4], y) for name in ("auc", "cutpoint") for y in ([1] * 4, [1, 1, 2, 2])),
        ("cutpoint", [1, 1, 1, 1], [0, 0, 1, 1]),
        ("change_point", [1, 2, 3, 4], [5, 5, 5, 5]),
        ("change_point", [1, 1, 1, 1], [1, 2, 3, 4]),
        ("slope", [0.1, 0.1, 0.1], [1, 2, 3]),
        ("weighted_mean", [1, 2, 3], [0, 0, 0]),
        ("weighted_mean", [1, 2, 3], [2, 2, -1]),
    ],
)
def test_what_has_no_answer_is_undefined(name, x, y):
    assert np.isnan(value(name, x, y))


def codes(data, name):
    return {warning.code for warning in analyze(data, name).warnings}


@pytest.mark.parametrize(
    ("model", "name", "column"),
    [
        ("two_classes", "auc", 1),
        ("two_classes", "cutpoint", 1),
        ("linear", "slope", 0),
        ("step", "change_point", 0),
    ],
)
def test_rows_sorted_by_class_x_or_time_are_not_called_dependent(model, name, column):
    data = get_model(model).draw(300, 1)
    assert "dependent_rows" not in codes(data[data[:, column].argsort(kind="stable")], name)


@pytest.mark.parametrize("name", ["slope", "change_point"])
def test_noise_with_a_memory_is_noticed(name):
    time = np.arange(300.0)
    assert "dependent_rows" in codes((time, (time > 99) + get_model("series").draw(300, 1)), name)


def test_a_dominant_weight_is_noticed():
    data = get_model("weighted").draw(300, 1)
    assert "heavy_tail" not in codes(data, "weighted_mean")
    data[data[:, 0].argmin(), 1] = 100
    assert "heavy_tail" in codes(data, "weighted_mean")


def test_a_change_that_is_not_there_is_called_weak():
    assert codes(get_model("independent").draw(200, 1), "change_point") >= {"weak_change"}
    assert codes(get_model("step").draw(200, 1), "change_point") == set()


@pytest.mark.parametrize(("yes", "is_warned"), [(6, True), (26, False)])
def test_only_a_class_that_subsamples_often_lack_is_warned_of(yes, is_warned):
    result = analyze((get_model("normal").draw(200, 1), np.arange(200) < yes), "auc")
    assert np.isnan(result.boot.t).any()
    assert ("undefined_replicates" in {each.code for each in result.warnings}) == is_warned
