"""The records of the releases. README.md describes a record's files."""

import json
from pathlib import Path

import pytest

RELEASES = sorted(path for path in Path(__file__).parent.glob("[0-9]*") if path.is_dir())
assert RELEASES, "the records are missing"

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


def each_item(names, file, key):
    """Runs a test on every release, for each item of one mapping in its record."""
    cases = [
        pytest.param(release, *item, id=f"{release.name}-{item[0]}")
        for release in RELEASES
        for item in recorded(release, file)[key].items()
    ]
    return pytest.mark.parametrize(("release", *names), cases)


def same(value):
    """Up to the rounding by which processors and versions of NumPy differ."""
    if isinstance(value, list):
        return [same(each) for each in value]
    return pytest.approx(value, rel=1e-9, abs=0) if isinstance(value, float) else value
