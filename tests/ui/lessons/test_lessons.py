import json
import re
from dataclasses import replace
from urllib.parse import parse_qsl

import pytest

import moonboot_lib as mb
from moonboot_lib.ui.lessons import LESSONS, choosing_m
from moonboot_lib.ui.lessons.controls import DATA_SETS, Choice, Draws, Slider
from moonboot_lib.ui.links import to_parameters
from tests.ui.pages import CODE_NAMES, everything_shown, interval_shown, text_of


@pytest.fixture
def few_draws(monkeypatch):
    """The lessons that count hits open on three data sets."""
    for key, lesson in LESSONS.items():
        controls = [replace(c, first=3) if isinstance(c, Draws) else c for c in lesson.controls]
        monkeypatch.setitem(LESSONS, key, replace(lesson, controls=tuple(controls)))


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception, app.exception[0].stack_trace


def figures(app):
    assert (list(app.exception), list(app.error)) == ([], [])
    return [json.loads(chart.proto.spec)["data"] for chart in app.get("plotly_chart")]


def address(app):
    return {name: "".join(value) for name, value in app.query_params.items()}


def test_the_links_are_stable():
    links = {key: [c.parameter for c in lesson.controls] for key, lesson in LESSONS.items()}
    assert links == {
        "resampling": ["draws", "m", "statistic"],
        "ordinary-bootstrap": ["m", "data"],
        "rate": ["beta", "statistic"],
        "interval": ["step", "statistic", "data"],
        "choosing-m": ["m", "statistic", "data"],
        "confidence": ["draws", "statistic", "level"],
        "dependent-rows": ["draws", "correlation"],
        "heavy-tails": ["alpha", "data"],
        "winners-curse": ["draws", "lead"],
        "inconsistency": ["statistic", "n", "data"],
    }


@pytest.mark.parametrize("key", LESSONS)
@pytest.mark.usefixtures("few_draws")
def test_every_control_changes_the_picture_and_the_link_restores_it(open_app, key):
    app, controls = open_app("learn", lesson=key), LESSONS[key].controls
    assert app.title[0].value == LESSONS[key].title
    # Sliders come last: at their ends statistics can coincide, as mean and median do at m = 2.
    moves = [(c, value) for c in controls if isinstance(c, Choice) for value in c.values[::-1]]
    moves += [(c, c.values[end]) for c in controls if isinstance(c, Slider) for end in (0, -1, 1)]
    for control, value in moves:
        widget, before = f"{key}-{control.parameter}", figures(app)
        if app.session_state[widget] != value:
            {each.key: each for each in (*app.segmented_control, *app.select_slider)}[
                widget
            ].set_value(value).run()
            assert figures(app) not in (before, [])
            assert not CODE_NAMES.search(everything_shown(app))
    for label in {"New data", "Next step", "Draw 1"} & {button.label for button in app.button}:
        before = figures(app)
        press(app, label)
        assert figures(app) != before
    assert len(address(app)) > 1
    assert figures(open_app("learn", **address(app))) == figures(app)


@pytest.mark.parametrize(
    ("link", "parameters"),
    [
        ("resampling&m=12", "n=40 statistic=mean m=12"),
        ("ordinary-bootstrap&m=20", "n=1000 statistic=max m=20 replace=true"),
        ("rate&beta=0.45", "statistic=mean tau=0.45"),
        ("interval&data=3", "data_seed=3 statistic=max m=20 interval=basic"),
        ("choosing-m&m=100", "n=400 statistic=xi m=100 correction=false"),
        ("confidence&level=0.8&draws=7", "data_seed=7 confidence_level=0.8"),
        ("dependent-rows&correlation=0.5&draws=2", "model=series(memory=0.5) time=true"),
        ("heavy-tails&data=2", "model=pareto(alpha=1.5) data_seed=2 m=100 interval=studentized"),
        ("winners-curse&draws=2&lead=1", "model=groups(lead=1) data_seed=2 by=group best=highest"),
        ("inconsistency&n=100", "n=100 statistic=first_value tau=estimate"),
    ],
)
def test_the_button_opens_the_lessons_setting(open_app, link, parameters):
    app = open_app("learn", **dict(parse_qsl(f"lesson={link}")))
    title = app.title[0].value
    press(app, "Open in the analysis")
    opened = to_parameters(app.session_state["analysis"])
    assert set(parameters.split()) <= {f"{name}={text}" for name, text in opened.items()}
    assert app.title[0].value != title
    if (key := link.partition("&")[0]) in list(LESSONS)[:6]:  # those on the method itself
        how = "with" if "replace" in opened else "without"
        assert f"**{how} replacement**" in LESSONS[key].idea
    assert figures(app)


