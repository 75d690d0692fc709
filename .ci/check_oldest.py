"""Run the library's tests and the main job on exactly the lower bounds of pyproject.toml.

    python .ci/check_oldest.py [--keep FOLDER] [ARGUMENTS FOR PYTEST]

With --keep, the environment is made in that folder and serves the next run too.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Streamlit's bound is recent, so of the app's tests only tests/test_main_job.py adds anything.
_LEFT_OUT = ("app", "ui", "commands/test_serve.py", "test_docs.py", "test_run.py")
# It takes the cache away with NUMBA_CACHE_LOCATOR_CLASSES, which Numba 0.61 does not know.
_NEEDS_A_NEWER_NUMBA = "test_it_runs_where_numba_cannot_keep_its_cache"
_NOT_COPIED = shutil.ignore_patterns(".git", ".*_cache", "*venv*", "__pycache__", "build", "dist")
# The stubs would ask for a newer NumPy.
_NOT_FOR_TESTS = re.compile(r"arch|build|import-linter|mypy|ruff|types-.*|.*-stubs")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    args, for_pytest = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (args.keep or Path(temporary, "venv")).resolve()
        python = folder / "bin" / "python"
        if not python.exists():
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        quietly = ["--quiet", "--disable-pip-version-check"]
        subprocess.run([python, "-m", "pip", "install", *quietly, *requirements()], check=True)
        # In a copy, or each Numba would overwrite the other's cache.
        project = shutil.copytree(ROOT, Path(temporary, "project"), ignore=_NOT_COPIED)
        ignored = [f"--ignore=tests/{path}" for path in _LEFT_OUT]
        ignored += ["-k", f"not {_NEEDS_A_NEWER_NUMBA}"]
        command = [str(python), "-m", "pytest", *ignored, *for_pytest]
        return subprocess.call(command, cwd=project, env=os.environ | {"PYTHONPATH": str(project)})


def requirements() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for_users = [*project["dependencies"], *extras["dask"]]
    if unbounded := [each for each in for_users if ">=" not in each]:
        sys.exit(f"These dependencies have no lower bound: {', '.join(unbounded)}.")
    tools = [each for each in extras["dev"] if not _NOT_FOR_TESTS.fullmatch(each)]
    return [each.replace(">=", "==") for each in for_users] + tools


if __name__ == "__main__":
    sys.exit(main())
