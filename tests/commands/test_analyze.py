import dataclasses
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import moonboot_lib as mb
from moonboot_lib._support.formatting import printed
from moonboot_lib.commands.printing import _strict
from moonboot_lib.examples import EXAMPLES, load_example
from tests.command_line import moonboot

CRASH, RIVERS = EXAMPLES["motorcycle_crash"].path, EXAMPLES["river_lengths"].path
TIME, ACCELERATION = load_example("motorcycle_crash").columns
VALUES = np.random.default_rng(0).normal(10, 2, 60).round(3)

FLAGS = {
    "confidence_level": ("--confidence-level 0.9", 0.9),
    "tau": ("--tau 1/3", 1 / 3),
    "m": ("--m goetze", "goetze"),
    "interval": ("--interval basic", "basic"),
    "correction": ("--no-correction", False),
    "replace": ("--replace", True),
    "n_resamples": ("--n-resamples 300", 300),
    "seed": ("--seed 7", 7),
    "rate_method": ("--rate-method variance", "variance"),
    "gamma": ("--gamma 0.4 0.8", [0.4, 0.8]),
    "min_m": ("--min-m 4", 4),
    "q": ("--q 0.8", 0.8),
    "m_range": ("--m-range 10 40", [10, 40]),
    "n_repeats": ("--n-repeats 2", 2),
    "full_search": ("--full-search", True),
    "h_ci": ("--h-ci 2", 2),
    "h_sigma": ("--h-sigma 2", 2),
    "n_outer": ("--n-outer 20", 20),
    "alternative": ("--alternative two-sided", "two-sided"),
    "columns": ("--column 1", ["length_miles"]),
    "where": ("--where length_miles>200", "length_miles>200"),
    "independent": ("--independent", True),
    "date_order": ("--date-order dmy", "dmy"),
    # These need other data, and are tried in test_tables.py.
    **dict.fromkeys(("cluster", "time", "strata", "weights", "counts", "label"), ("", None)),
}


def numbers_of(result):
    return [result.estimate, *result.confidence_interval, result.n, result.m, result.beta]


def numbers_in(document):
    return [document[key] for key in ("estimate", "low", "high", "n", "m", "beta")]


def lines(*rows):
    return "\n".join(map(str, rows)).encode()


def test_json_has_the_numbers_and_warnings_of_the_library():
    document = moonboot("analyze", CRASH, "--statistic", "xi", "--json").json()
    result = mb.analyze(pd.read_csv(CRASH), "xi")
    assert numbers_in(document) == numbers_of(result)
    listed = [(warning["code"], warning["message"]) for warning in document["warnings"]]
    assert listed == [(warning.code, warning.message) for warning in result.findings] != []


def test_every_setting_has_a_flag_that_reaches_the_analysis():
    assert set(FLAGS) == {field.name for field in dataclasses.fields(mb.Settings)} - {
        "statistic",
        "as_frame",
        "bounds",
    }
    flags = " ".join(flag for flag, _ in FLAGS.values()).split()
    options = {name: value for name, (_, value) in FLAGS.items()}
    document = moonboot("analyze", RIVERS, "--statistic", "median", *flags, "--json").json()
    assert document["settings"] == options | {"as_frame": False, "bounds": None}
    assert numbers_in(document) == numbers_of(mb.analyze(pd.read_csv(RIVERS), "median", **options))


def test_the_manual_has_every_flag_and_every_field():
    manual = (Path(__file__).parents[2] / "docs/command.md").read_text(encoding="utf-8")
    helps = moonboot("--help").out + moonboot("analyze", "--help").out
    fields = moonboot("analyze", RIVERS, "--statistic", "mean", "--json").json()
    names = [*re.findall(r"(?<!\S)--(?!no-)[a-z][a-z-]*", helps), *fields]
    assert [name for name in names if not re.search(rf"[` ]{name}[` ]", manual)] == []


def test_json_never_holds_nan_or_infinity():
    assert _strict({"a": np.nan, "b": {"c": -np.inf, "d": 1.5}}) == {
        "a": None,
        "b": {"c": None, "d": 1.5},
    }


def test_text_is_rounded_and_has_the_warnings():
    status, out, err = moonboot("analyze", CRASH, "--statistic", "xi")
    estimate, low, high = printed(mb.analyze(pd.read_csv(CRASH), "xi"))
    assert (status, err) == (0, "")
    assert re.search(f"Estimate +{estimate}\n95% interval +{low} to {high}\n", out)
    assert "[dependent_rows]" in out
    assert not re.search(r"\.\d{5}", out)


def test_columns_by_name_and_by_position_in_the_order_given():
    by_name, by_position = (
        moonboot("analyze", CRASH, "--statistic", "xi", "--column", x, "--column", y, "--json")
        for x, y in [(ACCELERATION, TIME), (2, 1)]
    )
    assert by_name.json() == by_position.json()
    expected = mb.analyze(pd.read_csv(CRASH)[[ACCELERATION, TIME]], "xi")
    assert numbers_in(by_name.json()) == numbers_of(expected)


def test_standard_input_without_a_header():
    data = lines(*(f"{i} {value}" for i, value in enumerate(VALUES)))
    outcome = moonboot("analyze", "-", "--statistic", "mean", "--column", 2, "--json", stdin=data)
    assert numbers_in(outcome.json()) == numbers_of(mb.analyze(VALUES, "mean"))


def test_a_position_is_not_taken_where_names_are_numbers():
    data = lines("0,1,2", *(f"{v},{2 * v},{3 * v}" for v in VALUES))
    options = ["analyze", "-", "--statistic", "mean", "--header", 1, "--json", "--column"]
    assert moonboot(*options, 1, stdin=data).json()["estimate"] == pytest.approx(2 * VALUES.mean())
    assert "no column '3'" in moonboot(*options, 3, stdin=data).err


