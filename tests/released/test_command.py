"""A shell script written against a release still runs, and finds its keys in the JSON."""

import re

from tests.command_line import moonboot
from tests.released.records import each_item, each_release, recorded, same

_FREE_TO_CHANGE = ("/notes", "/version")


@each_item(("command", "flags"), "interface", "flags")
def test_flags(release, command, flags):
    # Only where the help defines a flag, not where a sentence mentions one.
    definitions = re.findall(r"^  (-\S+(?: \S+)*)", moonboot(*command.split(), "--help").out, re.M)
    assert set(flags) - set(re.findall(r"--[\w-]+", " ".join(definitions))) == set()


def flat(value, path=""):
    if not isinstance(value, dict):
        return {path: value}
    return {k: v for key, part in value.items() for k, v in flat(part, f"{path}/{key}").items()}


@each_release
def test_the_json_keeps_its_keys_and_values(release):
    before = flat(recorded(release, "analyze"))
    arguments = [release / "data.csv", "--statistic", before["/statistic"], "--json"]
    now = flat(moonboot("analyze", *arguments).json())
    assert before.keys() - now.keys() == set()
    for path, value in before.items():
        if path in _FREE_TO_CHANGE:
            assert type(now[path]) is type(value), path
        else:
            assert now[path] == same(value), path
