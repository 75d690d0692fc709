import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib._support.formatting import printed
from moonboot_lib.export import DataSource, findings_of, sentence, subject
from moonboot_lib.export.wording import details, notes_of
from tests.export.cases import VALUES, analysed, named

FRAME = pd.DataFrame({"dose": VALUES, "effect": VALUES[::-1] + VALUES})


@pytest.mark.parametrize(
    ("statistic", "columns", "expected"),
    [
        ("sd", 1, "the standard deviation of dose"),
        ("pearson", 2, "Pearson's correlation of effect against dose"),
        ("mean(x) / mean(y)", 2, "mean(x) / mean(y) for x = dose and y = effect"),
        ("abs(mean(x))", 1, "abs(mean(x)) for x = dose"),
    ],
)
def test_subject(statistic, columns, expected):
    assert subject(analysed(statistic, FRAME.iloc[:, :columns])[1]) == expected


def test_the_sentence_has_the_level_and_the_rounded_numbers():
    _, result = analysed(confidence_level=0.9)
    estimate, low, high = printed(result)
    assert estimate == f"{VALUES.mean():.2f}"
    assert f"is {estimate}; with 90% confidence" in sentence(result)
    assert sentence(result).endswith(f"between {low} and {high}.")


def test_details_say_where_the_rate_came_from():
    rows = details(analysed(tau=0.4)[1])
    assert rows["Rate β"].startswith("0.4, as given")


def test_details_claim_the_correction_only_where_a_step_used_it():
    assert "corrected" in details(analysed()[1])["Subsamples"]
    assert "corrected" not in details(analysed(interval="inverted")[1])["Subsamples"]


def test_a_caution_is_a_warning_and_no_note():
    source = DataSource("file", "f", columns=("a",), notes=("seen", "guess"), cautions=("guess",))
    _, result = analysed(data=named("a"))
    codes = [warning.code for warning in findings_of(result.table, source)]
    assert (codes[0], "dependent_rows" in codes) == ("reader_caution", True)
    assert notes_of(result.table, source) == ("seen",)


def test_a_comparison_says_how_many_clusters_its_rows_share():
    table = pd.DataFrame({"v": VALUES[:80], "when": ["pre", "post"] * 40})
    pairs = mb.compare(table.assign(id=table.index // 2), "mean(v)", by="when", cluster="id")
    assert sentence(pairs).startswith("In these 40 and 40 rows from 40 clusters,")
