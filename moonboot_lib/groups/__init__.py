"""Tables of estimates: for each group, each output and each pair of groups."""

from moonboot_lib.groups.calls import analyze_each, compare, compare_each
from moonboot_lib.groups.results import Best, Comparison, GroupResults
from moonboot_lib.groups.table import selection_of, solve_table, split_for
from moonboot_lib.settings import KINDS, Question  # noqa: F401 TEMPORARY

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


def solve_each(split, settings, execution):  # TEMPORARY
    return GroupResults.of(solve_table(split, settings, Question(by=split.by), execution))


def solve_comparison(split, groups, kind, settings, execution):  # TEMPORARY
    question = Question(by=split.by, compared=tuple(groups), kind=kind)
    return solve_table(split, settings, question, execution).headline
