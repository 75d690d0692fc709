"""What only a real browser shows."""

import re
import tomllib
from contextlib import chdir

import numpy as np
import pandas as pd

from moonboot_lib import analyze, analyze_each
from moonboot_lib._support.formatting import printed
from moonboot_lib._support.locations import APP_FOLDER
from moonboot_lib.examples import EXAMPLES, load_example
from moonboot_lib.export import sentence
from moonboot_lib.reading import MAX_BYTES
from tests.browsing import LAPTOP, PHONE, Visitor
from tests.tables import ODD_LABELS

CRASH = EXAMPLES["motorcycle_crash"].path
ODD_X, ODD_Y = '=1+1 **a** ![x](y) a"b', "<b> $x$ :red[a] :tada: a -> www.b.invalid"


def is_on_first_screen(locator):
    box = locator.bounding_box()
    return box["y"] + box["height"] <= LAPTOP["height"]


def test_from_an_upload_to_a_clicked_m_and_back_with_nothing_lost(visitor):
    data, answer = load_example("motorcycle_crash"), visitor.page.locator(".st-key-answer")
    visitor.open("/data")
    visitor.upload(CRASH.name, CRASH.read_bytes())
    visitor.choose("Statistic", "Chatterjee's ξ")
    assert "{1} to {2}".format(*printed(analyze(data, "xi"))) in answer.inner_text()
    assert is_on_first_screen(answer)

    visitor.go_to("Subsample size")
    m = visitor.click_point("bickel", 5)
    assert f"m = {m} of the 133 rows" in visitor.text()
    visitor.enter("Confidence level (%)", "90")
    for title in ("Learn", "Interval"):
        visitor.go_to(title)
    assert is_on_first_screen(answer)
    expected = sentence(analyze(data, "xi", m=m, confidence_level=0.9))
    assert expected in visitor.text()
    visitor.page.get_by_text("Method", exact=True).click()
    assert visitor.page.get_by_role("spinbutton", name="m", exact=True).input_value() == str(m)

    visitor.open(visitor.page.url.removeprefix(visitor.url))
    assert "Upload motorcycle_crash.csv again" in visitor.text()
    visitor.upload(CRASH.name, CRASH.read_bytes())
    assert expected in visitor.text()


def test_from_an_upload_to_a_forest_plot_whose_script_gives_the_same_numbers(visitor, tmp_path):
    values = np.random.default_rng(0).normal(size=250).round(4)
    frame = pd.DataFrame({"**g**": ODD_LABELS * 50, "Mass (g)": values})
    frame.to_csv(file := tmp_path / "groups.csv", index=False)
    expected = analyze_each(frame, "median", by="**g**")
    visitor.open("/data")
    visitor.upload(file.name, file.read_bytes())
    visitor.choose("Statistic", "median")
    visitor.choose("Split by?", "**g**")
    visitor.go_to("Interval")
    plot = visitor.page.locator(".st-key-chart-groups")
    assert is_on_first_screen(plot.locator(".ytick").first)  # below any doubts
    assert plot.locator(".ytick").all_text_contents() == [
        "{}{} ({} to {})".format(label, *printed(result)) for label, result in expected.items()
    ]
    assert "by **g**" in visitor.text()
    visitor.page.get_by_role("button", name="Take it away").click()
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("button", name="Python script").click()
    namespace = {}
    with chdir(tmp_path):
        exec(download.value.path().read_text(encoding="utf-8"), namespace)
    pd.testing.assert_frame_equal(namespace["result"].to_frame(), expected.to_frame())


def test_a_link_restores_a_simulation_and_back_undoes_a_change(visitor):
    visitor.open("/?model=pareto(2.5)&n=200&data_seed=3&statistic=median&confidence_level=0.9")
    before = visitor.text()
    visitor.choose("Statistic", "shorth")
    link, after = visitor.page.url.removeprefix(visitor.url), visitor.text()
    assert "shorth" in after
    with visitor.rerun() as page:
        page.go_back()
    assert visitor.text() == before
    visitor.open(link)
    assert visitor.text() == after


