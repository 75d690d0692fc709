"""The rules that choose m from the data. Settings, flags, pages and exports read this table."""

from moonboot_lib._support.options import Option
from moonboot_lib.methods.size_rules import bickel, goetze, politis, sherman
from moonboot_lib.methods.size_rules.rule import SizeRule, SizeSearch

__all__ = ["RULE_OPTIONS", "SIZE_RULES", "Option", "SizeRule", "SizeSearch"]

RULE_OPTIONS: tuple[Option, ...] = ()
SIZE_RULES = {rule.name: rule for rule in (bickel.RULE, goetze.RULE, politis.RULE, sherman.RULE)}
