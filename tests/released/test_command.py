"""A shell script written against a release still runs, and finds its keys in the JSON."""

import re

from tests.command_line import moonboot
from tests.released.records import assert_has_the_table, each_file, each_item, recorded, same

_WORDED = ("notes", "version", "message", "headline", "explanation", "label")


@each_item(("command", "flags"), "interface", "flags")
def test_flags(release, command, flags):
    # Only where the help defines a flag, not where a sentence mentions one.
    definitions = re.findall(r"^  (-\S+(?: \S+)*)", moonboot(*command.split(), "--help").out, re.M)
    assert set(flags) - set(re.findall(r"--[\w-]+", " ".join(definitions))) == set()


def losses(before, now, path=""):
    """Where the JSON of today lacks what a release wrote."""
    name = path.rpartition("/")[2]
    if name == "warnings":
        for warning in before:
            alike = [each for each in now if each["code"] == warning["code"]]
            if all(any(losses(warning, each, f"{path}/")) for each in alike):
                yield f"{path}/{warning['code']}"
    elif name in _WORDED or name == "fixes":
        if type(now) is not type(before):
            yield path
    elif isinstance(before, dict):
        for key, value in before.items():
            yield from losses(value, now[key], f"{path}/{key}") if key in now else [f"{path}/{key}"]
    elif name == "alternatives":
        for place, each in enumerate(before):
            yield from losses(each, now[place] if place < len(now) else {}, f"{path}/{place}")
    elif name == "status" and before == "warned":  # a warning may have become a mere note
        if now not in ("warned", "sound"):
            yield path
    elif now != same(before):
        yield path


def test_a_loss_is_noticed_and_an_addition_is_not():
    warning = {"code": "ties", "message": "Old words."}
    before = {"low": 1.0, "groups": {"a": {"m": 5}}, "warnings": [warning]}
    reworded = warning | {"message": "New words.", "severity": "note"}
    grown = before | {"trust": "sound", "warnings": [{"code": "new"}, reworded]}
    assert list(losses(before, grown)) == []
    spoilt = {"low": 1.1, "groups": {"a": {}}, "warnings": [warning | {"code": "new"}]}
    assert list(losses(before, spoilt)) == ["/low", "/groups/a/m", "/warnings/ties"]


@each_file("analyze.json", "groups.json", "compare.json")
def test_the_json_keeps_its_keys_and_values(file):
    before = recorded(file.parent, file.stem)
    if "groups" in before:
        one = next(iter(before["groups"].values()))
        arguments = [file.with_name("groups.csv"), "--by", before["by"]]
        arguments += ["--compare", *before["groups"]] if "kind" in before else []
    else:
        one, arguments = before, [file.with_name("data.csv")]
    statistic = one["statistic"]
    if "groups" in before:
        statistic += f"({one['columns'][0]})"
    now = moonboot("analyze", *arguments, "--statistic", statistic, "--json").json()
    assert list(losses(before, now)) == []


@each_file("groups_table.csv")
def test_the_table_of_groups_keeps_its_columns_and_values(file, tmp_path):
    arguments = ["--statistic", "median", "--by", "species"]
    written = tmp_path / "table.csv"
    moonboot("analyze", file.with_name("groups.csv"), *arguments, "--table", written)
    assert_has_the_table(written.read_text(encoding="utf-8"), file.read_text(encoding="utf-8"))
