"""What run.py decides. Its subprocesses are recorded instead of run; CI runs them for real."""

import ast
import importlib.util
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture
def run(tmp_path, monkeypatch):
    """run.py in a folder of its own. `run.steps` lists what it started."""
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.steps, module.install = [], lambda: True

    def succeeds(command, quietly=False):
        if "venv" in command:
            module.steps.append("venv")
            module.PYTHON.parent.mkdir()
            module.PYTHON.touch()
            (module.VENV / "pyvenv.cfg").touch()
        elif "install" in command:
            module.steps.append(f"install {command[-1]}")
            return module.install()
        return module.PYTHON.exists()

    module.succeeds = succeeds
    module.hand_over = lambda arguments: module.steps.append(" ".join(arguments))
    monkeypatch.chdir(tmp_path)
    return module


def steps_of(run, *arguments):
    run.steps.clear()
    run.main(list(arguments))
    return run.steps


def test_each_command_sets_up_what_it_needs_and_only_once(run):
    assert steps_of(run, "--port", "1") == ["venv", "install .", "-P -m moonboot_lib --port 1"]
    assert steps_of(run) == ["-P -m moonboot_lib"]
    assert steps_of(run, "test", "-x") == ["install .[dev]", "-m pytest -x"]
    assert steps_of(run, "test") == ["-m pytest"]
    assert steps_of(run) == ["-P -m moonboot_lib"]


def test_the_quick_tests_exist_and_take_further_arguments(run):
    assert steps_of(run, "test", "quick", "-x")[-1] == f"-m pytest {' '.join(run.QUICK_TESTS)} -x"
    assert [path for path in run.QUICK_TESTS if not (ROOT / path).exists()] == []


def test_changed_dependencies_are_installed(run, tmp_path):
    steps_of(run)
    (tmp_path / "pyproject.toml").write_text("changed")
    assert steps_of(run)[:-1] == ["install ."]


def test_an_interrupted_set_up_starts_afresh(run):
    def interrupt():
        (run.VENV / "half a package").touch()
        raise KeyboardInterrupt

    run.install = interrupt
    with pytest.raises(SystemExit, match="interrupted"):
        steps_of(run)
    run.install = lambda: True
    assert steps_of(run)[:-1] == ["venv", "install ."]
    assert not (run.VENV / "half a package").exists()


def test_a_failed_installation_is_tried_again(run):
    run.install = lambda: False
    with pytest.raises(SystemExit, match="installation failed"):
        steps_of(run)
    run.install = lambda: True
    assert steps_of(run)[:-1] == ["install ."]


def test_an_environment_that_lost_its_python_is_made_again(run):
    steps_of(run)
    run.PYTHON.unlink()
    assert steps_of(run)[:-1] == ["venv", "install ."]


def test_a_folder_that_is_no_environment_is_left_alone(run):
    run.VENV.mkdir()
    (run.VENV / "notes.txt").touch()
    with pytest.raises(SystemExit, match="not a virtual environment"):
        steps_of(run)
    assert (run.VENV / "notes.txt").exists()


def test_an_old_python_is_told_so(run):
    ast.parse((ROOT / "run.py").read_text(encoding="utf-8"), feature_version=(3, 6))
    run.OLDEST_PYTHON = (99, 0)
    with pytest.raises(SystemExit, match=r"needs Python 99\.0 or newer"):
        steps_of(run)


def test_a_python_without_venv_is_told_what_to_install(run, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match="python3-venv"):
        steps_of(run)
