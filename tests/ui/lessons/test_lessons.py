import json
import re

import pytest

from moonboot_lib.ui.lessons import LESSONS
from moonboot_lib.ui.shell.links import to_parameters
from tests.browsing import LAPTOP


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception, app.exception[0].stack_trace


def figures(app):
    assert (list(app.exception), list(app.error)) == ([], [])
    return [json.loads(chart.proto.spec)["data"] for chart in app.get("plotly_chart")]


def text(app):
    return " ".join(each.value for each in app.markdown).replace("\\", "").replace("\u2060", "")


def test_the_links_are_stable():
    links = "resampling ordinary-bootstrap rate choosing-m confidence inconsistency"
    assert list(LESSONS) == links.split()


@pytest.mark.parametrize("key", LESSONS)
def test_every_control_changes_the_picture_up_to_its_ends(open_app, key):
    app = open_app("learn", lesson=key)
    assert app.title[0].value == LESSONS[key].title
    # Sliders come last: at their ends statistics can coincide, as mean and median do at m = 2.
    moves = [(w.key, option) for w in app.segmented_control for option in CHOICES.get(w.key, ())]
    moves += [(w.key, end) for w in app.slider for end in (w.max, w.min)]
    moves += [(w.key, int(w.options[end])) for w in app.select_slider for end in (0, -1)]
    assert len(moves) >= 2
    for widget, value in moves:
        before = figures(app)
        app.session_state[widget] = value
        assert figures(app.run()) not in (before, [])


CHOICES = {
    "resampling-statistic": ["median", "max"],
    "overlay-statistic": ["max", "shorth"],
    "trade-off-statistic": ["max"],
    "repetition-statistic": ["shorth", "xi", "mean"],
    "repetition-level": [0.8],
    "growth-statistic": ["sum_minus_squares", "mean"],
}


@pytest.mark.parametrize(
    ("key", "widget", "value", "parameters"),
    [
        ("resampling", "resampling-m", 12, "n=40 statistic=mean m=12"),
        ("ordinary-bootstrap", "spike-m", 20, "n=1000 statistic=max m=20 replace=true"),
        ("rate", "overlay-beta", 0.45, "statistic=mean tau=0.45"),
        ("choosing-m", "trade-off-m", 100, "n=400 statistic=xi m=100 correction=false"),
        ("confidence", "repetition-level", 0.8, "data_seed=100 confidence_level=0.8"),
        ("inconsistency", "growth-n", 100, "n=100 statistic=first_value tau=estimate"),
    ],
)
def test_the_button_opens_the_lessons_setting(open_app, key, widget, value, parameters):
    app = open_app("learn", lesson=key)
    app.session_state[widget] = value
    press(app.run(), "Open in the analysis")
    opened = to_parameters(app.session_state["analysis"])
    assert set(parameters.split()) <= {f"{name}={text}" for name, text in opened.items()}
    assert app.title[0].value != LESSONS[key].title
    assert figures(app)


def test_draws_add_up_and_reset(open_app):
    app = open_app("learn", lesson="resampling")
    for label, count in [("Draw 1", 2), ("Draw 10", 12), ("Draw 1000", 1012), ("Reset", 1)]:
        press(app, label)
        assert f"Subsample {count:,} has" in text(app)


def test_the_count_runs_on_and_restarts_with_a_new_level(open_app):
    app = open_app("learn", lesson="confidence")
    press(app, "Draw 100")
    assert re.search(r"ordinary \d+ of 200 .*m-out-of-n \d+ of 200 ", text(app))
    app.session_state["repetition-level"] = 0.9
    assert " of 100 (" in text(app.run())


@pytest.mark.parametrize("key", ["ordinary-bootstrap", "choosing-m", "inconsistency"])
def test_new_data_are_new(open_app, key):
    app = open_app("learn", lesson=key)
    before = figures(app)
    press(app, "New data")
    assert figures(app) != before


def test_the_rate_plot_of_the_first_value_looks_flat(open_app):
    figure = json.loads(open_app("learn", lesson="inconsistency").get("plotly_chart")[1].proto.spec)
    low, high = (10**end for end in figure["layout"]["yaxis"]["range"])
    assert high / low > 4  # its spreads differ by a few percent


def test_a_wrong_link_opens_the_first_lesson_and_says_so(open_app):
    app = open_app("learn", lesson="![x](y)")
    assert app.title[0].value == LESSONS["resampling"].title
    assert "names no lesson" in app.warning[0].value


def test_in_a_browser_each_lesson_fits_the_screen_and_has_its_link(visitor):
    visitor.open("/learn?lesson=inconsistency")
    for key, lesson in LESSONS.items():
        visitor.click(lesson.name)
        assert visitor.page.url.endswith(f"/learn?lesson={key}")
        assert lesson.title in visitor.text()
        assert min(visitor.points_per_figure()) > 0
        boxes = visitor.page.get_by_test_id("stMain").get_by_test_id("stColumn").all()
        assert (
            max(b["y"] + b["height"] for b in (box.bounding_box() for box in boxes))
            < LAPTOP["height"]
        )
    with visitor.rerun() as page:
        page.go_back()
    assert LESSONS["confidence"].title in visitor.text()
