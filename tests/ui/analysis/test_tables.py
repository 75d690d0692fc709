"""The questions about a table, and the one page that answers them."""

import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.examples import EXAMPLES, load_example
from moonboot_lib.export import reading_rows
from moonboot_lib.reading.table import Remark, Table
from moonboot_lib.ui.data import loading
from moonboot_lib.ui.links import from_parameters
from tests.tables import PENGUINS, PUPILS, RIVER
from tests.ui.pages import (
    errors,
    figures,
    go_to,
    interval_of,
    interval_shown,
    settings_of,
    text_of,
    upload,
)

QUESTIONS = {"where", "by", "design", "amounts"}
RNG = np.random.default_rng(0)


def keys(app):
    return {widget.key for widget in (*app.selectbox, *app.text_input)}


def shows(app, answer):
    """Whether the table on the page is the library's."""
    assert errors(app) == ""
    assert (
        from_parameters(dict(app.query_params))[0].question
        == app.session_state["analysis"].question
    )
    return app.dataframe[0].value.to_dict("records") == list(reading_rows(answer.table).values())


def with_own(open_app, frame, **query):
    return go_to(upload(open_app("data", file="table.csv", **query), frame), "home")


@pytest.mark.parametrize(("example", "asked"), [("river_lengths", set()), ("penguins", QUESTIONS)])
def test_a_question_is_asked_only_where_the_table_makes_it_possible(open_app, example, asked):
    assert keys(open_app(example=example)) & QUESTIONS == asked


def test_from_all_rows_to_a_filter_and_a_comparison_with_a_link_that_restores_it(open_app):
    app = open_app(example="penguins", statistic="mean")
    assert shows(app, mb.analyze_each(PENGUINS, "mean(body_mass_g)", by="species"))
    app.text_input(key="where").set_value('sex == "Male"').run()
    assert "Did you mean 'male'?" in errors(app)
    assert app.text_input(key="where").value == 'sex == "Male"'
    app.text_input(key="where").set_value('sex == "male"').run()
    app.button_group(key="group_view").set_value("two").run()
    app.button_group(key="kind").set_value("ratio").run()
    app.selectbox(key="first").select("Gentoo").run()
    options = {"by": "species", "where": 'sex == "male"', "groups": ("Gentoo", "Chinstrap")}
    expected = mb.compare(PENGUINS, "mean(body_mass_g)", kind="ratio", **options)
    assert interval_shown(app) == interval_of(expected)
    assert from_parameters(dict(app.query_params)) == (app.session_state["analysis"], [])
    app.selectbox(key="by").select("").run()
    assert interval_shown(app) == interval_of(
        mb.analyze(PENGUINS, "mean(body_mass_g)", where='sex == "male"')
    )
    assert from_parameters(dict(app.query_params))[0].by is None


def test_all_pairs_a_reference_the_best_group_and_a_p_value(open_app):
    app, asked = open_app(example="penguins", statistic="mean"), (PENGUINS, "mean(body_mass_g)")
    app.toggle(key="simultaneous").set_value(True).run()
    assert shows(app, mb.analyze_each(*asked, by="species", simultaneous=True))
    app.button_group(key="group_view").set_value("best").run()
    app.button_group(key="best").set_value("lowest").run()
    assert mb.analyze_each(*asked, by="species").best(highest=False).sentence in text_of(app)
    app.button_group(key="group_view").set_value("all").run()
    assert shows(app, mb.compare_each(*asked, by="species"))
    app.selectbox(key="reference").select("Adelie").run()
    assert shows(app, pairs := mb.compare_each(*asked, by="species", reference="Adelie"))
    app.number_input(key="null").set_value(0).run()
    assert str(pairs["Chinstrap", "Adelie"].p_value(0))[:4] in app.dataframe[0].value.to_csv()


def test_one_column_for_each_group(open_app):
    frame = pd.DataFrame({"a": RNG.normal(size=60), "b": [*RNG.normal(size=40), *[None] * 20]})
    app = with_own(open_app, frame := frame.astype(float).round(3))
    app.selectbox(key="by").select("(across)").run()
    assert shows(app, mb.analyze_each(frame, "mean", across=["a", "b"]))
    assert "two or more" in errors(app.multiselect(key="across").unselect("b").run())


