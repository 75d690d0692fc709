"""The old paths of released modules."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import moonboot_lib as mb
from moonboot_lib._support.moved import MOVED

PACKAGE = Path(mb.__file__).parent


def test_each_old_path_gives_its_module_and_hides_no_file():
    for old, new in MOVED.items():
        assert import_module(f"moonboot_lib.{old}") is import_module(f"moonboot_lib.{new}")
        place = PACKAGE.joinpath(*old.split("."))
        assert not place.with_suffix(".py").exists()
        assert not (place / "__init__.py").exists()


def test_a_folder_that_an_update_left_behind_is_not_taken_for_the_module(tmp_path):
    (tmp_path / "warnings" / "__pycache__").mkdir(parents=True)
    program = (
        f"import moonboot_lib.methods as methods; methods.__path__.append({str(tmp_path)!r})\n"
        "from moonboot_lib.methods.warnings import data_warnings"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=PACKAGE.parent, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
