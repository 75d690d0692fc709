"""What a release stored opens whole."""

import shutil

import pandas as pd

import moonboot_lib as mb
from tests.released.records import each_release


def assert_holds_the_recorded_table(table, release):
    recorded = pd.read_csv(release / "study.csv").fillna({"warnings": ""})
    recorded["first_refusal"] = recorded["first_refusal"].astype(object).where(pd.notna, "")
    found = table[table["release"] == release.name][recorded.columns]
    pd.testing.assert_frame_equal(found, recorded, check_dtype=False, rtol=1e-12, atol=0)


@each_release
def test_the_store_gives_the_recorded_table(release):
    assert_holds_the_recorded_table(mb.read_study(release / "study.jsonl"), release)


@each_release
def test_a_study_that_goes_on_in_that_store_loses_nothing(release, tmp_path):
    store = shutil.copy(release / "study.jsonl", tmp_path)
    mb.run_study(mb.Study([("uniform", "max")], 50, n_datasets=3), workers=1, store=store)
    table = mb.read_study(store)
    assert_holds_the_recorded_table(table[:-1], release)
    assert table.iloc[-1][["release", "datasets"]].tolist() == [mb.__version__, 3]
