import json
from dataclasses import replace

import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib._support.processes import local_executor
from moonboot_lib.examples import EXAMPLES
from moonboot_lib.selection import terms
from moonboot_lib.simulation.studies import runner
from moonboot_lib.simulation.studies.presets import PRESETS, Effort
from moonboot_lib.ui.lab import design, run
from moonboot_lib.ui.links import to_parameters
from tests.ui.pages import CODE_NAMES, everything_shown, go_to, text_of


@pytest.fixture(autouse=True)
def small_studies(monkeypatch):
    """The page opens on a tiny study, without a process pool."""
    tiny = design.Design(sizes=(30, 60), datasets=20, n_resamples=20, methods=("default",))
    monkeypatch.setattr(design, "FIRST_DESIGN", tiny)
    monkeypatch.setattr(runner, "local_executor", lambda _: local_executor(1))
    monkeypatch.setattr(run, "PATIENCE", float("inf"))
    for name, preset in PRESETS.items():
        monkeypatch.setitem(PRESETS, name, replace(preset, quick=Effort(1, (100,))))


def worked_through(app):
    """AppTest has no browser to ask the page to go on."""
    study = app.session_state["lab_run"]
    if study.is_running:
        app.session_state["lab_redrawn"] = study
        app.run()
    return app


def traces(app):
    worked_through(app)
    assert (list(app.exception), list(app.error)) == ([], [])
    return [json.loads(chart.proto.spec)["data"] for chart in app.get("plotly_chart")]


def address(app):
    return {name: "".join(value) for name, value in app.query_params.items()}


def planned(app):
    return [cell.identity() for cell in app.session_state["lab_run"].snapshot.cells]


def studied(app):
    return worked_through(app).session_state["lab_run"].snapshot


def test_the_page_shows_the_librarys_numbers(open_app):
    app = open_app("coverage")
    app.multiselect("lab_methods").select("bickel").run()
    study = mb.Study(["max"], [30, 60], ["default", "bickel"], n_datasets=20, n_resamples=20)
    expected = mb.run_study(study, workers=1)
    pd.testing.assert_frame_equal(studied(app).table, expected)
    shown = app.dataframe[0].value["coverage"].str.split().str[0].astype(float)
    assert list(shown) == list(expected["coverage"])
    coverage, _, sizes, _ = traces(app)
    assert [trace["name"] for trace in coverage] == ["moonboot's default", "Bickel's m"]
    assert f"n<sup>{expected['m_exponent'].iloc[-1]:.2f}</sup>" in sizes[-1]["name"]


def test_every_listed_statistic_brings_a_model_on_which_it_has_an_interval(open_app):
    app = open_app("coverage")
    names = [name for name, entry in mb.CATALOGUE.items() if not entry.for_sample] + [*terms.MODELS]
    assert len(app.selectbox("lab_statistic").options) == len(names) + 1  # and a formula
    for name in names:
        chosen = design.FIRST_DESIGN.with_statistic(name)
        [cell] = mb.Study([(chosen.model, chosen.statistic)], 100, n_resamples=20).cells()
        assert cell.measure(0).refusal == ""


@pytest.mark.parametrize("statistic", ["quantile", "auc"])
def test_the_lab_and_the_lessons_open_after_an_analysis(open_app, statistic):
    app = open_app("data", example="old_faithful", statistic=statistic)
    app.switch_page("pages/coverage.py").run()
    assert {cell.case.statistic.name for cell in studied(app).cells} == {statistic}
    assert [bool(each) for each in traces(app)] == [True] * 4
    assert app.switch_page("pages/learn.py").run().get("plotly_chart")


def test_a_frontier_keeps_its_options_on_another_model_and_in_the_link(open_app):
    app = open_app("coverage", study="own", methods="bickel,default", datasets="2")
    app.selectbox("lab_statistic").set_value("dea").run()
    assert app.multiselect("lab_methods").options == ["moonboot's default"]
    app.text_input("lab_formula").set_value("dea(output ~ land)").run()
    assert "It knows those of" in app.error[0].value
    app.text_input("lab_formula").set_value('dea(output~labour, orientation="input")').run()
    app.selectbox("lab_model").set_value("frontier_3").run()
    assert address(app)["statistic"] == 'dea(output ~ labour + land + capital, orientation="input")'
    assert len(traces(app)) == 3  # there is no ideal length
    assert "all estimates of the table" in text_of(app)
    assert planned(open_app("coverage", **address(app))) == planned(app)


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_has_its_link_and_draws_every_case(open_app, name):
    app = open_app("coverage", study=name)
    cells = PRESETS[name].cells()
    assert len(traces(app)) >= len({(cell.kind, cell.case) for cell in cells})
    assert all(traces(app))
    has_papers_points = any(
        "the paper" in str(trace.get("name")) for f in traces(app) for trace in f
    )
    assert has_papers_points == (name in ("rate_table", "chosen_m", "inconsistent"))
    assert "This run found" in text_of(app)
    assert not CODE_NAMES.search(everything_shown(app))
    if name != "rate_table":
        assert "moonboot's default" in text_of(app)


