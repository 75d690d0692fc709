"""A label stays a label, and a date a date, from the file to the answer."""

import io
import pickle
import struct
import unicodedata
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import moonboot_lib as mb
from moonboot_lib.groups.splitting import split_rows
from moonboot_lib.sampling.cells import TableColumn, label_text
from moonboot_lib.selection import TableRows, select
from tests.command_line import moonboot
from tests.tables import codes, message

NOISE = np.random.default_rng(0).normal(size=480)
# Written with ReadStat: `smoke` is 2 in three of eight rows, and its format has 1 No, 2 Yes.
SAS_LABELS = Path(__file__).parents[1] / "reading" / "file_formats" / "sas_labels.zip"
SMOKES = np.array([1, 0, 0, 1, 0, 0, 1, 0] * 3)


def sample_of(frame, statistic="mean(v)", **options):
    return select(frame, mb.Settings(statistic, **options)).sample


def kept(frame, where):
    return sample_of(frame, where=where).columns[0].tolist()


def groups_of(frame, by="g"):
    split = split_rows(frame, mb.Settings("mean(v)"), by)
    return {label_text(label): len(places) for label, places in split.places.items()}


def csv_of(labels):
    return "\n".join(["g,v", *(f"{label},{i}" for i, label in enumerate(labels))]).encode()


def parquet_of(labels):
    return pd.DataFrame({"g": labels, "v": range(len(labels))}).to_parquet()


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setattr("moonboot_lib.reading.isolation._is_child", True)


@pytest.fixture
def labelled(tmp_path):
    def read(yes=2, no=1, write=pyreadstat.write_sav):
        frame = pd.DataFrame({"smoke": np.where(SMOKES, yes, no), "v": range(24)})
        labels = {"smoke": {yes: "Yes", no: "No", type(yes)(9): "Refused"}}
        write(frame, path := str(tmp_path / "survey"), variable_value_labels=labels)
        return mb.read_table(path)

    return read


# Value labels


@pytest.mark.parametrize(
    "coding",
    [(2, 1), (1, 2), (0, 1, pyreadstat.write_dta), ("a", "b")],
    ids=["No Yes", "Yes No", "Stata", "letters"],
)
def test_value_labels_work_in_formulas_filters_and_groups(labelled, coding):
    frame = labelled(*coding).frame
    assert mb.analyze(frame, 'share(smoke == "Yes")').estimate == 0.375
    assert sample_of(frame, 'share(smoke != "Yes")').columns.mean() == 0.625
    assert sample_of(frame, "share(smoke == true)").columns.mean() == 0.375
    assert sample_of(frame, 'share(smoke == "Refused")').columns.mean() == 0
    assert kept(frame, 'smoke == "Yes"') == np.flatnonzero(SMOKES).tolist()
    assert groups_of(frame, "smoke") == {"No": 15, "Yes": 9}
    assert groups_of(frame, frame.smoke) == {"No": 15, "Yes": 9}
    with pytest.raises(mb.InputError, match=r"no label 'Often'.*There are: .*'Yes'"):
        sample_of(frame, 'share(smoke == "Often")')


def test_sas_labels_come_from_the_catalog_beside_the_data(tmp_path):
    with ZipFile(SAS_LABELS) as archive:
        archive.extractall(tmp_path)
    frame = mb.read_table(tmp_path / "survey.sas7bdat").frame
    assert sample_of(frame, 'share(smoke == "Yes")').columns.mean() == 0.375
    (tmp_path / "formats.sas7bcat").write_bytes(b"damaged")
    with pytest.raises(mb.InputError, match="catalog"):
        mb.read_table(tmp_path / "survey.sas7bdat")


def test_r_labels_as_haven_stores_them():
    names = "1026 1 262153 5 names 16 2 262153 2 No 262153 3 Yes 254"
    vector = f"A 2 262912 131840 526 4 1 2 1 1 1026 1 262153 6 labels 526 2 1 2 {names} 254 "
    frame = mb.read_table(vector.replace(" ", "\n").encode()).frame
    assert sample_of(frame, 'share(x == "Yes")').columns.mean() == 0.25


def test_codes_stay_numbers_and_keys(labelled):
    frame = labelled().frame
    assert frame.smoke.dtype == float
    assert sample_of(frame, "mean(smoke)").columns.mean() == 1.375
    assert kept(frame, "smoke == 2") == kept(frame, 'smoke > "No"') == kept(frame, "smoke")
    each = pickle.loads(pickle.dumps(mb.analyze_each(frame, "mean(v)", by="smoke")))
    assert (list(each), list(map(label_text, each)), each[2].n) == ([1, 2], ["No", "Yes"], 9)
    split = split_rows(frame, mb.Settings("mean(v)"), "smoke")
    assert split.find("Yes") == split.find(2) == split.find("2") == 2