def test_a_regression_is_picked_from_lists_and_each_coefficient_has_its_pages(open_app):
    app = open_app(example="penguins", by="", n_resamples="200", n_outer="10")
    app.selectbox(key="statistic").select("regression").run()
    app.multiselect(key="terms_right").set_value(["flipper_length_mm"]).run()
    assert any("The fitted line" in each.value for each in app.markdown)
    app.multiselect(key="terms_right").select("sex").run()
    model = "regression(body_mass_g ~ flipper_length_mm + sex)"
    assert shows(app, fit := mb.analyze_each(PENGUINS, model, n_resamples=200))
    app.selectbox(key="output").select("sex: male").run()
    for page in ("rate", "subsample_size"):
        assert interval_of(fit["sex: male"]) in text_of(go_to(app, page))
        assert errors(app) == ""


def test_weights_and_counts_are_asked_for(open_app):
    frame = pd.DataFrame({"v": RNG.normal(size=80).round(3), "n": RNG.integers(1, 9, 80)})
    app = with_own(open_app, frame)
    for option in ("weights", "counts"):
        app.selectbox(key="amounts").select(option).run()
        assert interval_shown(app) == interval_of(mb.analyze(frame, "mean(v)", **{option: "n"}))


def test_a_survey_opens_with_all_parts_of_its_design_in_sight(open_app):
    example = next(each for each in EXAMPLES.values() if "weights" in each.settings)
    app = open_app(example=example.name)
    assert {name: app.selectbox(key=name).value for name in example.settings} == example.settings
    app.selectbox(key="strata").select("").run()
    assert from_parameters(dict(app.query_params))[0].settings == settings_of(app)


def test_an_m_or_a_rate_chosen_for_one_group_holds_for_that_one(open_app):
    frame = pd.DataFrame({"g": ["a"] * 300 + ["b"] * 45, "v": RNG.normal(size=345).round(3)})
    app = with_own(open_app, frame, by="g", n_resamples="200", n_outer="10")
    before = app.dataframe[0].value.to_dict("records")
    go_to(app, "subsample_size").button(key="use_bickel").click().run()
    go_to(app, "rate").button(key="use_variance").click().run()
    choices = app.session_state["analysis"].question.chosen
    assert (list(choices), set(choices["a"])) == (["a"], {"m", "tau"})
    assert "choices=" in app.code[0].value
    assert shows(
        go_to(app, "home"),
        mb.analyze_each(frame, "mean(v)", by="g", n_resamples=200, choices=choices),
    )
    after = app.dataframe[0].value.to_dict("records")
    assert (after[0] != before[0], after[1]) == (True, before[1])


def test_a_size_that_replaces_an_exact_interval_says_so_and_can_be_taken_back(open_app):
    exact = mb.analyze(load_example("river_lengths"), "quantile(x, 0.9)")
    app = open_app(example="river_lengths", statistic="quantile(x, 0.9)", m="40")
    assert f"replaced the exact one, **{interval_of(exact)}**" in text_of(app)
    assert interval_shown(app.button(key="back_to_default").click().run()) == interval_of(exact)


def test_a_small_group_is_named_and_the_others_answer(open_app):
    frame = pd.DataFrame({"g": ["a"] * 2 + ["b"] * 60, "v": RNG.normal(size=62)})
    app = with_own(open_app, frame, by="g")
    assert "a could not be analysed. Too few rows" in text_of(app)
    assert app.dataframe[0].value.iloc[:, 0].tolist() == ["b"]


def test_the_other_pages_look_at_one_group(open_app):
    app = open_app("subsample_size", example="penguins", n_resamples="100", n_outer="10")
    app.selectbox(key="group").select("Chinstrap").run()
    assert "of the 68 rows" in text_of(app)
    assert "Chinstrap" in app.code[0].value
    assert errors(go_to(app, "rate")) == ""


