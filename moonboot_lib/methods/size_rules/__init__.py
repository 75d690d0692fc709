"""The rules that choose m from the data. Settings, flags, pages and exports read this table."""

from moonboot_lib._support.options import Option
from moonboot_lib.methods.size_rules import bickel, goetze, politis, sherman
from moonboot_lib.methods.size_rules.entry import SizeRule
from moonboot_lib.methods.size_rules.search import SizeSearch

__all__ = ["RULE_OPTIONS", "SIZE_RULES", "Option", "SizeRule", "SizeSearch"]

_ENTRIES = (bickel.RULE, goetze.RULE, politis.RULE, sherman.RULE)

SIZE_RULES = {rule.name: rule for rule in _ENTRIES}
RULE_OPTIONS = tuple(option for rule in _ENTRIES for option in rule.options)
