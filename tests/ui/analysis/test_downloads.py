import io
from unittest import mock

import pandas as pd

from moonboot_lib import Settings, get_model
from moonboot_lib.analysis import solve
from moonboot_lib.export import DataSource, sentence
from moonboot_lib.problem import prepare
from moonboot_lib.ui.analysis import downloads
from moonboot_lib.ui.work.cap import CAP_VARIABLE


def test_a_rerun_makes_no_file(open_app):
    makers = dict.fromkeys(["html_report", "replicates_csv", "all_curves"], mock.DEFAULT)
    with mock.patch.multiple(downloads, **makers) as made:
        app = open_app()
    assert len(app.get("download_button")) == 4
    assert not any(maker.called for maker in made.values())


def test_the_files_hold_what_is_on_screen(visitor):
    def download(label):
        with visitor.page.expect_download() as started:
            visitor.page.get_by_test_id("stDownloadButton").filter(has_text=label).click()
        return started.value.path()

    visitor.open("/?example=old_faithful")
    for kind, mark in (("SVG", b"eruption_duration_min"), ("PNG", b"\x89PNG")):
        with visitor.page.expect_download() as saving:
            visitor.page.locator(".st-key-figure-data").get_by_text(kind).click()
        assert saving.value.suggested_filename == f"moonboot-data.{kind.lower()}"
        assert mark in saving.value.path().read_bytes()

    visitor.page.get_by_text("Take it away").click()
    exec(download("Python script").read_text(encoding="utf-8"), script := {})
    result = script["result"]
    assert sentence(result) in visitor.text()
    assert str(result.confidence_interval.low) in download("Report").read_text(encoding="utf-8")
    replicates = pd.read_csv(download("Replicates"))
    assert replicates["value"].tolist() == result.boot.t.tolist()
    assert "interval" in set(pd.read_csv(download("Curves"))["curve"])


def test_over_the_hosts_cap_the_files_come_without_the_slow_curve(monkeypatch):
    problem = prepare(get_model("normal").draw(77, 5), Settings("mean", seed=77))
    result, source = solve(problem), DataSource("file", "a.csv", columns=("x",))

    def made():
        curves = pd.read_csv(io.StringIO(downloads._curves(problem, result, ())))
        report = downloads._report(problem, result, source, ())
        assert str(result.confidence_interval.low) in report
        return "interval" in set(curves["curve"]), "other sizes m is left out" in report

    monkeypatch.setenv(CAP_VARIABLE, "1e-9")
    assert made() == (False, True)
    monkeypatch.delenv(CAP_VARIABLE)
    assert made() == (True, False)
