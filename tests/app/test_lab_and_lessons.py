"""The lab, the lessons and the look of the pages, in a real browser."""

from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest

from moonboot_lib.simulation.studies.presets import PRESETS
from moonboot_lib.ui.lessons import LESSONS
from tests.browsing import LAPTOP, PHONE

SMALL_STUDY = "/coverage?study=own&statistic=mean&model=normal&methods=default&sizes=30&datasets=20"

# WCAG's ratio between an element's text and all that lies behind it.
CONTRAST = """(element) => {
  const read = (colour) => [...colour.match(/[\\d.]+/g).map(Number), 1].slice(0, 4);
  const over = (top, below) => below.map((value, i) => top[3] * top[i] + (1 - top[3]) * value);
  const behind = (node) => !node ? [0, 0, 0]
    : over(read(getComputedStyle(node).backgroundColor), behind(node.parentElement));
  const light = (rgb) => rgb.reduce((sum, value, i) => sum + [0.2126, 0.7152, 0.0722][i]
    * (value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4), 0.05);
  const ground = behind(element);
  const ratio = light(over(read(getComputedStyle(element).color), ground)) / light(ground);
  return Math.max(ratio, 1 / ratio);
}"""


def query(visitor):
    return dict(parse_qsl(urlsplit(visitor.page.url).query))


def found(visitor):
    visitor.wait_until(lambda: "This run found" in visitor.text())
    return visitor.page.get_by_text("This run found").locator("..").inner_text()


def open_small_study(visitor):
    visitor.page.goto(visitor.url + SMALL_STUDY)
    found(visitor)


def test_a_study_survives_other_pages_a_reload_and_a_look_at_one_of_its_data_sets(visitor):
    page = visitor.page
    open_small_study(visitor)
    visitor.choose("Statistic", "your own formula")
    visitor.enter("Formula", "mean(x^2)")
    formula = page.get_by_role("textbox", name="Formula")
    with visitor.rerun():
        formula.press("End")
        formula.press_sequentially(" - mean(x)\n")
    visitor.enter("True value", "1")
    result, link = found(visitor), query(visitor)
    assert (link["statistic"], link["true_value"]) == ("mean(x^2) - mean(x)", "1.0")

    for title in ("Data", "Coverage"):
        visitor.go_to(title)
    assert (found(visitor), query(visitor)) == (result, link)

    visitor.open(page.url.removeprefix(visitor.url))
    assert (found(visitor), query(visitor)) == (result, link)
    assert page.get_by_role("spinbutton", name="True value").input_value() == "1"

    page.get_by_role("button", name="Open in the analysis").click()
    with visitor.rerun():
        page.locator(".st-key-lab_open button").click()
    opened = query(visitor)
    assert (opened["statistic"], opened["model"], opened["n"]) == (
        link["statistic"],
        link["model"],
        "30",
    )
    with visitor.rerun():
        page.go_back()
    assert (found(visitor), query(visitor)) == (result, link)
    with visitor.rerun():
        page.get_by_role("radio", name="Volatility curves").click()
    with visitor.rerun():
        page.go_back()
    assert query(visitor) == link


def test_stopping_keeps_what_is_done_and_the_table_downloads(visitor):
    page = visitor.page

    def stop_and_download():
        page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
        visitor.wait_until(lambda: "Stopped with" in visitor.text())
        assert min(visitor.points_per_figure()) > 0
        with page.expect_download() as download:
            page.get_by_role("button", name="Table as CSV").click()
        return pd.read_csv(download.value.path())

    page.goto(f"{visitor.url}/coverage?study=fixed_m")
    page.get_by_role("radio", name="10,000").click()  # too long to finish before it is stopped
    page.get_by_role("button", name="Start").click()
    page.locator(".js-plotly-plot .point").first.wait_for()
    first = stop_and_download()
    assert 20 <= first["datasets"].sum() < 10_000 * len(PRESETS["fixed_m"].cells(full=True))
    page.get_by_role("button", name="Continue").click()
    second = stop_and_download()
    both = first.merge(second, on=["statistic", "method", "n"], how="left")
    assert (both["datasets_y"] >= both["datasets_x"]).all()

    page.get_by_role("radio", name="Your own").click()
    page.get_by_text("Coverage of the truth").wait_for()  # so the page has been redrawn
    page.get_by_role("button", name="More").click()
    assert page.get_by_role("spinbutton", name="Confidence level").input_value() == "0.95"
    page.keyboard.press("Escape")
    page.get_by_role("radio", name="m chosen from the data").click()
    page.get_by_text("Methods to compare").wait_for(state="detached")
    assert "Finished" not in visitor.text(), "the old controls stayed while the study ran"


def test_each_lesson_fits_the_screen_and_back_restores_its_controls(visitor):
    visitor.open("/learn")
    page = visitor.page
    for key, lesson in LESSONS.items():
        assert page.url.endswith(f"/learn?lesson={key}")
        assert lesson.title in visitor.text()
        assert min(visitor.points_per_figure()) > 0
        boxes = [box.bounding_box() for box in page.get_by_test_id("stColumn").all()]
        assert max(box["y"] + box["height"] for box in boxes) < LAPTOP["height"]
        if key != "inconsistency":
            visitor.click("Next lesson")
    visitor.click("New data")
    visitor.click(LESSONS["rate"].name)
    for data_set in (2, 1):
        with visitor.rerun():
            page.go_back()
        assert f"Data set {data_set} of" in visitor.text()

    page.get_by_text("Formulas", exact=True).click()
    picture = page.locator(".st-key-lesson-picture").bounding_box()
    assert page.get_by_test_id("stExpander").bounding_box()["x"] > picture["x"] + picture["width"]

    visitor.click("New data")
    visitor.click("Open in the analysis")
    with visitor.rerun():
        page.go_back()
    assert "Data set 2 of" in visitor.text()

    visitor.click(LESSONS["rate"].name)
    page.set_viewport_size(PHONE)
    visitor.click("Next lesson")
    assert page.get_by_role("heading", name=LESSONS["interval"].title).bounding_box()["y"] > 0


@pytest.mark.parametrize("scheme", ["dark", "light"])
def test_coloured_controls_can_be_read(visitor, scheme):
    page = visitor.page
    page.emulate_media(color_scheme=scheme)
    open_small_study(visitor)
    page.get_by_role("button", name="Open in the analysis").click()
    for control in (
        page.get_by_role("radio", name="Your own").locator("p"),
        page.get_by_test_id("stBaseButton-primary").locator("p"),
        page.locator("[data-tag] span").first,
    ):
        assert control.evaluate(CONTRAST) >= 4.5
    page.emulate_media(color_scheme="light")


def test_on_a_phone_the_plots_buttons_leave_its_legend_and_title_free(visitor):
    page = visitor.page
    page.set_viewport_size(PHONE)
    open_small_study(visitor)
    figure = page.locator(".st-key-figure-study-1")
    figure.locator(".js-plotly-plot").hover()
    figure.get_by_role("button", name="Reset axes").click()  # so it is neither clipped nor covered
    title, buttons, legend = (
        figure.locator(part).bounding_box() for part in (".save-figure", ".modebar", ".legend")
    )
    assert title["y"] + title["height"] <= buttons["y"]
    assert buttons["y"] + buttons["height"] <= legend["y"]
