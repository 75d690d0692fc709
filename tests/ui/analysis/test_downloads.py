import io
from unittest import mock

import pandas as pd

from moonboot_lib import export
from moonboot_lib.export import sentence
from moonboot_lib.ui.analysis import downloads
from moonboot_lib.ui.pace import CAP_VARIABLE


def test_a_rerun_makes_no_file(open_app):
    makers = dict.fromkeys(["table_report", "replicates_csv", "all_curves"], mock.DEFAULT)
    with mock.patch.multiple(export, **makers) as made:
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


def files_of(open_app, page="home", **query):
    with mock.patch.object(downloads.Downloads, "show", autospec=True) as show:
        open_app(page, **query)
    return show.call_args.args[0]


def test_a_tables_files_hold_all_rows_and_the_curves_of_the_row_in_focus(open_app):
    query = {"example": "hourly_wages", "output": "experience", "n_resamples": "100"}
    files = files_of(open_app, "rate", choices='{"experience":{"m":150}}', **query)
    exec(files.script(), script := {})
    pd.testing.assert_frame_equal(script["result"].to_frame(), files.table.to_frame())
    assert script["result"]["experience"].m == 150
    assert "gender: male" in files.report()
    assert "interval" in set(pd.read_csv(io.StringIO(files.curves_csv()))["curve"])


def test_over_the_hosts_cap_the_files_come_without_the_slow_curve(open_app, monkeypatch):
    files = files_of(open_app, model="normal", n="77", seed="77")

    def made():
        curves, report = pd.read_csv(io.StringIO(files.curves_csv())), files.report()
        assert str(files.table.headline.confidence_interval.low) in report
        return "interval" in set(curves["curve"]), "other sizes m is left out" in report

    monkeypatch.setenv(CAP_VARIABLE, "1e-9")
    assert made() == (False, True)
    monkeypatch.delenv(CAP_VARIABLE)
    assert made() == (True, False)
