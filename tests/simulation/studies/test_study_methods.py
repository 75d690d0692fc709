"""A study's methods give what a user of `analyze` would get, under each design."""

import numpy as np
import pytest

import moonboot_lib as mb
from moonboot_lib.simulation import STUDY_METHODS
from moonboot_lib.simulation.studies.methods import Answer, get_method

DESIGN_MODELS = ["clusters", "series", "strata"]


def first_answer(case, method, n=200):
    """The interval of a study's first data set, and that data set with its seed."""
    [cell] = mb.Study([case], n, method, n_resamples=200).cells()
    outcome = cell.measure(0)
    assert outcome.refusal == ""
    return Answer(*outcome.intervals[0, 2:6], outcome.warnings), *cell.case.dataset(
        n, 0, seed=cell.seed
    )


@pytest.mark.parametrize("name", DESIGN_MODELS)
def test_the_default_follows_the_models_design_and_its_rival_does_not(name):
    model = mb.get_model(name)
    for method, design in (("default", model.design), ("independent_rows", {})):
        answer, data, seed = first_answer((name, "mean"), method)
        table = model.draw_frame(200, 0).assign(x=data)
        result = mb.analyze(table, "mean(x)", n_resamples=200, rng=seed, **design)
        assert answer[:2] == result.confidence_interval


@pytest.mark.parametrize("name", DESIGN_MODELS)
@pytest.mark.parametrize("method", [name for name in STUDY_METHODS if name != "sherman"])
def test_every_method_answers_under_every_design(method, name):
    answer, *_ = first_answer((name, "mean"), method)
    assert answer.low < answer.high


@pytest.mark.parametrize("name", ["ordinary", "bca", "hulc"])
def test_a_rival_says_that_it_takes_rows_as_independent(name):
    method = STUDY_METHODS[name]
    assert method.design(mb.Case("clusters", "mean"), 200) == {}
    assert "independent" in method.explanation


def test_ignoring_clusters_costs_coverage():
    methods = ["default", "independent_rows"]
    study = mb.Study([("clusters(0.8)", "mean")], 200, methods, n_datasets=100, n_resamples=200)
    following, ignoring = mb.run_study(study, workers=1)["coverage"]
    assert following > 0.88
    assert ignoring < 0.75  # in theory about 0.55


def test_what_settings_say_of_one_table_is_left_out():
    settings = mb.Settings("mean", cluster="school", where="age > 3", columns="score", m=12)
    assert get_method(settings).options == (("m", 12),)


@pytest.mark.parametrize(
    ("model", "name"),
    [
        ("normal", "median"),
        ("normal", "quantile"),
        ("uniform", "max"),
        ("yes_no", "share"),
        ("two_classes", "auc"),
        ("two_classes", "cutpoint"),
        ("step", "change_point"),
        ("clusters", "mean"),
        ("series", "mean"),
    ],
)
def test_an_unknown_rate_is_what_a_users_function_gets(model, name):
    def function(rows):
        return float(mb.CATALOGUE[name].function(*np.atleast_2d(rows.T)))

    answer, data, seed = first_answer((model, name), "unknown_rate")
    design = mb.get_model(model).design_of(200)
    result = mb.analyze(data, function, n_resamples=200, rng=seed, **design)
    assert answer[:3] == pytest.approx((*result.confidence_interval, result.m))
    assert answer.warnings == {w.code for w in result.warnings if w.severity != "note"}


def test_a_note_is_no_warning():
    case = mb.Case("lognormal(1.5)", "mean")
    table = mb.run_study(mb.Study([case], 300, n_datasets=20), workers=1)
    found = [
        {warning.severity for warning in mb.analyze(data, "mean", rng=seed).warnings}
        for data, seed in (case.dataset(300, index, seed=1) for index in range(20))
    ]
    assert {"note"} in found
    assert table["warned"][0] == np.mean([bool(each - {"note"}) for each in found])
