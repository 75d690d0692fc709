"""Tables of estimates: for each group, each output and each pair of groups."""

from moonboot_lib.groups.calls import analyze_each, compare, compare_each
from moonboot_lib.groups.results import Best, Comparison, GroupResults
from moonboot_lib.groups.table import selection_of, solve_table, split_for

__all__ = [
    "Best",
    "Comparison",
    "GroupResults",
    "analyze_each",
    "compare",
    "compare_each",
    "selection_of",
    "solve_table",
    "split_for",
]
