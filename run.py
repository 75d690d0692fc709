"""Start the app or run the tests, with all set-up done on the way.

    python3 run.py [ARGUMENTS]         runs: moonboot [ARGUMENTS]
    python3 run.py test [ARGUMENTS]    runs: pytest [ARGUMENTS]
    python3 run.py test quick          runs the tests of the main path, in about a minute

Everything is installed into the folder .venv beside this file. Delete it to start afresh.
"""

# This file keeps to the syntax of Python 3.6, so that an old Python reaches the message below.
import hashlib
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / "Scripts" / "python.exe" if os.name == "nt" else VENV / "bin" / "python"
# From a file to every export, and the numbers of R and of each release. The app is left out.
QUICK_TESTS = [
    "tests/_support/test_formatting.py",
    "tests/commands/test_questions.py",
    "tests/export/test_methods.py",
    "tests/groups",
    "tests/methods",
    "tests/reading/find_table",
    "tests/reading/type_columns",
    "tests/released/test_command.py",
    "tests/released/test_programs.py",
    "tests/selection",
    "tests/statistics/test_formula.py",
    "tests/test_against_r.py",
    "tests/test_analysis.py",
]


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            "moonboot needs Python {}.{} or newer, and this is {}.{}. Install a newer one and run "
            "this file with it.".format(*OLDEST_PYTHON, *sys.version_info[:2])
        )
    testing = arguments[:1] == ["test"]
    try:
        set_up(with_test_tools=testing)
    except KeyboardInterrupt:
        sys.exit("\nThe set-up was interrupted. The same command takes it up again.")
    except OSError as error:
        sys.exit(f"The set-up in {VENV} failed: {error}")
    if testing:
        os.chdir(ROOT)
        chosen = [*QUICK_TESTS, *arguments[2:]] if arguments[1:2] == ["quick"] else arguments[1:]
        return hand_over(["-m", "pytest", *chosen])
    # -P: a file in the current folder must not stand in for a library of the same name.
    return hand_over(["-P", "-m", "moonboot_lib", *arguments])


def set_up(*, with_test_tools: bool) -> None:
    """Each step leaves a mark when it is complete, so one that was cut short is done again."""
    installed, installing = VENV / "moonboot-installed", VENV / "moonboot-installing"
    state = installed.read_text() if installed.is_file() else ""
    enough = [fingerprint(".[dev]")] + ([] if with_test_tools else [fingerprint(".")])
    if state in enough and PYTHON.exists():
        return
    # pip does not notice a package that it was stopped in the middle of unpacking.
    if installing.exists() or not succeeds([PYTHON, "-m", "pip", "--version"], quietly=True):
        create_environment(installing)
    installing.touch()
    installed.unlink(missing_ok=True)
    target = ".[dev]" if with_test_tools else "."
    say("Installing moonboot and its libraries into .venv. This takes a few minutes, once.")
    options = ["--disable-pip-version-check", "--quiet", "--editable", target]
    worked = succeeds([PYTHON, "-m", "pip", "install", *options])
    installing.unlink()
    if not worked:
        sys.exit("The installation failed; pip's reason is above. The same command tries again.")
    installed.write_text(fingerprint(target))


def fingerprint(target: str) -> str:
    """Changes with the dependencies, and when the folder is moved: the install points into it."""
    content = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    return f"{target} {hashlib.sha256(content).hexdigest()}"


def create_environment(mark: Path) -> None:
    if not all(map(importlib.util.find_spec, ["venv", "ensurepip"])):
        sys.exit(
            "This Python cannot make virtual environments. On Debian and Ubuntu, install the "
            "package python3-venv; then run the same command again."
        )
    if VENV.exists():
        if any(VENV.iterdir()) and not (mark.exists() or (VENV / "pyvenv.cfg").exists()):
            sys.exit(f"{VENV} is not a virtual environment. Move it out of the way.")
        shutil.rmtree(VENV)
    say("Creating a virtual environment in .venv.")
    VENV.mkdir()
    mark.touch()
    # The environment that was just removed may be the one that is running this file.
    python = getattr(sys, "_base_executable", sys.executable)
    if not succeeds([python, "-m", "venv", VENV]):
        sys.exit("The virtual environment could not be made; the reason is above.")


def succeeds(command: "list[str | Path]", *, quietly: bool = False) -> bool:
    # Standard input and output belong to the command that follows the set-up.
    output = subprocess.DEVNULL if quietly else sys.stderr
    streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
    try:
        return subprocess.call(command, cwd=ROOT, **streams) == 0  # type: ignore[arg-type]
    except OSError:
        return False


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def hand_over(arguments: "list[str]") -> int:
    command = [str(PYTHON), *arguments]
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl-C reaches the child too, so wait for it to end.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