@pytest.mark.parametrize(
    ("frame", "statistic", "options", "units"),
    [
        (
            PUPILS.sample(frac=1, random_state=0),
            "mean(maths_score)",
            {"cluster": "school"},
            "of the 160 schools",
        ),
        (RIVER, "mean(height_m)", {"time": "month"}, "of the 1,080 rows"),
        (RIVER[["height_m"]], "mean", {"time": True}, "of the 1,080 rows"),
    ],
    ids=["clusters", "dates", "one column"],
)
def test_one_click_mends_dependent_rows(open_app, frame, statistic, options, units):
    frame = frame.drop(columns="socioeconomic_status", errors="ignore")
    app = go_to(upload(open_app("data", statistic="mean", n_resamples="200"), frame), "home")
    assert "as good" not in text_of(app)
    app.button(key="fix_answer_0").click().run()
    assert interval_shown(app) == interval_of(
        mb.analyze(frame, statistic, n_resamples=200, **options)
    )
    assert (len(app.warning), app.selectbox(key="design").value) == (0, *options)
    assert "as good" not in text_of(app)
    assert errors(go_to(app, "rate")) == ""
    assert units in text_of(go_to(app, "subsample_size"))
    assert errors(app) == ""


def test_one_design_takes_the_place_of_another(open_app):
    app = open_app(example="school_maths")
    app.selectbox(key="design").select("strata").run()
    assert interval_shown(app) == interval_of(
        mb.analyze(PUPILS, "mean(maths_score)", strata="school")
    )
    assert from_parameters(dict(app.query_params))[0].settings == settings_of(app)


def test_a_label_is_offered_where_a_statistic_takes_yes_or_no(open_app):
    app = open_app(example="penguins", by="", statistic="auc")
    assert interval_shown(app) == interval_of(
        mb.analyze(PENGUINS, 'auc(body_mass_g, sex == "male")')
    )
    app.selectbox(key="statistic").select("What share says yes?").run()
    app.selectbox(key="column_x").select('island == "Dream"').run()
    assert interval_shown(app) == interval_of(mb.analyze(PENGUINS, 'share(island == "Dream")'))
    assert "m-out-of-n interval, which would be" in text_of(go_to(app, "rate"))


def test_a_formula_that_names_its_columns_needs_no_choice_of_them(open_app):
    formula = "mean(body_mass_g / flipper_length_mm)"
    app = open_app(example="penguins", by="", statistic=formula)
    assert interval_shown(app) == interval_of(mb.analyze(PENGUINS, formula))
    assert "column_x" not in keys(app)


@pytest.mark.parametrize("statistic", ["mean", "quantile(x, 0.999)"])
def test_an_open_end_is_drawn_on_every_page(open_app, statistic):
    app = open_app(model="normal", n="100", statistic=statistic, alternative="less", n_outer="10")
    assert interval_shown(app).startswith(("at most", "any value"))
    for page in ("home", "rate", "subsample_size"):
        assert errors(go_to(app, page)) == ""
        assert "null" not in str(figures(app)).replace("None", "null")


def test_a_model_of_clusters_opens_under_its_design(open_app):
    name = next(name for name, model in mb.MODELS.items() if "cluster" in model.design)
    model, app = mb.MODELS[name], open_app(model=name)
    assert interval_shown(app) == interval_of(
        mb.analyze(model.draw_frame(1000, 1), "mean", **model.design)
    )
    assert "True value" in app.metric[2].label


def test_a_number_chosen_for_other_data_is_reset_and_offered_back(open_app):
    app = open_app("data", example="fiji_earthquakes", tau="0.6", m="bickel", where="depth_km > 50")
    app.button_group(key="source_kind").set_value("file").run()
    upload(app, PENGUINS)
    assert (settings_of(app).tau, settings_of(app).m, settings_of(app).where) == (
        None,
        "bickel",
        None,
    )
    app.selectbox(key="statistic").select("median").run()
    assert "β = 0.6" in text_of(go_to(app, "home"))
    app.button(key="restore").click().run()
    assert (settings_of(app).tau, "was reset" in text_of(app)) == (0.6, False)
    app.selectbox(key="column_x").select("body_mass_g").run()
    assert (settings_of(app).tau, "was reset" in text_of(app)) == (None, True)


def test_a_story_stays_only_while_it_is_about_what_is_on_screen(open_app):
    app = open_app(example="fiji_earthquakes")
    assert "How deep" in text_of(app)
    app.selectbox(key="column_x").select("magnitude_richter").run()
    assert "How deep" not in text_of(app)
    assert "Woodhouse" in text_of(app)


def test_a_column_kept_as_text_keeps_its_labels_apart_and_is_in_the_link(open_app):
    rows = (f"{version},{value:.3f}" for version in ("1.1", "1.10") for value in RNG.normal(size=9))
    app = open_app("data", pasted="true")
    app.text_area(key="pasted").set_value("version,v\n" + "\n".join(rows)).run()
    app.multiselect(key="pasted_text").select("version").run()
    go_to(app, "home").selectbox(key="by").select("version").run()
    assert app.dataframe[0].value["Group"].tolist() == ["1.1", "1.10"]
    assert from_parameters(dict(app.query_params))[0].source.overrides.text == ("version",)


