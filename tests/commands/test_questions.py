"""Each kind of table reaches every format with the library's numbers."""

import re
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.commands.settings_flags import as_flags
from moonboot_lib.export import for_excel, paper_table
from moonboot_lib.plots.forest import forest_chart
from tests.command_line import forgetting_added_functions, moonboot

RNG = np.random.default_rng(3)
X = RNG.uniform(1, 9, 120).round(2)
DATA = pd.DataFrame(
    {
        "id": [f"u{at}" for at in range(120)],
        "g": RNG.permutation(np.repeat(["a", "b", "c"], 40)),
        "x": X,
        "y": (5 + X + RNG.normal(size=120)).round(2),
        "w": RNG.integers(1, 4, 120),
    }
)
FUNCTIONS = """
def gap(first, second):
    return first.mean() - second.mean()
def both(x, y, w):
    return {"x": (x * w).mean(), "y": y.mean()}
"""
CHOICE = {"b": {"m": 9}}

# The statistic, the flags, and the library's function with its arguments.
QUESTIONS = [
    ("mean(y)", "--weights w", mb.analyze, {"weights": "w"}),
    ("mean(y)", "--counts w --independent", mb.analyze, {"counts": "w", "independent": True}),
    ("mean(y)", "--by g --simultaneous", mb.analyze_each, {"by": "g", "simultaneous": True}),
    (
        "mean(y)",
        """--by g --choices '{"b": {"m": 9}}'""",
        mb.analyze_each,
        {"by": "g", "choices": CHOICE},
    ),
    ("mean", "--across x y", mb.analyze_each, {"across": ["x", "y"]}),
    (
        "mean",
        "--across x y --compare y x",
        mb.compare,
        {"across": ["x", "y"], "groups": ("y", "x")},
    ),
    ("mean(y)", "--by g --compare-all --ratio", mb.compare_each, {"by": "g", "kind": "ratio"}),
    (
        "mean(y)",
        "--by g --reference b --no-simultaneous",
        mb.compare_each,
        {"by": "g", "reference": "b", "simultaneous": False},
    ),
    ("regression(y ~ x + g)", "", mb.analyze_each, {}),
    (
        "regression(y ~ x)",
        "--by g --compare c a",
        mb.compare_each,
        {"by": "g", "groups": ("c", "a"), "simultaneous": False},
    ),
    ("fdh(y ~ x)", "--label id", mb.analyze_each, {"label": "id"}),
    (
        "gap",
        "--column y --by g --compare a b",
        mb.compare,
        {"columns": "y", "by": "g", "groups": ("a", "b")},
    ),
    ("both", "--column x --column y --column w", mb.analyze_each, {"columns": ["x", "y", "w"]}),
]


