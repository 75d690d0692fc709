"""What a change in each box does to the analysis. The Data page computes the least."""

import io

import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.settings import Question
from tests.ui.pages import errors, go_to, interval_of, interval_shown, settings_of, text_of, upload

RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(RNG.uniform(1, 9, (30, 3)).round(2), columns=["a", "b", "c"])


def with_table(open_app, frame=TABLE, **query):
    return upload(open_app("data", file="table.csv", n_resamples="50", **query), frame)


def test_another_model_keeps_the_rows_the_seed_and_the_rounding(open_app):
    app = open_app("data", model="uniform", n="50", statistic="mean")
    app.number_input("n").set_value(0).run()
    assert "n must lie from 1" in errors(app)
    app.number_input("n").set_value(40).run()
    app.number_input("data_seed").set_value(7).run()
    app.selectbox("digits").set_value(2).run()
    app.selectbox("model").set_value("normal").run()
    source = app.session_state["analysis"].source
    assert (source.model.name, source.n, source.seed, source.model.digits) == ("normal", 40, 7, 2)
    assert not errors(app)


@pytest.mark.parametrize(
    ("page", "box", "value", "opening"),
    [
        ("data", "n_resamples", 3, "Number of subsamples must be"),
        ("data", "min_m", 1, "Smallest m to try must be"),
        ("subsample_size", "m_range_0", 1, "Search range must be"),
        ("subsample_size", "h_sigma", 0, "Window: sizes to either side must be"),
    ],
)
def test_a_refused_setting_goes_by_its_label(open_app, page, box, value, opening):
    app = open_app(page, model="uniform", n="60", statistic="mean", n_resamples="50")
    app.number_input(box).set_value(value).run()
    assert errors(app).startswith(opening)


def test_a_refused_parameter_stays_in_its_box_and_out_of_the_statistic(open_app):
    app = with_table(open_app, statistic="quantile(x, 0.9)")
    app.number_input("parameter_of_quantile").set_value(0.6).run()
    app.number_input("parameter_of_quantile").set_value(1.5).run()
    assert "not 1.5" in errors(app)
    assert app.number_input("parameter_of_quantile").value == 1.5
    assert settings_of(app).statistic == "quantile(x, 0.6)"


def test_a_column_moves_between_the_sides_of_a_model_and_never_stands_on_both(open_app):
    app = with_table(open_app, statistic="regression(a ~ b)")
    app.selectbox("term_left").set_value("b").run()
    assert settings_of(app).statistic == "regression(b ~ a)"
    app.multiselect("terms_right").set_value(["a", "b"]).run()
    assert errors(app) == "That would leave no column for the outcome."
    app.multiselect("terms_right").set_value([]).run()
    assert errors(app) == "That would leave no column for the predictors."
    app.multiselect("terms_right").set_value(["a", "c"]).run()
    assert (settings_of(app).statistic, errors(app)) == ("regression(b ~ a + c)", "")


def test_a_models_wrong_option_is_told_without_a_place_in_an_unseen_formula(open_app):
    app = with_table(open_app, statistic="quantile_regression(a ~ b, 0.5)")
    app.number_input("model_option_p").set_value(2.0).run()
    assert errors(app).startswith("The quantile must be")


def test_another_kind_of_frontier_keeps_the_terms_and_the_orientation(open_app):
    app = with_table(open_app, statistic="dea(a ~ b + c)")
    app.selectbox("model_option_orientation").set_value("input").run()
    app.selectbox("statistic").set_value("fdh").run()
    assert settings_of(app).statistic == 'fdh(a ~ b + c, orientation="input")'


def test_groups_in_their_own_columns_last_while_the_statistic_takes_one_column(open_app):
    app = with_table(open_app, statistic="mean")
    app.selectbox("by").set_value("(across)").run()
    app.multiselect("across").set_value(["a", "c"]).run()
    app.selectbox("statistic").set_value("median").run()
    assert app.selectbox("group").options == ["a", "c"]
    app.selectbox("statistic").set_value("regression").run()
    assert app.session_state["analysis"].question == Question()


def test_dates_that_are_refused_as_ambiguous_can_be_settled_on_the_page(open_app):
    days = [f"{day:02}/{month:02}/2003" for day in range(1, 7) for month in range(1, 6)]
    frame = TABLE.assign(day=RNG.permutation(days))
    app = go_to(with_table(open_app, frame, statistic="mean"), "home")
    app.selectbox("design").set_value("time").run()
    assert "Say which part comes first" in errors(app)
    app.selectbox("date_order").set_value("mdy").run()
    expected = mb.analyze(frame, "mean(a)", time="day", date_order="mdy", n_resamples=50)
    assert interval_shown(app) == interval_of(expected)


@pytest.mark.parametrize(("button", "m"), [("restore", 7), ("dismiss", None)])
def test_an_m_that_was_reset_is_taken_back_or_let_go(open_app, button, m):
    app = with_table(open_app, statistic="mean", m="7")
    app.selectbox("column_x").set_value("b").run()
    assert "was reset" in text_of(app)
    app.button(button).click().run()
    assert settings_of(app).m == m
    assert "was reset" not in text_of(app)


def test_settings_that_another_sheet_cannot_keep_return_with_their_sheet(open_app):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        TABLE.to_excel(writer, sheet_name="first", index=False)
        TABLE[["a"]].to_excel(writer, sheet_name="second", index=False)
    app = open_app("data", file="book.xlsx", statistic="mean", where="b > 2")
    app.file_uploader(key="upload").upload("book.xlsx", book.getvalue()).run()
    app.selectbox("file_sheet").set_value("second").run()
    assert "The filter b > 2 is no longer used." in text_of(app)
    app.selectbox("file_sheet").set_value("first").run()
    assert settings_of(app).where == "b > 2"
