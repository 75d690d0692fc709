"""The estimate of a whole job. Its clock counts the rows that the statistic has seen."""

import math
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

import moonboot_lib as mb
from moonboot_lib.analysis import solve
from moonboot_lib.problem import prepare
from moonboot_lib.sampling.execution import Execution
from moonboot_lib.statistics import get_statistic
from moonboot_lib.ui import pace, running
from moonboot_lib.ui.pace import CAP_VARIABLE, duration
from tests.ui.pages import finished

DATA = mb.get_model("normal").draw(2000, 1)


@pytest.fixture
def job(monkeypatch):
    """`job(**settings)` is work for `compute`; `job.now` is the time."""

    def mean(x):
        make.now += len(x) * make.seconds_a_row
        return x.sum() / len(x)

    def make(**options):
        settings = mb.Settings(get_statistic(mean), **{"n_resamples": 1000, **options})
        return lambda execution: solve(prepare(DATA, settings, execution))

    make.now, make.seconds_a_row = 0.0, 1e-5
    for module in (pace, running):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: make.now))
    return make


def plan_of(work, cache=None):
    return pace.rehearse(work, cache or mb.ReplicateCache(), lambda *_: None)


@pytest.mark.parametrize(
    ("options", "chooses_m"),
    [
        ({}, False),
        ({"m": 1999}, False),
        ({"m": "bickel"}, True),
        ({"m": "sherman", "n_outer": 10}, True),
    ],
    ids=["default", "a large m", "bickel", "sherman"],
)
def test_the_plan_is_the_whole_job(job, options, chooses_m):
    plan, rehearsed = plan_of(job(**options)), job.now
    job(**options)(Execution(cache=mb.ReplicateCache()))
    assert plan.is_whole
    # Stand-ins may choose another m, and so another size for the last table.
    assert plan.seconds == pytest.approx(job.now - rehearsed, rel=0.1 if chooses_m else 1e-9)
    assert rehearsed < plan.seconds / 3


def test_a_rehearsal_reads_the_cache_but_leaves_nothing_in_it(job):
    cache, work = mb.ReplicateCache(), job()
    assert plan_of(work, cache).seconds > 1
    assert cache.n_bytes == 0
    work(Execution(cache=cache))
    assert plan_of(work, cache).seconds == pytest.approx(0, abs=0.1)


def test_a_rehearsal_that_takes_too_long_gives_a_lower_bound(job):
    job.seconds_a_row = 2e-4
    plan, rehearsed = plan_of(job(m=1999)), job.now
    job(m=1999)(Execution())
    assert not plan.is_whole
    assert rehearsed < plan.seconds < job.now - rehearsed


def _page():
    import streamlit as st

    from moonboot_lib.ui.running import compute

    result = compute("job", st.session_state["work"], st.session_state["work"])
    st.text(result and result.confidence_interval)


@pytest.fixture
def page(job, monkeypatch):
    monkeypatch.setattr(running, "_SECONDS_UNWATCHED", math.inf)
    job.seconds_a_row = 5e-5  # the resampling alone takes 200 s
    app = AppTest.from_function(_page, default_timeout=60)
    app.session_state["work"] = job(m=1999, n_resamples=2000)
    return app


def test_the_page_tells_the_whole_and_then_gives_the_real_result(page, job):
    expected = page.session_state["work"](Execution()).confidence_interval
    whole = duration(job.now)
    assert f"about **{whole}**" in page.run().markdown[0].value
    assert finished(page.button[0].click().run()).text[0].value == str(expected)


def test_the_cap_is_on_the_whole(page, monkeypatch):
    monkeypatch.setenv(CAP_VARIABLE, "120")
    assert "about **4 min**, and this server allows 2 min" in page.run().markdown[0].value
    assert [button.label for button in page.button] == ["Try again"]