def test_the_share_of_labelled_answers_is_that_of_yes(labelled):
    assert sample_of(labelled().frame, "share(smoke)").columns.mean() == 0.375
    assert sample_of(labelled().frame[["smoke"]], "share").columns.mean() == 0.375
    reversed_ = sample_of(labelled(0, 1).frame, "share(smoke)")
    assert (reversed_.columns.mean(), codes(reversed_)) == (0.625, {"reversed_codes"})


def test_columns_as_groups_keep_their_value_labels(tmp_path):
    scale = {1: "Agree", 2: "Disagree"}
    frame = pd.DataFrame({"a": [1, 2, 2, 2], "b": [1, 1, 1, 2], "c": [1, 1, 2, 2]})
    labels = {"a": scale, "b": scale, "c": {1: "Disagree", 2: "Agree"}}
    pyreadstat.write_sav(frame, path := tmp_path / "a.sav", variable_value_labels=labels)
    frame, asked = mb.read_table(path).frame, mb.Settings('share(x == "Agree")')
    split = split_rows(frame, asked, across=["a", "b"])
    assert [split.rows.columns[0, rows].mean() for rows in split.places.values()] == [0.25, 0.75]
    with pytest.raises(mb.InputError, match="not labels"):
        split_rows(frame, asked, across=["a", "c"])


def test_labels_follow_rows_and_columns_but_not_recoding(labelled):
    frame = labelled().frame
    for part in (
        frame[["v", "smoke"]],
        frame[frame.v > 5].sample(frac=1, random_state=0),
        frame.iloc[::-2].reset_index(drop=True),
        pickle.loads(pickle.dumps(frame)),
    ):
        assert kept(part, 'smoke == "Yes"') == part.v[part.smoke == 2].tolist()
    for recoded in frame.assign(smoke=3 - frame.smoke), frame.assign(smoke=frame.smoke + 1):
        for part in recoded, recoded.reset_index(drop=True):
            with pytest.raises(mb.InputError, match="holds numbers"):
                kept(part, 'smoke == "Yes"')
    assert pd.read_parquet(io.BytesIO(frame.to_parquet())).equals(frame)


@pytest.mark.parametrize("condition", ['smoke == "No"', "smoke == true"])
def test_a_word_is_refused_where_codes_have_no_labels(condition):
    with pytest.raises(mb.InputError, match="Its values are: '1', '2'"):
        sample_of({"smoke": SMOKES + 1}, f"share({condition})")


def test_the_caution_on_codes_is_for_their_use_as_numbers(labelled):
    table = labelled()
    for statistic, count in ("mean(smoke)", 1), ('share(smoke == "Yes")', 0):
        rows = TableRows(table.frame, mb.Settings(statistic))
        assert len(table.cautions_for(rows.columns_read, labels=rows.labels_read)) == count


def test_an_spss_weight_is_named(tmp_path):
    frame = pd.DataFrame(
        {"name": ["twenty letters long."] * 3, "v": 1.0, "Weight_1": 2.0, "z": 3.0}
    )
    pyreadstat.write_sav(
        frame,
        path := tmp_path / "a.sav",
        column_labels={"v": "Value"},
        missing_ranges={"v": [{"lo": 8, "hi": 9}]},
    )
    content = bytearray(path.read_bytes())
    assert mb.read_table(content).weights is None
    struct.pack_into("<i", content, 76, 5)  # the name takes three places of eight bytes
    table = mb.read_table(content)
    assert table.weights == "Weight_1"
    assert "weighted by “Weight_1”" in table.cautions_for(["v"])[0]
    assert table.cautions_for(["v"], weights="Weight_1") == ()


# Labels that look like numbers

LOOKALIKES = [
    ["1.1", "1.10", "1.2"],
    ["1", "2", "3", ">3"],
    ["1", "2", "3a", "3b"],
    ["007", "012", "7"],
    ["5%", "10%"],
    ["0.50", "1.00"],
    ["123456789012345678", "123456789012345679"],
]