def test_a_change_point_among_dates_is_shown_as_dates(open_app):
    days = pd.date_range("2021-01-01", periods=60).strftime("%Y-%m-%d")
    frame = pd.DataFrame({"day": days, "v": (RNG.normal(size=60) + np.repeat([0, 3], 30)).round(2)})
    app = with_own(open_app, frame, statistic="change_point")
    assert interval_shown(app).startswith("2021-0")
    for figure in figures(app):
        assert all(tick.startswith("202") for tick in figure["layout"]["xaxis"]["ticktext"])


def test_the_weights_that_an_spss_file_names_are_a_click_away(open_app, monkeypatch):
    frame = pd.DataFrame({"v": RNG.normal(size=80).round(3), "wt": RNG.uniform(1, 5, 80).round(2)})
    named = Remark("The file says that its rows are weighted.", caution=True, weights="wt")
    table = Table(frame=frame, number_columns=("v", "wt"), remarks=(named,))
    monkeypatch.setattr(loading, "read_upload", lambda *_, **__: table)
    app = with_own(open_app, frame)
    assert named.text in text_of(app)
    app.button(key="reader_answer_weights").click().run()
    assert interval_shown(app) == interval_of(mb.analyze(frame, "mean(v)", weights="wt"))
    assert named.text not in text_of(app) + text_of(go_to(app, "data"))


@pytest.mark.parametrize("answer", ["button", "sidebar", "no"])
def test_a_table_of_counts_is_asked_about_and_its_counts_are_not_the_values(open_app, answer):
    tally = pd.DataFrame({"stars": [1, 2, 3, 4, 5], "count": [12, 31, 95, 140, 22]})
    app = upload(open_app(), tally)
    for page in ("data", "home"):
        assert "how often each value of 'stars' occurred" in text_of(go_to(app, page))
    if answer == "sidebar":
        app.selectbox(key="amounts").select("counts").run()
    else:
        app.button(key="counted" if answer == "button" else "not_counted").click().run()
    assert not errors(app)
    assert "how often each value" not in text_of(app)
    if answer != "no":
        assert interval_shown(app) == interval_of(mb.analyze(tally, "mean(stars)", counts="count"))


def test_a_name_that_merely_contains_count_is_not_asked_about(open_app):
    app = upload(open_app(), pd.DataFrame({"price": [3, 5, 8, 9, 14], "discount": [1, 3, 2, 2, 5]}))
    assert not errors(app)
    assert "how often each value" not in text_of(app)


@pytest.mark.parametrize(("answer", "rows"), [("day first", 11), ("month first", 9)])
def test_dates_that_can_be_read_in_two_ways_have_a_button_for_each(open_app, answer, rows):
    frame = pd.DataFrame({"day": [f"01/{part:02}/2021" for part in range(1, 13)], "v": range(12)})
    app = with_own(open_app, frame, where="day >= 2021-01-04")
    assert "may mean" in text_of(app)
    next(button for button in app.button if answer in button.label).click().run()
    assert (f"In these {rows} rows" in text_of(app), "may mean" in text_of(app)) == (True, False)
    assert from_parameters(dict(app.query_params))[0].settings == settings_of(app)
    assert "date_order=" in app.code[0].value
    assert "may mean" in text_of(app.button(key="reset").click().run())


@pytest.mark.parametrize(
    ("page", "shared", "button", "said"),
    [
        ("subsample_size", {"m": "12"}, "Use m = 29", "the default subsample size m for Adelie"),
        ("rate", {"tau": "0.4"}, "Default rate", "the default rate β for Adelie"),
    ],
)
def test_one_row_can_go_back_to_the_default(open_app, page, shared, button, said):
    quick = {"n_resamples": "100", "n_outer": "10"}
    app = open_app(page, example="penguins", statistic="mean", **shared, **quick)
    next(each for each in app.button if each.label == button).click().run()
    assert (errors(app), said in text_of(app)) == ("", True)
    assert from_parameters(dict(app.query_params)) == (app.session_state["analysis"], [])
    assert errors(go_to(app, "home")) == ""
