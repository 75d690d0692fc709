"""The four analysis pages, through AppTest."""

import dataclasses
import io

import numpy as np
import pandas as pd
import pytest

from moonboot_lib import CATALOGUE, MODELS, Settings, analyze, estimate_m
from moonboot_lib.examples import EXAMPLES, load_example
from moonboot_lib.sampling import resampler as resampling
from moonboot_lib.simulation import get_model, rate_from_model
from moonboot_lib.statistics.python_function import from_function
from moonboot_lib.ui.state import OF_THE_TABLE
from tests.ui.pages import errors, figures, go_to, interval_of, interval_shown, settings_of, text_of

PAGES = ("home", "data", "rate", "subsample_size")
QUICK = {"n_resamples": "100", "n_outer": "10"}


def check_page(app, fewest_figures):
    assert errors(app) == ""
    assert len(figures(app)) >= fewest_figures
    for figure in figures(app):
        assert any(trace["x"] and trace["y"] for trace in figure["data"])


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_on_every_page(open_app, name):
    """The examples have every kind of plan, design and table among them."""
    app = open_app(example=name, **QUICK)
    check_page(app, 2)
    assert EXAMPLES[name].limits in text_of(app)
    for page, fewest in {"data": 0, "rate": 2, "subsample_size": 4}.items():
        has_one_size = "no range of sizes to compare" in text_of(go_to(app, page))
        assert has_one_size == (name == "nhanes_cholesterol" and page != "data")
        check_page(app, 0 if has_one_size else fewest)
        assert any("with a 95% interval" in each.value for each in app.markdown)


@pytest.mark.parametrize("statistic", [*CATALOGUE, "mean(x) / mean(y)"])
def test_every_statistic_on_every_page(open_app, statistic):
    entry = CATALOGUE.get(statistic)
    model = "growth" if entry is None or entry.columns == 2 else "power"
    if entry and entry.roles:
        fits = "cutpoint" if statistic == "at_cutpoint" else statistic
        model = next(name for name in MODELS if MODELS[name].true_value(fits) is not None)
    app = open_app(model=model, statistic=statistic, n="80", **QUICK)
    check_page(app, 3)
    check_page(go_to(app, "rate"), 3)
    go_to(app, "subsample_size")
    if statistic == "at_cutpoint":  # of several outputs, so that there is no true coverage
        check_page(app, 6)
    elif MODELS[model].true_value(statistic) is None:
        assert "no true value" in errors(app)
        assert (len(app.error), len(figures(app)) >= 6) == (1, True)
    else:
        check_page(app, 7)


def test_it_opens_on_a_worked_example(open_app):
    expected = analyze(load_example("randu_uniform"), "max")
    assert (interval_shown(app := open_app()), len(app.warning)) == (interval_of(expected), 0)


def test_a_simulation_shows_the_library_s_answer_and_the_truth(open_app):
    app = open_app(model="uniform(0, 7)", n="300", data_seed="4", statistic="max", seed="2", m="30")
    expected = analyze(get_model("uniform(0, 7)").draw(300, 4), "max", rng=2, m=30)
    assert interval_shown(app) == interval_of(expected)
    for figure in figures(app):
        shapes = figure["layout"]["shapes"]
        assert [each["x0"] for each in shapes if each.get("name") == "true value"] == [7]


def test_every_setting_has_a_widget_with_a_help_text(open_app):
    app, helps = open_app(example="river_lengths", m="20", tau="0.5", n_outer="10"), {}
    for page in ("rate", "subsample_size"):
        go_to(app, page)
        for widget in (*app.number_input, *app.selectbox, *app.toggle, *app.slider):
            helps[widget.key.removesuffix("_0")] = widget.help
    asked_elsewhere = {
        "as_frame",
        "bounds",
        "columns",
        "date_order",
        *OF_THE_TABLE,
    }  # see test_tables.py
    fields = {field.name for field in dataclasses.fields(Settings)} - asked_elsewhere
    assert [name for name in fields if not helps.get(name)] == []


def test_level_and_interval_type_resample_nothing(open_app, monkeypatch):
    app = open_app(example="river_lengths")
    expected = analyze(
        load_example("river_lengths"), "mean", confidence_level=0.8, interval="basic"
    )
    monkeypatch.setattr(resampling.Resampler, "_compute", lambda *_: pytest.fail("resampled"))
    app.number_input(key="confidence_level").set_value(80).run()
    app.selectbox(key="interval").select("basic").run()
    assert not app.exception
    assert interval_shown(app) == interval_of(expected)


