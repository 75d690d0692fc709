"""Several groups of one table: a result for each, and the comparison of two."""

from moonboot_lib.groups.comparison import Comparison, compare
from moonboot_lib.groups.each import GroupResults, analyze_each

__all__ = ["Comparison", "GroupResults", "analyze_each", "compare"]
