"""The pages on m and on the rate: verdicts, picks and the true coverage, in plain words."""

import html
import re

import pytest

import moonboot_lib as mb
from moonboot_lib.examples import load_example
from moonboot_lib.export import DataSource, html_report
from moonboot_lib.methods.size_rules import SIZE_RULES
from moonboot_lib.problem import prepare
from tests.ui.pages import errors, figures, go_to, interval_of, settings_of, text_of

CODE_NAME = re.compile(r"\b(one_sided|norm|skew(?!-)|goetze|h_ci|h_sigma|xi|tau|rms|rate_\w+)\b")


def test_the_opening_example_is_sound_on_both_pages(open_app):
    result, app = mb.analyze(load_example("randu_uniform"), "max"), open_app()
    for page, verdict in (("rate", result.rate_verdict), ("subsample_size", result.m_verdict)):
        assert verdict.explanation in text_of(go_to(app, page))
        assert len(app.success) == 1


def test_fiji_shows_the_interval_of_each_rate_and_offers_the_safe_one(open_app):
    app = open_app("rate", example="fiji_earthquakes")
    assert any("The rate is in doubt" in warning.value for warning in app.warning)
    upper_ends = [trace["x"][1] for trace in figures(app)[1]["data"]]
    assert (len(upper_ends), upper_ends[0] < 700, upper_ends[-1] > 730) == (4, True, True)
    go_to(app, "home").button(key="fix_answer_0").click().run()
    assert (settings_of(app).tau < 0.3, len(app.warning)) == (True, 0)


def test_each_pick_shows_the_interval_that_its_button_gives_and_the_curves_share_a_scale(open_app):
    data = load_example("newcomb_light")
    app = open_app("subsample_size", example="newcomb_light", n_outer="10")
    for name, rule in SIZE_RULES.items():
        result = mb.analyze(data, "shorth", m=name, n_outer=10)
        (row,) = (e.value for e in app.markdown if e.value.startswith(f"**{rule.author}** :gray"))
        assert row.endswith(interval_of(result))
        assert app.button(key=f"use_{name}").label == f"Use m = {result.m}"
    assert len({str(figure["layout"]["xaxis"]) for figure in figures(app)[1:5]}) == 1


def test_a_picked_model_gives_the_true_coverage_and_more_on_request(open_app):
    app = open_app("subsample_size", example="newcomb_light", n_outer="10")
    count = len(figures(app))
    app.selectbox(key="rate_model").select("t").run()
    assert len(figures(app)) == count + 1
    assert {"Bickel", "Götze"} <= {
        t.get("name", "").split(":")[0] for t in figures(app)[-1]["data"]
    }
    assert "in 3 fresh data sets of 66 rows" in text_of(app)
    assert "in 6 fresh data sets" in text_of(app.button(key="more_datasets").click().run())


@pytest.mark.parametrize("page", ["rate", "subsample_size"])
def test_a_formula_with_the_tables_columns_is_told_why_no_model_fits(open_app, page):
    app = open_app(
        page, example="old_faithful", statistic="sd(eruption_duration_min)", n_outer="10"
    )
    assert errors(app) == ""
    assert "A model does not have your table's columns" in text_of(app)


def test_no_code_name_reaches_a_page_or_the_reports_prose(open_app):
    options = {"m": "goetze", "tau": 0.6, "interval": "norm", "h_ci": 2, "rate_method": "rms"}
    app = open_app(
        example="motorcycle_crash", n_outer="10", **{k: str(v) for k, v in options.items()}
    )
    texts = []
    for page in ("home", "rate", "subsample_size", "data"):
        widgets = (*go_to(app, page).selectbox, *app.number_input, *app.button, *app.metric)
        texts += [text_of(app), *(f"{each.label} {each.help}" for each in widgets)]
        texts += [option for box in app.selectbox for option in box.options]
        texts += [t.get("name", "") for figure in figures(app) for t in figure["data"]]
    result = mb.analyze(data := load_example("motorcycle_crash"), "xi", **options)
    report = html_report(
        prepare(data, result.settings), result, DataSource("pasted", "", columns=())
    )
    prose = re.sub(r"(?s)<(script|style|details)\b.*?</\1>|<[^>]+>", " ", report)
    # An interval's name stands beside its label, in brackets.
    shown = re.sub(r"\(“?\w+”?\)", "", " ".join([*texts, html.unescape(prose)]))
    assert CODE_NAME.findall(shown) == []


@pytest.mark.parametrize(
    ("query", "verdict", "in_use"),
    [
        ({"model": "normal", "n": "100", "tau": "1"}, "The rate is in doubt", "1.00"),
        ({"example": "fiji_earthquakes", "gamma": "0.3,0.7"}, "The rate is in doubt", None),
        ({"example": "newcomb_light", "m": "sherman"}, "The rate plays no part", "none"),
        ({"model": "pareto(1.5)", "n": "500"}, "The rate plays no part", "none"),
        ({"example": "rio_negro_heights"}, "These data cannot check it", "0.50"),
    ],
    ids=["a wrong rate", "a wider range", "Sherman's m", "a heavy tail", "a series"],
)
def test_the_rate_page_agrees_with_the_answer(open_app, query, verdict, in_use):
    app = open_app("rate", n_outer="10", **query)
    assert verdict in text_of(app)
    assert in_use in (None, app.metric[0].value)
    is_doubted = "doubt" in verdict
    assert bool(go_to(app, "home").warning) >= is_doubted


def test_a_range_of_sizes_that_is_too_narrow_is_named(open_app):
    app = open_app("rate", example="river_lengths", gamma="0.3,0.31")
    assert "Widen the γ range" in text_of(app)


def test_a_picked_model_goes_with_the_data_and_says_where_it_lacks_their_design(open_app):
    app = open_app("rate", example="rio_negro_heights", n_resamples="100")
    assert "draws independent rows" in text_of(app.selectbox(key="rate_model").select("t").run())
    go_to(app, "data").selectbox(key="example").select("river_lengths").run()
    assert go_to(app, "rate").selectbox(key="rate_model").value is None


@pytest.mark.parametrize(
    ("example", "is_offered"),
    [("hourly_wages", False), ("rice_farms", False), ("sp500_returns", False), ("nile_flow", True)],
)
def test_an_erratic_fit_is_not_offered_in_place_of_theory(open_app, example, is_offered):
    app = open_app("rate", example=example)
    assert not errors(app)
    assert any(button.label.startswith("Use β") for button in app.button) == is_offered
    assert ("fits below are only for comparison" in text_of(app)) != is_offered


def test_a_check_that_was_not_made_is_not_green(open_app):
    app = open_app("subsample_size", example="engel_food", n_resamples="200", n_outer="10")
    assert any("m is not checked" in box.value for box in app.info)
    assert not app.success