def test_the_papers_10000_data_sets_wait_for_the_start_button(open_app, monkeypatch):
    monkeypatch.setattr(run, "PATIENCE", 0)
    monkeypatch.setitem(PRESETS, "fixed_m", replace(PRESETS["fixed_m"], full=Effort(10_000, (50,))))
    app = open_app("coverage", study="fixed_m")
    app.segmented_control("lab_effort_fixed_m").set_value(True).run()
    assert address(app) == {"study": "fixed_m", "full": "true"}
    assert {cell.n_datasets for cell in studied(app).cells} == {10_000}
    assert app.button("lab_resume").label == "Start"


def test_a_statistic_of_pairs_brings_a_model_of_pairs(open_app):
    app = open_app("coverage")
    app.selectbox("lab_statistic").set_value("xi").run()
    assert set(studied(app).table["model"]) == {"linear(noise=0.5)"}


def test_the_further_settings_reach_the_study(open_app):
    app = open_app("coverage")
    app.selectbox("lab_digits").set_value(2).run()
    app.selectbox("lab_datasets").set_value(200).run()
    app.number_input("lab_seed").set_value(5).run()
    cell = app.session_state["lab_run"].snapshot.cells[0]
    assert (cell.case.model.digits, cell.n_datasets, cell.seed) == (2, 200, 5)


def test_the_study_takes_over_the_analysis(open_app):
    app = open_app("home", model="exponential", statistic="median", confidence_level="0.9")
    app.switch_page("pages/coverage.py").run()
    cell = studied(app).cells[0]
    assert (cell.case, cell.confidence_level) == (mb.Case("exponential", "median"), 0.9)


@pytest.mark.parametrize(
    ("formula", "followed"),
    [
        ("mean(body_mass_g)", "mean"),
        ('share(sex == "male")', "share"),
        ("mean(body_mass_g) / mean(flipper_length_mm)", "max"),
    ],
)
def test_a_formula_that_names_columns_is_followed_or_explained(open_app, formula, followed):
    app = open_app("data", example="penguins", statistic=formula)
    app.switch_page("pages/coverage.py").run()
    assert {cell.case.statistic.name for cell in studied(app).cells} == {followed}
    assert ("with x and y" in text_of(app)) == (followed == "max")


def test_a_link_to_a_file_that_is_not_there_yet_leaves_the_lab_usable(open_app):
    app = open_app("home", file="a.csv", statistic="mean(mass)")
    assert traces(app.switch_page("pages/coverage.py").run())


def test_your_settings_leave_the_tables_questions_behind(open_app):
    questions = {"model": "clusters", "n": "200", "where": "x > 0", "alternative": "less"}
    assert "your settings" not in open_app("coverage").multiselect("lab_methods").options
    app = open_app("data", m="9", **questions).switch_page("pages/coverage.py").run()
    app.multiselect("lab_methods").set_value(["own"]).run()
    assert {cell.method.options for cell in studied(app).cells} == {(("m", 9),)}


def test_a_model_without_a_true_value_offers_a_statistic_that_has_one(open_app):
    app = open_app("coverage")
    app.selectbox("lab_model").set_value("skewed_clusters").run()
    assert not CODE_NAMES.search(everything_shown(app))
    app.button("lab_other").click().run()
    assert studied(app).cells[0].case == mb.Case("skewed_clusters", "mean")


def test_a_model_without_a_true_value_asks_for_one(open_app):
    app = open_app("coverage")
    app.selectbox("lab_model").set_value("normal").run()
    assert "no true value" in app.error[0].value
    app.number_input("lab_true_value").set_value(2.0).run()
    assert traces(app)
    assert set(studied(app).table["true_value"]) == {2}


