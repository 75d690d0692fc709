import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.selection.identifiers import is_identifier
from tests.tables import PENGUINS, PUPILS, RIVER, codes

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
    assert fixes(mb.analyze(PUPILS, "mean(maths_score)"), "dependent_rows") == [
        {"cluster": "school"}
    ]
    assert fixes(mb.analyze(RIVER, "mean(height_m)"), "dependent_rows") == [{"time": "month"}]
    assert fixes(mb.analyze(RIVER.height_m, "mean"), "dependent_rows") == [{"time": True}]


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
