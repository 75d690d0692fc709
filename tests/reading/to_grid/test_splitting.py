"""Splitting by bytes gives the cells that Python's csv module wrote."""

import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from moonboot_lib.reading.to_grid.splitting import split_cells, split_lines

ROWS = st.lists(st.lists(st.text('a1é,;"\n ', max_size=4), min_size=1, max_size=4), min_size=1)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(ROWS, st.sampled_from(",;"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
def test_cells_and_line_numbers(rows, separator, quoting):
    file, lines = io.StringIO(), []
    for row in rows:
        lines.append(file.getvalue().count("\n") + 1)
        csv.writer(file, delimiter=separator, quoting=quoting, lineterminator="\n").writerow(row)
    grid = split_cells(split_lines(file.getvalue().encode()), separator)
    assert grid.lines[:-1].tolist() == lines
    assert [grid.texts(at) for at in range(len(rows))] == [list(map(str.strip, r)) for r in rows]