@pytest.mark.parametrize(
    ("widget", "entry", "cause"),
    [
        ("lab_formula", "mean(z)", "Unknown name"),
        ("lab_methods", [], "at least one method"),
        ("lab_sizes", [], "at least 1 size"),
        ("lab_sizes", ["50", "20000"], "from 5 to 10"),
        (
            "lab_confidence_level",
            95.0,
            "Confidence level must be a number strictly between 0 and 1",
        ),
        ("lab_n_resamples", 0, "Number of subsamples must be a whole number"),
        ("lab_seed", -1, "whole number"),
        ("lab_model_uniform_low", 3.0, "lower end"),
    ],
)
def test_a_bad_entry_stays_and_gets_its_cause(open_app, widget, entry, cause):
    app = open_app("coverage", study="own", statistic="max(x)")
    widgets = {each.key: each for each in (*app.text_input, *app.multiselect, *app.number_input)}
    widgets[widget].set_value(entry).run()
    assert not app.exception
    assert cause in app.error[0].value
    assert app.session_state[widget] == entry


def test_a_designed_study_follows_the_analysis_only_on_request(open_app):
    app = open_app("home", model="exponential", statistic="median")
    app.switch_page("pages/coverage.py").run().selectbox("lab_statistic").set_value("sd").run()
    app.switch_page("pages/data.py").run().selectbox("statistic").set_value("iqr").run()
    app.switch_page("pages/coverage.py").run()
    assert address(app)["statistic"] == "sd"
    app.button("lab_follow").click().run()
    assert address(app)["statistic"] == "iqr"


def test_the_link_holds_the_whole_study(open_app):
    app = open_app("data", model="t(3, digits=4)", m="9", interval="basic", statistic="mean")
    app.switch_page("pages/coverage.py").run()
    app.selectbox("lab_statistic").set_value("(formula)").run()
    app.text_input("lab_formula").set_value("max(x) + min(x)").run()
    app.number_input("lab_true_value").set_value(0.0).run()
    app.multiselect("lab_methods").select("own").run()
    app.number_input("lab_seed").set_value(4).run()
    assert "Your settings: m = 9; basic interval." in text_of(app)
    again = open_app("coverage", **address(app))
    assert (planned(again), address(again), list(again.warning)) == (planned(app), address(app), [])


@pytest.mark.parametrize(
    "part",
    [
        *("statistic=mean(", "model=gauss", "true_value=nan", "methods=default,x", "sizes=50,1e9"),
        *("datasets=0", "datasets=inf", "confidence_level=95", "seed=", "m=1", "gamma=2"),
    ],
)
def test_a_link_keeps_its_good_parts_and_names_the_bad_one(part):
    link = dict([("study", "own"), ("n_resamples", "77"), part.split("=")])
    found, (problem,) = design.from_link(link, design.FIRST_DESIGN)
    assert found == replace(design.FIRST_DESIGN, n_resamples=77)
    assert f"{part} was left out" in problem


@pytest.mark.parametrize(
    ("link", "picks", "opened"),
    [
        (
            {"study": "own", "statistic": "mean", "model": "series", "methods": "ordinary,default"},
            {"lab_open_2": "60"},
            "model=series(memory=0.5) n=60 statistic=mean time=time",
        ),
        (
            {"study": "fixed_m"},
            {"lab_open_0": "Chatterjee's ξ", "lab_open_1": "m = n^(1/2)"},
            "statistic=xi m=10 interval=basic correction=false",
        ),
        ({"study": "own", "statistic": "regression"}, {}, "model=regression(spread=0.5) n=30"),
        (
            {"study": "own", "statistic": "gini", "model": "survey"},
            {},
            "weights=weight cluster=area",
        ),
        ({"study": "rate_table"}, {}, "statistic=mean tau=estimate gamma=0.2,0.5"),
        ({"study": "goetze_noise"}, {}, "statistic=max m=goetze tau=1"),
    ],
)
def test_a_study_opens_in_the_analysis(open_app, link, picks, opened):
    app = open_app("coverage", **link)
    for key, name in picks.items():
        app.selectbox(key).set_value(name).run()
    app.button("lab_open").click().run()
    found = to_parameters(app.session_state["analysis"])
    assert set(opened.split()) <= {f"{name}={text}" for name, text in found.items()}
    assert (list(app.exception), list(app.error)) == ([], [])
    assert app.title[0].value != "Can I trust it?"


def test_a_wrong_link_says_so(open_app):
    assert "names no study" in open_app("coverage", study="![x](y)").warning[0].value


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_lab_and_the_lessons_open_after_every_example(open_app, example):
    app = open_app("data", example=example, n_resamples="50")
    for page in ("coverage", "learn"):
        drawn = traces(go_to(app, page))
        assert drawn
        assert all(drawn)