@pytest.mark.parametrize(
    ("query", "verdict"),
    [
        ({"model": "normal", "statistic": "mean"}, "is as good"),
        ({"model": "normal", "statistic": "mean", "n": "8"}, "cast doubt"),
        ({"model": "uniform", "statistic": "max"}, "does not keep its confidence level"),
        ({"model": "normal", "statistic": "abs(mean(x))"}, "is not known"),
    ],
)
def test_it_says_whether_the_ordinary_bootstrap_would_do(open_app, query, verdict):
    app = open_app(**query)
    assert any(verdict in text.value for text in app.markdown)
    beside_the_interval = any("is as good" in caption.value for caption in app.caption)
    assert beside_the_interval == (verdict == "is as good")


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("7 " * 30, "are equal"),
        ("1 2 3", "Too few rows"),
        ("1 2 inf 4 5 6", "infinite"),
    ],
)
def test_data_that_cannot_be_analysed_get_one_message_on_each_page(open_app, pasted, cause):
    app = open_app("data", pasted="true")
    app.text_area(key="pasted").set_value(pasted).run()
    for page in ("rate", "subsample_size", "home", "data"):
        assert cause in errors(go_to(app, page))
        assert len(app.error) == 1
    assert app.text_area(key="pasted").value == pasted


def test_text_that_cannot_be_read_leaves_the_data_in_use(open_app):
    app = open_app("data", example="old_faithful", m="20")
    before = app.session_state["analysis"]
    app.button_group(key="source_kind").set_value("pasted").run()
    app.text_area(key="pasted").set_value("no\nnumbers\nhere").run()
    assert "number" in errors(app)
    assert app.text_area(key="pasted").value == "no\nnumbers\nhere"
    assert app.session_state["analysis"] == before


@pytest.mark.parametrize(("content", "cause"), [(b"", "is empty"), (b"a,b\nc,d\ne,f\n", "number")])
def test_a_file_that_cannot_be_read_leaves_the_data_in_use(open_app, content, cause):
    app = open_app("data", m="20")
    before = app.session_state["analysis"]
    assert cause in errors(app.file_uploader(key="upload").upload("bad.csv", content).run())
    assert any("Still in use" in caption.value for caption in app.caption)
    assert app.session_state["analysis"] == before


def test_a_workbook_opens_on_its_first_numbers_and_offers_its_sheets(open_app):
    sheets = {"notes": ["none", "here"], "first": np.arange(40.0), "second": np.arange(50.0) ** 2}
    with pd.ExcelWriter(workbook := io.BytesIO(), engine="openpyxl") as writer:
        for name, values in sheets.items():
            pd.DataFrame({"v": values}).to_excel(writer, sheet_name=name, index=False)
    app = open_app("data", statistic="mean")
    app.file_uploader(key="upload").upload("book.XLSX", workbook.getvalue()).run()
    assert app.dataframe[0].value["v"].tolist() == sheets["first"].tolist()
    assert "number" in errors(app.selectbox(key="file_sheet").select("notes").run())
    assert errors(app.selectbox(key="file_sheet").select("second").run()) == ""
    assert interval_shown(go_to(app, "home")) == interval_of(analyze(sheets["second"], "mean"))


@pytest.mark.parametrize(
    ("columns", "query", "said"),
    [
        ([range(1, 31)], {"statistic": "min"}, "Neighbouring rows"),
        (
            [[1] * 5 + [2] * 40 + [3] * 5],
            {"statistic": "median", "m": "9"},
            "exactly the same median",
        ),
        ([[*range(1, 11), *[10] * 20]], {"statistic": "max"}, "is tied"),
        ([range(1, 21), [0] * 18 + [1] * 2], {"statistic": "xi", "m": "4"}, "is undefined on"),
        ([range(1, 9), [1, 8, 2, 7, 3, 6, 4, 5]], {"statistic": "xi"}, "is negative"),
    ],
)
def test_small_and_tied_data_get_their_word_on_every_page(open_app, columns, query, said):
    app = open_app(pasted="true", **query, n_resamples="100", n_outer="10")
    lines = ("\t".join(map(str, row)) for row in zip(*columns, strict=True))
    app.text_area(key="pasted").set_value("\n".join(lines))
    for page in PAGES:
        go_to(app, page)
        assert said in errors(app) + text_of(app)


def test_the_list_of_examples_stays_when_the_opening_one_is_chosen(open_app):
    app = open_app("data", example="river_lengths")
    app.selectbox(key="example").select("randu_uniform").run()
    assert app.button_group(key="source_kind").value == "example"


def test_a_look_at_an_example_does_not_cost_the_pasted_data(open_app):
    app = open_app("data", pasted="true", statistic="median", m="4")
    app.text_area(key="pasted").set_value("3 1 4 1 5 9 2 6").run()
    before = app.session_state["analysis"]
    assert app.button_group(key="source_kind").set_value("example").run().selectbox(key="example")
    app.button_group(key="source_kind").set_value("pasted").run()
    assert app.session_state["analysis"] == before


