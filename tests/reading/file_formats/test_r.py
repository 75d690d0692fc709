"""Files that R itself wrote, with r/write.R."""

from pathlib import Path

import numpy as np
import pytest

from moonboot_lib.errors import InputError
from moonboot_lib.reading import read_table

FOLDER = Path(__file__).parent / "r"


@pytest.mark.parametrize(
    "name", ["trial.rds", "trial_version_2.rds", "trial_ascii.rds", "workspace.rda"]
)
def test_a_data_frame_keeps_its_values_and_kinds(name):
    table = read_table((FOLDER / name).read_bytes())
    assert table.number_columns == ("x", "count", "dose", "took")
    np.testing.assert_equal(
        table.frame[list(table.number_columns)].to_numpy().T,
        [[0.1, np.nan, 2.831, 7], [1, 2, 3, 4], [5, np.nan, 7, 9], [60, 90, np.nan, 120]],
    )
    assert table.frame[["arm", "who", "cured", "day"]].fillna("-").to_dict("list") == {
        "arm": ["low", "high", "-", "low"],
        "who": ["Zoë", "-", "Ann", "Bo"],
        "cured": ["True", "False", "-", "True"],
        "day": ["2020-01-02", "2020-01-03", "-", "2021-02-05"],
    }
    assert table.frame.loc[2, "moment"] == "2020-01-02 03:04:06"
    assert table.yes_no_columns == ("cured",)
    assert table.cautions_for(table.number_columns) == ()
    assert all("left empty" in table.cautions_for([odd])[0] for odd in ("odd", "nested", "pair"))


def test_objects_are_chosen_like_sheets():
    path = FOLDER / "workspace.rda"
    table = read_table(path)
    assert (table.sheet, table.sheets[:4]) == ("trial", ("heights", "trial", "scores", "named"))
    assert read_table(path, "heights").frame["heights"].tolist() == [1.62, 1.75, 1.8]
    assert read_table(path, "scores").frame["after"].tolist() == [4.5, 5, 6]
    assert read_table(path, "named").frame["row name"].tolist() == ["a", "b", "c"]
    assert read_table(path, "fit$model").frame["count"].tolist() == [1, 3, 4]
    with pytest.raises(InputError, match=r"no object “double”\. The objects are: “heights”"):
        read_table(path, "double")


@pytest.mark.parametrize(
    ("name", "cause"), [("billion.rds", "the limit is 50,000,000"), ("function.rds", "no data")]
)
def test_nothing_to_read(name, cause):
    with pytest.raises(InputError, match=cause):
        read_table(FOLDER / name)
