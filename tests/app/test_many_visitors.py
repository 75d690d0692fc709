"""A class uses one server. `benchmarks/browser.py visitors` does the same with thirty."""

import pytest

from moonboot_lib.ui.navigation import PAGES
from tests.app.crowd import crowd, task
from tests.app.heavy_upload import can_cap_memory, memory_cap, upload_during
from tests.browsing import serve


@pytest.mark.skipif(not can_cap_memory(), reason="needs a cap on the server's memory")
def test_each_gets_their_own_answer_while_one_uploads_a_swelling_file(server, visitor):
    queries, intervals = zip(*(task(number, n=1000) for number in range(10)), strict=True)
    assert len(set(intervals)) == 10
    with memory_cap(server.pid), crowd(server.url, 10) as visit:
        during, is_right = upload_during(visitor, lambda: visit("", queries), seed=1)
        afterwards = visit("", queries[::-1])[::-1]  # the sessions have outlived it
    assert is_right, visitor.text()
    for texts in (during, afterwards):
        found = [[each for each in intervals if each in text] for text in texts]
        assert found == [[own] for own in intervals]


def test_the_first_visitors_of_a_cold_server_may_come_at_once_and_straight_to_any_page():
    pages = ["" if name == "home" else name for name in PAGES]
    with serve() as server, crowd(server.url, len(pages)) as visit:
        texts = visit(pages, ["example=newcomb_light&n_resamples=100&n_outer=10"] * len(pages))
    for (name, info), text in zip(PAGES.items(), texts, strict=True):
        assert (info.question if name != "learn" else "subsample") in text
        assert ("Newcomb" in text) == info.is_analysis  # app.py draws the sidebar
