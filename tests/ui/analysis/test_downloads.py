from unittest import mock

import pandas as pd

from moonboot_lib.export import sentence
from moonboot_lib.ui.analysis import downloads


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
