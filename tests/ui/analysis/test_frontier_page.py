import pandas as pd

import moonboot_lib as mb
from moonboot_lib.examples import load_example
from tests.ui.pages import errors, figures, text_of


def test_the_table_is_the_librarys_and_can_be_searched(open_app):
    app = open_app(example="rice_farms")
    settings = app.session_state["analysis"].settings
    farms = load_example("rice_farms")
    expected = mb.analyze_each(farms, settings.statistic, label="farm").to_frame()
    shown = app.dataframe[0].value.set_index("Unit")
    assert shown.Score.is_monotonic_decreasing
    pd.testing.assert_series_equal(shown.Low[expected.index], expected.low, check_names=False)

    app.text_input("unit_search").set_value("101017").run()
    assert app.dataframe[0].value.Rank.tolist() == [shown.Rank["101017"]]
    assert figures(app)[0]["data"][-1]["name"] == "found"
    app.text_input("unit_search").set_value("*nobody*").run()
    assert "No unit has “*nobody*”" in text_of(app)
    assert not errors(app)


def test_one_input_draws_the_frontier_of_the_chosen_group(open_app):
    app = open_app(example="rice_farms", statistic="dea(rice_kg ~ land_ha)", by="village")
    app.selectbox("frontier_group").set_value("langan").run()
    assert len(app.dataframe[0].value) == 24
    assert "frontier" in [trace["name"] for trace in figures(app)[1]["data"]]
    assert app.selectbox("group").value == "langan"
