"""From a file to its interval, by the command and in the app. CI runs it on the oldest versions."""

import pytest

from moonboot_lib.examples import EXAMPLES
from tests.command_line import moonboot

CRASH = EXAMPLES["motorcycle_crash"].path
XI_INTERVAL = (0.4543178512337776, 0.692431547538024)  # as release 1.0.0 gave it


def test_by_the_command(tmp_path):
    report = tmp_path / "report.html"
    result = moonboot("analyze", CRASH, "--statistic", "xi", "--json", "--report", report).json()
    assert (result["low"], result["high"]) == pytest.approx(XI_INTERVAL, rel=1e-9)
    assert str(result["low"]) in report.read_text(encoding="utf-8")


def test_in_the_app(visitor):
    visitor.open("/data")
    visitor.page.locator("input[type=file]").set_input_files(CRASH)
    answer = visitor.page.locator(".st-key-answer")
    visitor.wait_until(lambda: CRASH.name in visitor.page.url and answer.is_visible())
    visitor.choose("Statistic", "Chatterjee's ξ")
    assert "0.45 to 0.69" in answer.inner_text()
    for title in ("Rate", "Subsample size", "Interval"):
        visitor.go_to(title)
        points = visitor.points_per_figure()
        assert points
        assert all(points)
        assert not visitor.exceptions()