def test_the_readers_overrides_and_cautions(tmp_path):
    file = tmp_path / "prices.csv"
    rows = (f"a;{value:.3f}" for value in VALUES)
    file.write_bytes("\n".join(["Ware;Größe", *rows, "b;3a"]).encode("cp1252"))
    options = ["--separator", ";", "--decimal", ",", "--encoding", "cp1252", "--header", 1]
    document = moonboot("analyze", file, "--statistic", "max", *options, "--json").json()
    assert (document["estimate"], document["columns"]) == (round(1000 * VALUES.max()), ["Größe"])
    (caution,) = (w["message"] for w in document["warnings"] if w["code"] == "reader_caution")
    assert "3a" in caution
    assert "[reader_caution]" in moonboot("analyze", file, "--statistic", "max", *options).out


def test_a_sheet(tmp_path):
    with pd.ExcelWriter(file := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"a": VALUES}).to_excel(book, sheet_name="first", index=False)
        pd.DataFrame({"b": -VALUES}).to_excel(book, sheet_name="second", index=False)
    options = ["analyze", file, "--statistic", "min", "--json"]
    assert moonboot(*options, "--sheet", "second").json()["estimate"] == -VALUES.max()
    assert "'first', 'second'" in moonboot(*options, "--column", "b").err


def test_an_added_function_may_print_without_spoiling_the_json(tmp_path):
    file = tmp_path / "own.py"
    file.write_text("print('loading')\ndef midrange(x):\n    return (x.min() + x.max()) / 2\n")
    options = ["analyze", RIVERS, "--statistic", "midrange", "--json"]
    assert moonboot(*options, "--functions", file).json()["estimate"] == (135 + 3710) / 2
    assert moonboot("--functions", file, *options).json()["estimate"] == (135 + 3710) / 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--statistic mean", f"--column. The number columns are: '{TIME}', '{ACCELERATION}'"),
        ("--statistic mean --column speed", f"no column 'speed'. The number columns are: '{TIME}'"),
        ("--statistic mean --column 3", "no column '3'"),
        ("--statistic xi --column 1", "two columns"),
        ("--statistic meen", "Unknown statistic"),
        ("--statistic mean(x", "formula"),
        ("--statistic xi --m 500", "between 2 and the number of rows"),
        ("--statistic xi --m 2.5", "whole number"),
        ("--statistic xi --m best", "bickel"),
        ("--statistic xi --tau 1/0", "tau must be"),
        ("--statistic xi --tau 1e999999999", "tau must be"),
        ("--statistic xi --confidence-level 95", "between 0 and 1"),
        ("--statistic xi --confidence-level 95%", "between 0 and 1"),
        ("--statistic xi --seed -1", "--seed must be"),
        ("--statistic xi --n-resamples 5", "--n-resamples must be"),
        ("--statistic xi --weights a --time b", "--weights and --time cannot"),
        ("--statistic xi --workers 0", "workers must be"),
        ("--statistic xi --sheet first", "has none"),
        ("--statistic xi --functions absent.py", "absent.py"),
    ],
)
def test_bad_options_exit_with_2_and_name_the_cause(options, cause):
    status, out, err = moonboot("analyze", CRASH, *options.split())
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (b"", [], "empty"),
        (lines("x", 1, 2), [], "Too few rows"),
        (lines("x", *[7] * 30), [], "equal"),
        (lines("x,y", *(f"a,{v}" for v in VALUES)), ["--column", "x"], "does not hold numbers"),
    ],
)
def test_bad_data_exit_with_2_and_name_the_cause(data, options, cause):
    status, out, err = moonboot("analyze", "-", "--statistic", "mean", *options, stdin=data)
    assert (status, out) == (2, "")
    assert cause in err


@settings(
    suppress_health_check=[HealthCheck.too_slow], derandomize=True, max_examples=30, deadline=None
)
@given(st.text(st.sampled_from('\x1b\x07\x9b\u202e\r[2Ja"'), min_size=1, max_size=8))
def test_control_characters_in_names_never_reach_the_terminal(name):
    data = pd.DataFrame({f"x{name}": np.sort(VALUES)}).to_csv(index=False).encode()
    for options in ([], ["--json"], ["--column", name]):
        _, out, err = moonboot("analyze", "-", "--statistic", "mean", *options, stdin=data)
        assert (out + err).replace("\n", "").isprintable()


def test_the_four_files_are_written(tmp_path):
    files = {name: tmp_path / name for name in ("report", "replicates", "curves", "script")}
    flags = [part for name, file in files.items() for part in (f"--{name}", file)]
    document = moonboot("analyze", CRASH, "--statistic", "xi", "--json", *flags).json()
    assert str(document["low"]) in files["report"].read_text(encoding="utf-8")
    assert len(pd.read_csv(files["replicates"])) == 1000
    assert "interval" in set(pd.read_csv(files["curves"])["curve"])
    exec(files["script"].read_text(encoding="utf-8"), script := {})
    assert numbers_of(script["result"]) == numbers_in(document)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--report", "absent/report.html"], "folder does not exist"),
        (["--report", "."], "it is a folder"),
        (["--report", "x" * 300], "Cannot write"),
        (["--replicates", "./data.csv"], "already reads or writes"),
        (["--replicates", "out.csv", "--curves", "out.csv"], "already reads or writes"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused_and_nothing_changes(
    options, cause, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (file := tmp_path / "data.csv").write_bytes(data := lines("x", *VALUES))
    status, _, err = moonboot("analyze", "data.csv", "--statistic", "mean", *options)
    assert status == 2
    assert cause in err
    assert (list(tmp_path.iterdir()), file.read_bytes()) == ([file], data)
