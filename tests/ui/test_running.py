"""The caches, the projection of time, and the start button."""

import itertools
import math
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from moonboot_lib import analyze
from moonboot_lib.ui import running
from moonboot_lib.ui.pace import CAP_VARIABLE, Pace
from moonboot_lib.ui.running import ResultCache
from tests.ui.pages import finished


def test_the_cache_counts_the_arrays_inside_a_result():
    result = analyze(np.arange(50.0), "mean", n_resamples=10_000)  # 80 kB of replicates
    cache = ResultCache(1_000_000)
    for key in range(100):
        cache.put(key, result)
    assert 1 <= sum(cache.get(key) is result for key in range(100)) <= 12
    assert cache.get(99) is result


def test_the_cache_counts_what_a_view_keeps_alive():
    cache = ResultCache(100_000)
    cache.put("view", np.zeros(100_000)[:1])
    assert cache.get("view") is None


def test_the_projection_leaves_out_the_wait_for_the_compiler():
    pace = Pace()
    reports = [("a", 0.0, 0.0), ("a", 0.1, 20.0), ("a", 0.2, 21.0), ("b", 0.5, 22.0)]
    assert [pace.seconds_left(*report) for report in reports] == [
        None,
        None,
        pytest.approx(8),
        None,
    ]


def _page():
    import streamlit as st

    from moonboot_lib.ui.running import compute

    parts = st.session_state.setdefault("parts", [])

    def work(execution):
        for part in range(101):
            parts.append(part)
            execution.report("Working", part / 100)
        return "done"

    st.text(compute("job", st.session_state["key"], work))


@pytest.fixture
def page_with_a_slow_clock(monkeypatch):
    clock = itertools.count(step=0.5)
    monkeypatch.setattr(running, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    app = AppTest.from_function(_page, default_timeout=60)
    app.session_state["key"] = object()
    return app


def test_long_work_waits_for_its_start_button(page_with_a_slow_clock):
    app = page_with_a_slow_clock.run()
    assert app.text[0].value == "None"
    assert "about **50 s**" in app.markdown[0].value
    assert len(app.run().session_state["parts"]) == 3, "it is timed once"
    assert finished(app.button[0].click().run()).text[0].value == "done"
    assert app.run().text[0].value == "done"
    assert len(app.session_state["parts"]) == 3 + 101, "it is remembered"


def test_a_start_holds_for_one_job_only(page_with_a_slow_clock):
    app = page_with_a_slow_clock.run()
    finished(app.button[0].click().run())
    app.session_state["key"] = object()
    assert app.run().text[0].value == "None"


def test_a_job_over_the_cap_has_no_start_button(page_with_a_slow_clock, monkeypatch):
    monkeypatch.setenv(CAP_VARIABLE, "30")
    app = page_with_a_slow_clock.run()
    assert "about **50 s**, and this server allows 30 s" in app.markdown[0].value
    assert [button.label for button in app.button] == ["Try again"]


def test_a_started_job_that_outlasts_the_cap_is_stopped(page_with_a_slow_clock, monkeypatch):
    monkeypatch.setenv(CAP_VARIABLE, "60")
    app = page_with_a_slow_clock.run()
    clock = itertools.count(step=2)  # the server has got busy
    monkeypatch.setattr(running, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    finished(app.button[0].click().run())
    assert app.text[0].value == "None"
    assert "or more**, and this server allows 60 s" in app.markdown[0].value
    assert len(app.session_state["parts"]) <= 3 + 31


def test_the_compiler_notice_comes_only_when_numba_compiles():
    import numba

    from moonboot_lib.ui.running import if_compiling

    notices, double = [], numba.njit(lambda x: 2 * x)
    for _ in range(2):
        with if_compiling(lambda: notices.append("compiling")):
            double(1)
    assert notices == ["compiling"]


def _page_with_two_jobs():
    import streamlit as st

    from moonboot_lib.ui.running import compute

    gate = st.session_state["gate"]

    def work(execution):
        for part in range(101):
            execution.report("Working", part / 100)
        return gate.wait(60)

    for name in "ab":
        st.text(compute(name, gate, work))


def test_a_second_job_does_not_cancel_the_first(page_with_a_slow_clock, monkeypatch):
    monkeypatch.setattr(running, "_SECONDS_UNWATCHED", math.inf)
    app = AppTest.from_function(_page_with_two_jobs, default_timeout=60)
    app.session_state["gate"] = gate = threading.Event()
    for name in "ab":
        app.run().button(key=f"start-{name}").click().run()
    assert [button.label for button in app.button] == ["Stop", "Stop"]
    gate.set()
    assert [text.value for text in finished(app).text] == ["True", "True"]