def test_the_reader_s_cautions_stand_beside_the_interval_and_can_be_overruled(open_app):
    app = open_app(pasted="true", statistic="max")
    app.text_area(key="pasted").set_value("1,386\n2,830\n4,100\n3,250\n1,999\n2,001").run()
    first = app.metric[1].value
    assert any("1,386" in question.value.replace("\\", "") for question in app.info)
    other = "point" if first.startswith("4.1") else "comma"
    go_to(app, "data").selectbox(key="pasted_decimal").select(other).run()
    assert {first[:3], go_to(app, "home").metric[1].value[:3]} == {"4.1", "4,1"}


def test_a_column_of_yes_and_no_is_counted_as_that(open_app):
    assert "Columns: 4 (3 of numbers, 1 of yes or no)." in text_of(
        open_app("data", example="pima_diabetes", **QUICK)
    )


def test_an_output_has_one_name_on_the_page_and_keeps_its_own_in_the_link(open_app):
    app = open_app(example="pima_diabetes", output="youden", **QUICK)
    assert "Youden's J" in app.selectbox(key="output").options
    assert app.subheader[0].value.replace("\\", "") == "A closer look at Youden's J"
    assert app.query_params["output"] == "youden"


def test_an_m_beyond_n_gets_a_message_and_a_way_back(open_app):
    app = open_app(example="newcomb_light", m="67")
    assert "between 2 and the number of rows, 66" in errors(app)
    assert app.number_input(key="m").value == 67
    assert errors(app.button(key="reset").click().run()) == ""


def test_a_refused_entry_stays_in_its_box_and_changes_nothing(open_app):
    app = open_app()
    app.number_input(key="confidence_level").set_value(0.95).run()
    assert "such as 95" in errors(app)
    assert app.number_input(key="confidence_level").value == 0.95
    assert settings_of(app).confidence_level == 0.95


def test_a_model_s_ends_can_be_moved_in_either_order(open_app):
    app = open_app("data", model="uniform")
    assert "lower end" in errors(app.number_input(key="model_uniform_low").set_value(5).run())
    assert errors(app.number_input(key="model_uniform_high").set_value(6).run()) == ""
    assert app.session_state["analysis"].source.model == get_model("uniform(5, 6)")


def test_a_formula_s_mistake_is_pointed_out_where_it_stands(open_app):
    app = open_app(example="river_lengths")
    app.selectbox(key="statistic").select("(formula)").run()
    app.text_input(key="formula").set_value("max(x) - mni(x)").run()
    assert "character 10" in errors(app)
    assert app.code[0].value == "max(x) - mni(x)\n         ^"
    app.text_input(key="formula").set_value("mean(x)").run()
    assert interval_shown(app) == interval_of(analyze(load_example("river_lengths"), "mean"))
    assert app.text_input(key="formula").value == "mean(x)"


def test_an_added_function_is_offered_and_its_failure_is_a_message(open_app, monkeypatch):
    monkeypatch.setitem(CATALOGUE, "ends", from_function(lambda x: (min(x), max(x)), name="ends"))
    monkeypatch.setitem(CATALOGUE, "centre", from_function(np.mean, name="centre"))
    monkeypatch.setitem(CATALOGUE, "fails", from_function(lambda x: x["a"], name="fails"))
    app = open_app(example="old_faithful")
    assert "IndexError" in errors(app.selectbox(key="statistic").select("fails").run())
    assert len(app.selectbox(key="statistic").select("ends").run().dataframe[0].value) == 2
    assert errors(app.selectbox(key="statistic").select("centre").run()) == ""
    assert float(app.metric[1].value) == pytest.approx(3.49, abs=0.01)


def test_a_link_s_unknown_column_is_not_replaced_in_silence(open_app):
    app = open_app(example="old_faithful", x="height")
    assert any("height" in question.value for question in app.info)


def test_a_damaged_link_gets_a_message(open_app):
    app = open_app(model="normal", n="99999999999")
    assert "99999999999" in app.warning[0].value
    assert app.query_params["n"] == "1000"


def test_the_rate_from_a_model_becomes_tau_with_one_click(open_app):
    app = open_app("rate", example="randu_uniform")
    app.selectbox(key="rate_model").select("triangular").run()
    app.button(key="use_model").click().run()
    assert settings_of(app).tau == round(rate_from_model("triangular", "max").beta, 2)


def test_a_method_s_pick_is_used_everywhere_until_the_default_is_asked_for(open_app):
    app = open_app("subsample_size", example="river_lengths", n_outer="10")
    pick = estimate_m(load_example("river_lengths"), "mean", method="bickel", correction=True).m
    assert app.button(key="use_bickel").label == f"Use m = {pick}"
    app.button(key="use_bickel").click().run()
    assert figures(go_to(app, "home"))[1]["layout"]["xaxis"]["title"]["text"].endswith(
        f"{pick} of 141 rows"
    )
    go_to(app, "subsample_size").button(key="default_m").click().run()
    assert settings_of(app).m is None
