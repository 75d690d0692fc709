"""The URL parameters: a public promise."""

import dataclasses

import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from moonboot_lib import Settings
from moonboot_lib.simulation import get_model
from moonboot_lib.ui.links import PARAMETERS, from_parameters, to_parameters
from moonboot_lib.ui.state import (
    Analysis,
    ExampleSource,
    Focus,
    OwnSource,
    ReaderChoices,
    SimulatedSource,
)

EVERY_SETTING = Settings(
    "quantile(x, 0.25)",
    confidence_level=0.9,
    tau=1 / 3,
    m="goetze",
    interval="basic",
    correction=False,
    replace=True,
    n_resamples=500,
    seed=10,
    rate_method="variance",
    gamma=(0.2, 0.7),
    min_m=4,
    q=0.8,
    m_range=(10, 40),
    n_repeats=5,
    full_search=True,
    h_ci=2,
    h_sigma=4,
    n_outer=20,
)


def test_names_and_values_never_change():
    source = SimulatedSource(get_model("pareto(1.5)"), 200, 7)
    assert to_parameters(Analysis(source, EVERY_SETTING)) == {
        "model": "pareto(alpha=1.5)",
        "n": "200",
        "data_seed": "7",
        "statistic": "quantile(x, 0.25)",
        "confidence_level": "0.9",
        "tau": "0.3333333333333333",
        "m": "goetze",
        "interval": "basic",
        "correction": "false",
        "replace": "true",
        "n_resamples": "500",
        "seed": "10",
        "rate_method": "variance",
        "gamma": "0.2,0.7",
        "min_m": "4",
        "q": "0.8",
        "m_range": "10,40",
        "n_repeats": "5",
        "full_search": "true",
        "h_ci": "2",
        "h_sigma": "4",
        "n_outer": "20",
    }


def test_every_setting_has_a_parameter():
    # These two are for Python functions.
    fields = {field.name for field in dataclasses.fields(Settings)}
    assert fields - set(PARAMETERS) == {"as_frame", "bounds"}


@pytest.mark.parametrize(
    "source",
    [
        ExampleSource("old_faithful"),
        SimulatedSource(get_model("normal(mean=0.1, sd=2, digits=3)"), 50, 0),
        OwnSource('a"b & <b>.xlsx', None, ReaderChoices("Sheet 2", "tab", "comma", "cp1252", 0)),
        OwnSource(None, None, ReaderChoices(decimal="point")),
    ],
)
def test_a_link_restores_the_analysis(source):
    analysis = Analysis(source, EVERY_SETTING, ("=1+1", "$x$"))
    assert from_parameters(to_parameters(analysis)) == (analysis, [])


@pytest.mark.parametrize(
    "asked",
    [
        {"across": ("a,b", 'c"'), "best": "lowest", "simultaneous": True, "null": 0.0},
        {"by": "g", "compare_all": True, "reference": "007", "kind": "ratio"},
        {"by": "g", "compared": ("a", "b"), "choices": {"a": {"m": 30, "gamma": (0.2, 0.6)}}},
        {"weights": "w", "label": "farm"},
    ],
)
def test_a_link_restores_a_table_with_its_columns_and_its_row(asked):
    columns, focus = ("a", "b, c", "d"), Focus("a", "slope", "b")
    analysis = Analysis(OwnSource("a.csv"), Settings("mean"), columns, focus=focus).having(**asked)
    assert from_parameters(to_parameters(analysis)) == (analysis, [])


def test_a_link_never_holds_the_data():
    for source in (OwnSource("a.csv", b"31337\n"), OwnSource(None, "31337")):
        assert "31337" not in str(to_parameters(Analysis(source, Settings("mean"))))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("n", "1000001"),
        ("n", "0"),
        ("n", "1e3"),
        ("data_seed", "-1"),
        ("n_resamples", "999999999"),
        ("seed", str(2**53)),
        ("m", "1"),
        ("m", "bikel"),
        ("tau", "nan"),
        ("confidence_level", "95"),
        ("gamma", "0.5"),
        ("replace", "perhaps"),
        ("statistic", "x" * 3000),
        ("confidence_lev", ""),
        ("y", "b"),
    ],
)
def test_a_damaged_part_is_named_and_the_rest_is_kept(name, text):
    whole = {"model": "normal", "q": "0.5"}
    analysis, problems = from_parameters({**whole, name: text})
    assert analysis == from_parameters(whole)[0]
    assert len(problems) == 1
    assert name in problems[0]


def test_parameters_of_mail_programs_pass_without_a_word():
    assert from_parameters({"utm_source": "mail", "fbclid": "x"})[1] == []


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    some.dictionaries(
        some.sampled_from(PARAMETERS),
        some.text(max_size=8)
        | some.sampled_from(["normal", "3", "0.5", "true", "2,9", "inf", "²"]),
        max_size=6,
    )
)
def test_any_link_gives_an_analysis_that_its_own_link_restores(parameters):
    analysis, _ = from_parameters(parameters)
    assert from_parameters(to_parameters(analysis)) == (analysis, [])