def test_a_reset_holds_for_the_boxes_that_are_out_of_sight(visitor):
    visitor.open("/subsample_size?example=newcomb_light&n_resamples=100")
    for box, label, value in (("Parameters", "Ratio q", "0.7"), ("Resampling", "Seed", "5")):
        summary = visitor.page.locator("summary").filter(has_text=box).first
        summary.click()
        with visitor.rerun() as page:
            page.get_by_role("spinbutton", name=label).fill(value)
            summary.click()
    assert {"q": "0.7", "seed": "5"}.items() <= visitor.query().items()
    visitor.click("Back to the defaults")
    visitor.enter("Confidence level (%)", "90")
    assert set(visitor.query()) == {"example", "x", "statistic", "confidence_level"}


def test_odd_names_stay_plain_text(visitor):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 2)), columns=[ODD_X, ODD_Y])
    content = frame.to_csv(index=False, lineterminator="\n") + "1,*n.d.*\n2,3\n"
    name = "**f** ![x](y) <i>.csv"
    markup = visitor.page.locator(
        ":is([data-testid=stMarkdownContainer], [data-testid=stCaptionContainer]) "
        ":is(img, a, .katex, em)"
    )
    visitor.open("/data?statistic=pearson")
    visitor.upload(name, content.encode())
    assert name in visitor.page.get_by_test_id("stSidebar").inner_text()
    for title in (None, "Interval"):
        if title:
            visitor.go_to(title)
        assert f"correlation of {ODD_Y} against {ODD_X} is" in visitor.text()
        assert "*n.d.*" in visitor.text()
        titles = visitor.page.locator(".st-key-chart-data :is(.xtitle, .ytitle)")
        assert titles.all_text_contents() == [ODD_X, ODD_Y]
        assert markup.count() == 0


def test_long_work_asks_first_and_stops_on_request_or_when_a_setting_changes(visitor):
    visitor.open("/?model=normal&n=50000&statistic=median&m=49999&n_resamples=200000")
    page, time_left = visitor.page, visitor.page.get_by_text(re.compile(r"about \d+ \w+ left"))
    for ending, then in (("Stop", "This takes"), ("Back to the defaults", "confidence interval")):
        assert re.search(r"This takes (about )?\d", visitor.text())
        page.get_by_role("button", name="Start").click()
        time_left.wait_for()
        page.get_by_text(ending, exact=True).last.click()
        visitor.wait_until(lambda then=then: then in visitor.text())
        assert time_left.count() == 0


def test_a_tap_on_a_curve_chooses_m(browser, server):
    with Visitor(browser, server.url, viewport=PHONE, has_touch=True, is_mobile=True) as guest:
        guest.open("/subsample_size?example=newcomb_light&n_resamples=100&n_outer=10")
        for curve in ("path", "politis", "window"):
            m = guest.click_point(curve, 4 if curve == "path" else 2, by_touch=True)
            assert guest.query()["m"] == str(m)


def test_every_page_draws_a_table_s_row_that_was_clicked(visitor):
    visitor.open("/?example=hourly_wages&n_resamples=100&n_outer=10")
    with visitor.rerun() as page:
        grid = page.locator("[class*=st-key-rows-] .dvn-scroller")
        grid.click(position={"x": 60, "y": 35 * 3.5}, delay=50)
    assert visitor.query()["output"] == "experience"
    # A fit cannot check a coefficient's rate, so Rate neither draws nor offers other rates.
    for title, fewest in {"Rate": 2, "Subsample size": 6, "Interval": 3}.items():
        visitor.go_to(title)
        assert "coefficient of experience" in visitor.text()
        assert "Use β" not in visitor.text()
        points = visitor.points_per_figure()
        assert len(points) + visitor.text().count("This takes") >= fewest
        assert min(points) > 1


def test_the_configuration_keeps_the_app_private_and_matches_the_reader():
    config = tomllib.loads((APP_FOLDER / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert config["server"]["address"] == "127.0.0.1"
    assert config["browser"]["gatherUsageStats"] is False
    assert config["server"]["maxUploadSize"] * 2**20 == MAX_BYTES


def test_a_row_can_be_clicked_again_after_the_focus_has_left_it(visitor):
    visitor.open("/?example=penguins")
    for _ in range(2):
        with visitor.rerun() as page:
            table = page.locator("[class*=st-key-rows-] .dvn-scroller")
            table.click(position={"x": 60, "y": 122}, delay=50)
        assert "A closer look at Gentoo" in visitor.text()
        visitor.choose("Group to look at", "Adelie")
