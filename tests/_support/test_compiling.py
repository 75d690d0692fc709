"""A bad cache only costs a compilation."""

import errno
import runpy
from unittest import mock

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = """
from moonboot_lib._support.compiling import compiled

@compiled
def scaled(x):
    return {} * x
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Loads the function as a new process would. Gives its value, and whether it was cached."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "loops.py").write_text(SOURCE.format(2))

    def value_and_hit():
        function = runpy.run_path(tmp_path / "loops.py", run_name=__name__)["scaled"]
        return function(3), bool(function.stats.cache_hits)

    assert value_and_hit() == (6, False)
    return value_and_hit


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:40], lambda b: b"\0" * len(b)])
def test_a_damaged_file_is_replaced(start, tmp_path, suffix, damage):
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(6, False), (6, True)]


@pytest.mark.parametrize("write", ["_save_index", "_save_data"])
def test_a_full_disk_neither_ends_the_work_nor_revives_old_code(start, tmp_path, write):
    (tmp_path / "loops.py").write_text(SOURCE.format(10))
    with mock.patch.object(IndexDataCacheFile, write, side_effect=OSError(errno.ENOSPC, "full")):
        assert start() == (30, False)
    assert [start(), start()] == [(30, False), (30, True)]
