"""A class uses one server. `benchmarks/browser.py visitors` does the same with thirty."""

import pytest

from tests.app.crowd import crowd, task
from tests.app.heavy_upload import can_cap_memory, memory_cap, upload_during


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