@pytest.mark.usefixtures("few_draws")
def test_each_lesson_checks_its_question_and_leads_to_the_next(open_app):
    app = open_app("learn")
    for key, lesson in LESSONS.items():
        assert (app.title[0].value, address(app)) == (lesson.title, {"lesson": key})
        assert "Right." not in text_of(app)
        praised = [a for a, reply in lesson.answers.items() if "Right." in answered(app, a, reply)]
        assert praised == [lesson.right_answer]
        if key != "inconsistency":
            press(app, "Next lesson →")


def answered(app, answer, reply):
    app.radio[0].set_value(answer).run()
    assert reply in text_of(app)
    return text_of(app)


def test_the_steps_end_in_the_interval_of_the_analysis(open_app):
    app = open_app("learn", lesson="interval", data="2")
    for number in range(2, 6):
        press(app, "Next step")
        assert f"Step {number}:" in text_of(app)
    said, drawn = text_of(app), figures(app)[0][-1]
    press(app, "Open in the analysis")
    result = mb.analyze(
        mb.get_model("uniform(0, 100)").draw(180, 2),
        "max",
        m=20,
        tau=1,
        interval="basic",
        correction=False,
    )
    assert drawn["hovertemplate"].startswith("interval")
    assert drawn["x"] == list(result.confidence_interval)
    assert f"the interval {interval_shown(app)}" in said
    assert result.confidence_interval.high < 100
    assert "misses the true value" in said


@pytest.mark.parametrize(
    ("link", "sentence"),
    [
        ("rate&beta=0.45", "too small"),
        ("rate&beta=0.5", "close to the rate"),
        ("rate&beta=0.55", "too large"),
        ("rate&beta=1&statistic=max", "close to the rate"),
        ("rate&beta=0.35&statistic=shorth", "close to the rate"),
        ("interval", "None lies above it"),
        ("interval&statistic=mean", "on both sides"),
        ("interval&statistic=mean&step=scaling", "divide each error by 3."),
        ("choosing-m", "Closest to the truth is m = 24,"),
        ("dependent-rows&draws=1", "Neither interval holds"),
        ("inconsistency&n=100", "nearly flat"),
        ("inconsistency&statistic=mean", "The line falls"),
        ("inconsistency&statistic=sum_minus_squares", "The line rises"),
    ],
)
def test_the_caption_follows_the_picture(open_app, link, sentence):
    assert sentence in text_of(open_app("learn", **dict(parse_qsl(f"lesson={link}"))))


@pytest.mark.parametrize("statistic", ["xi", "max"])
def test_every_distance_under_the_rules_curves_is_the_height_of_a_mark(statistic):
    for data_set in DATA_SETS:
        _, (picture, _) = choosing_m.play(24, statistic, data_set)
        said, marks = picture.caption, picture.figure.data
        gaps, goetze, _ = choosing_m.curves(statistic, data_set)
        drawn = {f"{t.y[0]:.2f}" for t in marks if t.mode == "markers" and t.yaxis == "y2"}
        assert set(re.findall(r"0\.\d+", said)) <= drawn
        assert ("Götze's picks that very m" in said) == (goetze.m == min(gaps, key=gaps.get))


def test_draws_add_up_and_reset(open_app):
    app = open_app("learn", lesson="resampling")
    for label, count in [("Draw 1", 2), ("Draw 10", 12), ("Draw 1,000", 1012), ("Reset", 1)]:
        press(app, label)
        assert f"Subsample {count:,} has" in text_of(app)


def test_the_count_runs_on_and_restarts_with_a_new_level(open_app):
    app = open_app("learn", lesson="confidence")
    press(app, "Draw 100")
    assert re.search(r"ordinary \d+ of 200 .*m-out-of-n \d+ of 200 ", text_of(app))
    app.segmented_control("confidence-level").set_value(0.9).run()
    assert " of 100 (" in text_of(app)


def test_the_rate_plot_of_the_first_value_looks_flat(open_app):
    figure = json.loads(open_app("learn", lesson="inconsistency").get("plotly_chart")[1].proto.spec)
    low, high = (10**end for end in figure["layout"]["yaxis"]["range"])
    assert high / low > 4  # its spreads differ by a few percent


def test_a_wrong_link_opens_the_first_lesson_and_says_so(open_app):
    app = open_app("learn", lesson="![x](y)")
    assert app.title[0].value == LESSONS["resampling"].title
    assert "names no lesson" in app.warning[0].value


def test_a_link_keeps_its_good_parts_and_names_the_bad_one(open_app):
    app = open_app("learn", lesson="resampling", m="41", draws="5")
    assert "Subsample size m" in app.warning[0].value
    assert address(app) == {"lesson": "resampling", "draws": "5"}
    press(app, "Draw 1")
    assert not app.warning
