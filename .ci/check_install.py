"""Install moonboot outside the checkout, from a wheel and from a git URL, and use it there.

The git URL installs the last commit, not the working tree.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from moonboot_lib.commands.serve import DEFAULT_HOST, free_port
from moonboot_lib.examples import EXAMPLES
from moonboot_lib.ui.navigation import PAGES
from tests.browsing import Visitor, chromium

ROOT = Path(__file__).resolve().parent.parent
_PAGES_THAT_OPEN_WITHOUT_A_FIGURE = ("coverage",)
_XI_IN_THE_FIRST_RELEASE = [0.573292002, 0.454317851, 0.692431548]
_PATIENCE_MS = 180_000  # a fresh install compiles its kernels while the first page loads


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(folder, sys.executable, "-m", "build", "--outdir", folder, ROOT)
        wheel = next(folder.glob("*.whl"))
        check_top_level_names(wheel)
        run(folder, sys.executable, "-m", "venv", "venv")
        pip, moonboot = folder / "venv/bin/pip", folder / "venv/bin/moonboot"
        run(folder, pip, "install", wheel)
        check_analyze(moonboot, folder)
        check_app(moonboot, folder)
        print(f"Works when installed from {wheel.name}", flush=True)
        toured = installed_files(folder)
        run(folder, pip, "uninstall", "--yes", "moonboot")
        run(folder, pip, "install", f"git+{ROOT.as_uri()}")
        lacking = toured - installed_files(folder)
        require(not lacking, f"Installed from git, it lacks {sorted(lacking)}. Are they committed?")
        check_analyze(moonboot, folder)
        print("Works when installed from git", flush=True)


def installed_files(folder: Path) -> set[str]:
    """With the same files as the wheel, the app needs no second tour."""
    (package,) = folder.glob("venv/lib/*/site-packages/moonboot_lib")
    paths = (path for path in package.rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(package).as_posix() for path in paths}


def run(folder: Path, *command: str | Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    require(done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def require(condition: object, problem: str) -> None:
    if not condition:
        sys.exit(problem)


def check_top_level_names(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        names = {name.partition("/")[0] for name in archive.namelist()}
    claimed = {name for name in names if not name.endswith(".dist-info")}
    require(claimed == {"moonboot_lib"}, f"The wheel claims the names {claimed}.")


def check_analyze(moonboot: Path, folder: Path) -> None:
    data = shutil.copy(EXAMPLES["motorcycle_crash"].path, folder)
    command = (moonboot, "analyze", data, "--statistic", "xi")
    result = json.loads(run(folder, *command, "--json", "--report", "report.html"))
    numbers = [round(result[name], 9) for name in ("estimate", "low", "high")]
    require(numbers == _XI_IN_THE_FIRST_RELEASE, f"Not the numbers of release 1.0.0: {result}")
    require("95% interval" in run(folder, *command), "moonboot analyze printed no interval.")


def check_app(moonboot: Path, folder: Path) -> None:
    with serving(moonboot, folder) as url, chromium() as browser, Visitor(browser, url) as visitor:
        visitor.page.set_default_timeout(_PATIENCE_MS)
        for page in PAGES:
            path = "/" if page == "home" else f"/{page}"
            check_page(visitor, path, figures=page not in _PAGES_THAT_OPEN_WITHOUT_A_FIGURE)
        for example in EXAMPLES.values():
            check_page(visitor, f"/?example={example.name}", figures=True)
            shown = visitor.text()
            require(
                all(name in shown for name in example.columns[:1]),
                f"The example {example.name} shows: {shown}",
            )
        check_upload(visitor)
        check_theme(visitor)
        require(not visitor.foreign_requests, f"Requests went to {visitor.foreign_requests}.")


def check_page(visitor: Visitor, path: str, *, figures: bool) -> None:
    visitor.open(path)
    require(not visitor.exceptions(), f"{path} shows {visitor.exceptions()}")
    require(visitor.page.get_by_role("heading").count(), f"{path} has no heading.")
    points = visitor.points_per_figure()
    require(all(points) and (points or not figures), f"The figures of {path} hold {points} points.")


def check_upload(visitor: Visitor) -> None:
    visitor.open("/data?statistic=xi")
    visitor.page.locator("input[type=file]").set_input_files(EXAMPLES["motorcycle_crash"].path)
    visitor.wait_until(lambda: "head_acceleration_g" in visitor.text())
    interval = "{:.2f} to {:.2f}".format(*_XI_IN_THE_FIRST_RELEASE[1:])
    require(interval in visitor.text(), f"The upload shows: {visitor.text()}")


def check_theme(visitor: Visitor) -> None:
    theme = tomllib.loads((ROOT / ".streamlit/config.toml").read_text())["theme"]
    size = visitor.page.evaluate("getComputedStyle(document.documentElement).fontSize")
    require(size == f"{theme['baseFontSize']}px", f"The theme is missing: the font size is {size}.")
    logo = visitor.page.locator("img.stLogo").first
    require(logo.evaluate("(image) => image.naturalWidth"), "The logo is missing.")


@contextmanager
def serving(moonboot: Path, folder: Path) -> Iterator[str]:
    port = free_port(DEFAULT_HOST, None)
    command = [str(moonboot), "--no-browser", "--port", str(port)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = f"http://{DEFAULT_HOST}:{port}"
            require(any(url in line for line in server.stdout or ()), "The app did not start.")
            yield url
        finally:
            server.terminate()  # lets it end a study's worker processes too
            with suppress(subprocess.TimeoutExpired):
                server.wait(30)
            server.kill()


if __name__ == "__main__":
    main()