@pytest.mark.parametrize("save", [csv_of, parquet_of])
@pytest.mark.parametrize("labels", LOOKALIKES, ids=" ".join)
def test_groups_and_quoted_labels_are_as_written(labels, save):
    frame = mb.read_table(save(labels * 6)).frame
    assert frame.g.dtype == float
    assert groups_of(frame) == dict.fromkeys(labels, 6)
    split = split_rows(frame, mb.Settings("mean(v)"), "g")
    for place, label in enumerate(labels):
        rows = list(range(place, len(frame), len(labels)))
        assert kept(frame, f'g == "{label}"') == split.places[split.find(label)].tolist() == rows
        assert kept(frame.iloc[len(labels) :], f'g == "{label}"') == rows[1:]


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.lists(st.from_regex(r"0?[1-9](\.[0-9]0?)?", fullmatch=True), min_size=2, unique=True))
def test_no_two_spellings_fall_together(labels):
    frame = mb.read_table(csv_of(labels * 2), header=1).frame
    assert groups_of(frame) == dict.fromkeys(labels, 2)


def test_missing_cells_and_errors_are_in_no_group():
    frame = mb.read_table(csv_of(["1.0", "2.0", "NA", "#DIV/0!", "99", "1.0"]), missing=99).frame
    assert groups_of(frame) == {"1.0": 2, "2.0": 1}


def test_a_typed_label_finds_letters_that_are_stored_in_two_parts():
    size, city = (unicodedata.normalize("NFD", text) for text in ("Größe", "Köln"))
    assert kept({size: [city, "Bonn"], "v": [1, 2]}, 'Größe == "Köln"') == [1]


def test_forty_clusters_stay_forty():
    labels = [f"{block}.{plot}" for block in (1, 2) for plot in range(1, 21)] * 3
    frame = mb.read_table(csv_of(labels)).frame
    assert sample_of(frame, cluster="g").design.n == 40
    renumbered = sample_of(frame.reset_index(drop=True), cluster="g")
    assert (renumbered.design.n, codes(renumbered)) == (36, {"merged_labels"})


def test_long_identifiers_stay_apart():
    numbers = [10**17 + i for i in range(10)] * 2
    for frame in mb.read_table(parquet_of(numbers)).frame, {"g": numbers, "v": range(20)}:
        assert sample_of(frame, cluster="g").design.n == 10
        assert kept(frame, f'g == "{numbers[1]}"') == [1, 11]


def test_text_in_memory_is_compared_as_text():
    frame = {"g": ["1.1", "1.10", "1.2"], "v": range(3)}
    assert (kept(frame, 'g == "1.10"'), kept(frame, "g > 1.15")) == ([1], [2])
    with pytest.raises(mb.InputError, match=r"no label '1\.20'"):
        kept(frame, 'g == "1.20"')


@pytest.mark.parametrize("save", [csv_of, parquet_of])
def test_a_column_is_kept_as_text_on_request(save):
    content = save(["1.1", "1.10", "007"] * 6)
    table = mb.read_table(content, text="g")
    assert (table.frame.g.tolist()[:3], table.number_columns) == (["1.1", "1.10", "007"], ("v",))
    options = ["analyze", "-", "--statistic", "max", "--json", "--text"]
    assert moonboot(*options, "g", stdin=content).json()["estimate"] == 17
    assert "no column “h” to keep as text" in moonboot(*options, "h", stdin=content).err


@pytest.mark.parametrize("other", ["köln", "Köln.", " Köln", unicodedata.normalize("NFD", "Köln")])
def test_labels_that_look_alike_are_named(other):
    frame = {"g": ["Köln", other, "Bonn"] * 5, "v": range(15)}
    for options in {"where": 'g == "Köln"'}, {"strata": "g"}:
        said = message(sample_of(frame, **options), "similar_labels")
        assert repr("Köln") in said
        assert repr(other) in said


@pytest.mark.parametrize("dtype", ["float32", "float16", "Float32"])
def test_short_floats_are_their_decimals(dtype):
    frame = pd.DataFrame({"g": pd.Series([0.1, 0.2] * 5, dtype=dtype), "v": range(10)})
    assert groups_of(frame) == {"0.1": 5, "0.2": 5}
    assert mb.analyze(frame, lambda f: f.v.mean(), as_frame=True, n_resamples=100).estimate == 4.5
    if dtype != "float16":  # pandas has no such categories
        assert kept(frame.astype({"g": "category"}), "g > 0.1") == [1, 3, 5, 7, 9]


# Filters

DAYS = pd.date_range("2021-01-01", "2024-12-31")