@pytest.fixture
def analyze(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    DATA.to_csv("data.csv", index=False)
    (tmp_path / "own.py").write_text(FUNCTIONS)

    def run(statistic, flags=""):
        common = ("--functions", "own.py", "--n-resamples", 200)
        return moonboot(
            "analyze", "data.csv", "--statistic", statistic, *common, *shlex.split(flags)
        )

    with forgetting_added_functions():
        yield run


def numbers(answer):
    return [[row.estimate, *row.confidence_interval] for row in answer.table.answers.values()]


@pytest.mark.parametrize(("statistic", "flags", "function", "options"), QUESTIONS)
def test_json_csv_and_script_agree_with_the_library(
    analyze, tmp_path, statistic, flags, function, options
):
    document = analyze(statistic, f"{flags} --json --table table.csv --script again.py").json()
    mb.load_functions("own.py")
    expected = function(DATA, statistic, n_resamples=200, **options)
    rows = document.get("rows", [document])
    assert [[row[key] for key in ("estimate", "low", "high")] for row in rows] == numbers(expected)
    assert document["trust"] == expected.trust
    table = pd.read_csv("table.csv", engine="pyarrow").tail(len(rows))  # older parsers round
    assert table[["estimate", "low", "high"]].to_numpy().tolist() == numbers(expected)
    exec((tmp_path / "again.py").read_text(encoding="utf-8"), namespace := {})
    assert numbers(namespace["result"]) == numbers(expected)


def words(outcome):
    return " ".join(outcome.out.split())


def test_the_sentence_says_how_the_intervals_hold(analyze):
    assert "Each 95% interval holds by itself" in words(analyze("mean(y)", "--by g"))
    assert "The 3 intervals hold together" in words(analyze("mean(y)", "--by g --compare-all"))


def test_a_weighted_answer_says_so(analyze):
    for flags in ("--weights w", "--weights w --by g"):
        assert "rows, weighted by w, the mean of y" in words(analyze("mean(y)", flags))
        assert "Weights w" in words(analyze("mean(y)", flags))


def test_the_best_group_and_p_values(analyze):
    each = mb.analyze_each(DATA, "mean(y)", by="g", n_resamples=200)
    flags = "--by g --best lowest --null 10"
    assert each.best(highest=False).sentence in words(analyze("mean(y)", flags))
    document = analyze("mean(y)", f"{flags} --json").json()
    assert tuple(document["best"]["candidates"]) == each.best(highest=False).candidates
    assert [row["p_value"] for row in document["rows"]] == [r.p_value(10) for r in each.values()]
    assert "for a true value of 0 is below 0.005" in words(analyze("mean(y)", "--null 0"))


def test_the_null_value_of_a_date_may_be_a_date(analyze, tmp_path):
    days = pd.date_range("2020-01-01", periods=120)
    DATA.assign(day=days, y=DATA.y + 9 * (DATA.index > 50)).to_csv("data.csv", index=False)
    as_date, as_days = (
        analyze("change_point(day, y)", f"--null {x}") for x in ("2020-02-08", 18300)
    )
    assert as_date == as_days
    assert "a true value of 2020-02-08" in words(as_date)
    analyze("change_point(day, y)", "--null 2020-02-08 --by g --report report.html")
    assert "speak against 2020-02-08" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Give a number" in analyze("mean(y)", "--null 2020-02-08").err
    assert "a date such as" in analyze("mean(y)", "--null 8.2.20").err


def test_a_script_prints_the_groups_as_they_were_written(analyze, tmp_path, capsys):
    DATA.assign(g=DATA.g.map({"a": "007", "b": "010", "c": "123"})).to_csv("data.csv", index=False)
    analyze("mean(y)", "--by g --script again.py")
    exec((tmp_path / "again.py").read_text(encoding="utf-8"), {})
    assert re.findall(r"(?m)^(\S+?),40,", capsys.readouterr().out) == ["007", "010", "123"]


def test_an_output_is_told_in_words_and_keeps_its_key(analyze, tmp_path):
    DATA.assign(y=(DATA.y > 10) * 1).to_csv("data.csv", index=False)
    text = analyze("at_cutpoint(x, y)", "--report report.html").out
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Youden's J" in text
    assert not re.search(r"\byouden\b", text + page)
    assert analyze("at_cutpoint(x, y)", "--json").json()["rows"][-1]["output"] == "youden"


def test_the_text_has_the_reasons_and_the_gravest_finding_first(analyze):
    DATA.head(13).assign(y=lambda rows: rows.y.mask(rows.index == 2)).to_csv(
        "data.csv", index=False
    )
    result = mb.analyze(mb.read_table("data.csv").frame, "mean(y)", n_resamples=200)
    text = words(analyze("mean(y)"))
    assert [reason for reason in result.plan.reasons if reason not in text] == []
    assert text.index("Trust doubt") < text.index("Doubt: 12 rows") < text.index("Note: 1 row")
    listed = analyze("mean(y)", "--json").json()["warnings"]
    assert {w["code"]: w["severity"] for w in listed} == {
        f.code: f.severity for f in result.findings
    }


def test_no_flag_is_suggested_that_holds_already():
    assert as_flags({"m": None}, mb.Settings("mean")) == ""
    assert as_flags({"m": None}, mb.Settings("mean", m=5)) == "without --m"


def test_a_table_for_a_paper_keeps_labels_as_text():
    labels = DATA["g"].map({"a": "=1+1", "b": "5% & _more_", "c": "x|y\tz"})
    table = mb.analyze_each(DATA["y"], "mean", by=labels, n_resamples=200).table
    tabs, markdown, latex = (paper_table(table, each) for each in ("tabs", "markdown", "latex"))
    cells = [line.split("\t") for line in tabs.splitlines()]
    assert [row[0] for row in cells] == ["Group", "5% & _more_", "'=1+1", "x|y z"]
    assert {len(row) for row in cells} == {4}
    assert r"| x\|y z | 40 |" in markdown
    assert r"5\% \& \_more\_ & 40 &" in latex


def test_a_download_starts_with_the_mark_that_excel_needs():
    assert for_excel("Köln") == b"\xef\xbb\xbfK\xc3\xb6ln"


def test_a_forest_plot_shows_the_rows_only_where_the_estimate_is_a_place_among_them():
    table = mb.analyze_each(DATA, "mean(y)", by="g", n_resamples=200).table
    *dots, bars, diamonds = forest_chart(table).figure.data
    assert [sorted(trace.x) for trace in dots] == [sorted(y) for _, y in DATA.groupby("g")["y"]]
    assert np.column_stack([diamonds.x, bars.x[::3], bars.x[1::3]]).tolist() == [
        [row.estimate, *row.confidence_interval] for row in table.results.values()
    ]
    spreads = mb.analyze_each(DATA, "sd(y)", by="g", n_resamples=200).table
    assert len(forest_chart(spreads).figure.data) == 2
    assert ("dots" in forest_chart(table).caption, "dots" in forest_chart(spreads).caption) == (
        True,
        False,
    )


def test_a_script_and_a_printed_result_need_no_greek_letters(analyze, tmp_path, monkeypatch):
    analyze("mean(y)", "--tau 1 --script again.py")
    script = (tmp_path / "again.py").read_text(encoding="utf-8")
    printed_first = "import moonboot_lib as mb\nprint(mb.analyze(range(50), 'mean'))\n"
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run([sys.executable, "-c", printed_first + script], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert re.search(rb"(?s)beta = 0\.50.*doubt: .*beta", done.stdout)
