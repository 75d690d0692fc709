import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.selection import select
from moonboot_lib.selection.identifiers import is_identifier
from tests.tables import PENGUINS, PUPILS, RIVER, codes, numbers

SHUFFLED = PUPILS.sample(frac=1, random_state=0)


def fixes(result, code):
    return [fix.settings for w in result.warnings if w.code == code for fix in w.fixes]


@pytest.mark.parametrize("name", ["school", "Schule"])
@pytest.mark.parametrize("pupils", [PUPILS, SHUFFLED], ids=["sorted", "shuffled"])
def test_the_schools_are_asked_about_in_any_order_and_under_any_name(pupils, name):
    pupils = pupils.rename(columns={"school": name})
    assert is_identifier(name, pupils[name].to_numpy())
    assert fixes(mb.analyze(pupils, "mean(maths_score)"), "possible_clusters") == [
        {"cluster": name},
        {"independent": True},
    ]
    assert codes(mb.analyze(pupils, "mean(maths_score)", cluster=name)) == set()


def test_dependent_rows_lead_to_the_design_that_mends_them():
    def first_fix(data, statistic):
        return fixes(mb.analyze(data, statistic), "dependent_rows")[0]

    assert first_fix(PUPILS, "mean(maths_score)") == {"cluster": "school"}
    assert first_fix(RIVER, "mean(height_m)") == {"time": "month"}
    assert first_fix(RIVER.height_m, "mean") == {"time": True}


def test_measurements_and_kinds_of_rows_are_not_taken_for_clusters():
    assert "possible_clusters" not in codes(mb.analyze(PENGUINS, "mean(body_mass_g)"))
    for name in ("body_mass_g", "flipper_length_mm"):
        assert not is_identifier(name, PENGUINS[name].to_numpy())
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(40):
        age = rng.integers(18, 66, 1000)
        frame = pd.DataFrame({"age": age, "site": rng.integers(0, 40, 1000)})
        frame["pay"] = np.sin(age / 15) + rng.normal(size=1000)
        alarms += "possible_clusters" in codes(mb.analyze(frame, "mean(pay)", n_resamples=200))
    assert alarms == 0


def test_clusters_numbered_from_one_are_found():
    rng = np.random.default_rng(0)
    unit = rng.integers(1, 51, 1000)
    frame = pd.DataFrame({"Einheit": unit, "v": rng.normal(size=51)[unit] + rng.normal(size=1000)})
    assert "possible_clusters" in codes(mb.analyze(frame, "mean(v)"))


def sample_of(frame, **options):
    return select(frame, mb.Settings("mean(v)", **options)).sample


def proposed(frame):
    return [fix.settings for fix in sample_of(frame).possible_designs]


@pytest.mark.parametrize("name", ["school", "weight", "squared"])
def test_a_measurement_that_predicts_the_values_is_no_cluster(name):
    rng = np.random.default_rng(0)
    columns = {
        "school": rng.binomial(20, 0.6, 3000),  # years of it
        "weight": np.round(rng.normal(75, 9, 3000)),
        "squared": rng.integers(0, 40, 3000) ** 2,
    }
    measured = columns[name]
    frame = pd.DataFrame({name: measured, "v": measured / measured.std() + rng.normal(size=3000)})
    assert proposed(frame) == proposed(frame.sort_values(name)) == []


@pytest.mark.parametrize("name", ["class", "Klasse"])
def test_the_class_is_proposed_rather_than_its_size(name):
    rng = np.random.default_rng(0)
    sizes = 15 + rng.permutation(120) % 12
    frame = pd.DataFrame({name: np.repeat(range(120), sizes), "size": np.repeat(sizes, sizes)})
    frame["v"] = rng.normal(size=120)[frame[name]] + rng.normal(size=len(frame))
    assert proposed(frame) == [{"cluster": name}]


def test_clusters_are_a_question_that_independence_answers():
    (asked,) = sample_of(pupils := PUPILS.rename(columns={"maths_score": "v"})).warnings
    assert (asked.code, asked.severity) == ("possible_clusters", "question")
    assert sample_of(pupils, **asked.fixes[1].settings).warnings == ()


def test_a_series_is_offered_only_where_the_table_has_a_time():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"v": rng.normal(size=300), "year": 2007 + np.arange(300) % 3})
    frame["time"] = rng.exponential(size=300)  # a duration
    assert (proposed(frame), sample_of(frame).times) == ([], None)
    order = rng.permutation(300)
    frame["when"] = pd.date_range("2020", periods=300)[order].strftime("%d.%m.%Y")
    name, times = sample_of(frame).times
    assert (proposed(frame), name) == ([{"time": "when"}], "when")
    assert times.argsort().tolist() == order.argsort().tolist()


@pytest.mark.parametrize(
    "indexed",
    [
        lambda frame: frame.set_index("day"),
        lambda frame: frame.set_index("day")["v"],
        lambda frame: frame.set_index("day").to_period("D"),
        lambda frame: frame.astype({"day": str}).set_index("day"),
        lambda frame: frame.assign(site="A").set_index(["site", "day"]),
    ],
    ids=["frame", "series", "periods", "text", "two levels"],
)
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_dates_in_the_index_are_checked_as_a_column_of_dates_is(indexed, is_shuffled):
    values = np.convolve(np.random.default_rng(0).normal(size=304), np.ones(5), "valid")
    frame = pd.DataFrame({"day": pd.date_range("2020", periods=300), "v": values})
    frame = frame.sample(frac=1, random_state=0) if is_shuffled else frame
    found = mb.analyze(indexed(frame), "mean(v)")
    assert found.trust == "doubt"
    assert found.warnings == mb.analyze(frame, "mean(v)").warnings
    mended = mb.analyze(indexed(frame), "mean(v)", **fixes(found, "dependent_rows")[0])
    assert "indexes_differ" not in codes(mended)
    assert numbers(mended) == numbers(mb.analyze(frame, "mean(v)", time="day"))