@pytest.mark.parametrize(
    ("where", "first", "last"),
    [
        ("date >= 2024-07-01", "2024-07-01", "2024-12-31"),
        ("2024/7/1 > date", "2021-01-01", "2024-06-30"),
        ('date <= "2022-12"', "2021-01-01", "2022-12-31"),
        ("date > 2022", "2023-01-01", "2024-12-31"),
        ("date == 2022-02", "2022-02-01", "2022-02-28"),
        ('date >= "2022" and date < "2023"', "2022-01-01", "2022-12-31"),
        ('date == "2023Q2"', "2023-04-01", "2023-06-30"),
        ("date in (2022, 2023)", "2022-01-01", "2023-12-31"),
        ('date <= "2021-03-05"', "2021-01-01", "2021-03-05"),
        ('date < "2021-03-05 12:00"', "2021-01-01", "2021-03-04"),
    ],
)
def test_a_year_a_month_or_a_day_means_all_of_it(where, first, last):
    evenings = DAYS + pd.Timedelta(hours=18)
    for dates in evenings, evenings.strftime("%d.%m.%Y %H:%M"):
        rows = kept({"date": dates, "v": range(len(DAYS))}, where)
        assert rows == list(range(DAYS.get_loc(first), DAYS.get_loc(last) + 1))


TABLE = {"age": [40, 50, 60, None], "in": list("ABCA"), "date": DAYS[:4], "v": range(4)}
TABLE |= {"clock": ["9:00", "10:00", "1:00 PM", None], "wait": DAYS[:4] - DAYS[0]}
TABLE |= {"day": [20210101] * 4, "typed": ["2021-01-01", "soon", "2021-01-03", None]}


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("age in (40, 50)", [0, 1]),
        ("age not in [40, 50,]", [2]),
        ('in in ("A", "B")', [0, 1, 3]),
        ('not in in ("A")', [1, 2]),
        ('clock > "9:30"', [1, 2]),
        ("date <= 2261", [0, 1, 2, 3]),
    ],
)
def test_lists_and_times(where, rows):
    assert kept(TABLE, where) == rows


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ("age == 40 or 50", "age in (40, 50)"),
        ("age > 40 and 60", "whole condition"),
        ("date > 01/02/2021", '"2024-01-31"'),
        ("date > 1.2.2021", '"2024-01-31"'),
        ("date > 2021-01-02 12:00", "in quotes"),
        ("date > 2021-02-30", '"2024-01-31"'),
        ("age > 2021-01-02", "looks like a date"),
        ("day > 2021-12", "looks like a date"),
        ("wait > 5", "with its unit"),
        ("typed > 2020", "see 'soon'"),
        ("age in 40", "in brackets"),
        ('in in ("A", "D")', "no label 'D'"),
    ],
)
def test_a_filter_that_would_keep_the_wrong_rows_is_refused(where, said):
    with pytest.raises(mb.InputError) as caught:
        kept(TABLE, where)
    assert said in str(caught.value)


def test_the_filter_that_removes_a_compared_group_is_named():
    frame = {"g": list("ab") * 20, "v": range(40)}
    with pytest.raises(mb.InputError, match="filter g != \"b\" leaves no row of the group 'b'"):
        mb.compare(frame, "mean", by="g", groups=("a", "b"), where='g != "b"')


# Times

MONTHS = pd.date_range("1950-01", periods=480, freq="MS")
HOURS = pd.date_range("2021-03-01", periods=480, freq="h")


@pytest.mark.parametrize(
    ("times", "texts"),
    [
        (MONTHS, MONTHS.strftime("%m.%Y")),
        (MONTHS, [f"{t.year}.{t.month}" for t in MONTHS]),
        (MONTHS, MONTHS.strftime("%b-%y")),
        (MONTHS + pd.DateOffset(years=40), (MONTHS + pd.DateOffset(years=40)).strftime("%b-%y")),
        (DAYS[:480], DAYS[:480].strftime("%y-%m-%d")),
        (DAYS[:480], DAYS[:480].strftime("%d-%m-%y")),
        (DAYS[:480], DAYS[:480].strftime("%d%b%Y").str.upper()),
        (HOURS, HOURS.strftime("%m/%d/%Y %I:%M %p")),
        (HOURS, HOURS.strftime("%m/%d/%Y %I:%M:%S %p").str.removesuffix(" 12:00:00 AM")),
        (HOURS, [f"{t.month}/{t.day}/21 {t.hour}:00" for t in HOURS]),
        (HOURS, HOURS.strftime("%d.%m.%y %H:%M")),
    ],
    ids=lambda cells: cells[1] if isinstance(cells[1], str) else "",
)
def test_an_ordered_series_stays_in_order(times, texts):
    frame = mb.read_table(csv_of(texts)).frame
    assert TableColumn.of(frame.g).as_times[0].tolist() == times.tolist()
    sample = sample_of(frame, time="g")
    assert (sample.columns[0].tolist(), codes(sample)) == (list(range(480)), set())


