"""The records of the releases. README.md describes a record's files."""

import io
import json
from pathlib import Path

import pandas as pd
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


def each_file(*patterns):
    """Runs a test on each such file of every release."""
    files = [file for each in RELEASES for name in patterns for file in sorted(each.glob(name))]
    return pytest.mark.parametrize("file", files, ids=lambda f: f"{f.parent.name}-{f.stem}")


def assert_has_the_table(now, before):
    """Two CSV texts agree, but that columns may be added at the end, and codes of warnings."""
    now, before = (pd.read_csv(io.StringIO(text), na_filter=False) for text in (now, before))
    assert list(now)[: before.shape[1]] == list(before)
    for name in before.columns.drop("warnings"):
        assert now[name].tolist() == same(before[name].tolist()), name
    for codes, earlier in zip(now["warnings"], before["warnings"], strict=True):
        assert set(earlier.split(", ")) - {""} <= set(codes.split(", "))


def same(value):
    """Up to the rounding by which processors and versions of NumPy differ."""
    if isinstance(value, list):
        return [same(each) for each in value]
    return pytest.approx(value, rel=1e-9, abs=0) if isinstance(value, float) else value