def test_months_that_pandas_read_as_numbers():
    frame = pd.read_csv(io.BytesIO(csv_of(MONTHS.strftime("%m.%Y")))).sample(frac=1, random_state=0)
    sample = sample_of(frame, time="g")
    assert sample.columns[0].tolist() == list(range(480))
    assert "runs from 1950-01-01 to 1989-12-01" in message(sample, "time_sorted")


def test_decimal_years_stay_numbers():
    assert not TableColumn.of(pd.Series(1980 + np.arange(50) / 10).round(1)).holds_dates


def test_where_readings_disagree_the_user_is_asked():
    with pytest.raises(mb.InputError, match="'21-02-03' may mean"):
        sample_of({"g": ["21-02-03", "22-01-01", "20-03-02"] * 2, "v": range(6)}, time="g")
    days = {"g": [f"01/{day:02}/2021" for day in range(1, 11)], "v": range(10)}
    assert "2021-02-01" in message(sample_of(days, where="g > 2020"), "ambiguous_dates")


def test_each_answer_on_ambiguous_dates_settles_them():
    days = {"g": [f"01/{day:02}/2021" for day in range(1, 13)], "v": range(12)}
    options = {"where": "g >= 2021-01-04", "n_resamples": 20}
    findings = mb.analyze(days, "mean(v)", **options).warnings
    (question,) = (each for each in findings if each.code == "ambiguous_dates")
    answers = [mb.analyze(days, "mean(v)", **options, **fix.settings) for fix in question.fixes]
    assert {each.settings.date_order: each.n for each in answers} == {"dmy": 11, "mdy": 9}
    assert "ambiguous_dates" not in {w.code for each in answers for w in each.warnings}


@pytest.mark.parametrize("statistic", ["change_point(g, v)", "change_point"])
def test_the_change_point_is_a_date(statistic):
    frame = {"g": MONTHS.strftime("%b-%y"), "v": NOISE + 9 * (MONTHS > "1970-03")}
    result = mb.analyze(frame, statistic, n_resamples=200)
    assert result.date == pd.Timestamp("1970-03-01")
    assert "1970-03-01" in repr(result)
    with pytest.raises(mb.InputError, match="holds dates"):
        sample_of(frame, "change_point(g, v) + 1")


def test_messages_count_the_lines_of_a_file():
    frame = mb.read_table(b"Title\n\ng,v\na,1\nb,\nc,3\nd,4\ne,\nf,6\n").frame
    sample = sample_of(frame)
    assert sample.dropped_rows == "lines 5, 8 of the file"
    assert sample.name_rows(np.array([1])) == "line 6 of the file"
    assert sample_of(frame.reset_index(drop=True)).dropped_rows == "rows 1, 4"


def test_a_bare_number_that_finds_two_spellings_says_so():
    frame = mb.read_table(b"ver,v\n" + b"1.1,3\n1.10,5\n1.2,4\n1.2,6\n" * 10).frame
    assert "'1.1', '1.10'" in message(sample_of(frame, where="ver == 1.10"), "same_number")
    assert "same_number" not in codes(sample_of(frame, where="ver == 1.2"))


@pytest.mark.parametrize(("left_out", "has_gaps"), [(slice(0), False), (slice(50, 70), True)])
def test_dates_without_separators_have_only_their_true_gaps(left_out, has_gaps):
    days = pd.date_range("2021-01-01", periods=480).strftime("%Y%m%d").astype(int)
    frame = pd.DataFrame({"day": days, "v": NOISE})
    result = mb.analyze(frame.drop(frame.index[left_out]), "mean(v)", time="day", n_resamples=50)
    assert ("time_gaps" in codes(result)) == has_gaps


def test_a_column_called_y_brings_no_cautions_about_its_neighbour():
    rows = "".join(f"{'3a' if at % 9 == 0 else at % 4},{v:.3f}\n" for at, v in enumerate(NOISE))
    file = f"g,y\n{rows}".encode()
    found = moonboot("analyze", "-", "--statistic", "mean(y)", "--json", stdin=file)
    assert "reader_caution" not in [each["code"] for each in found.json()["warnings"]]
