"""The rules that choose m from the data. Settings, flags, pages and exports read this table."""

from moonboot_lib.methods.size_rules import bickel, goetze, politis, sherman
from moonboot_lib.methods.size_rules.rule import SizeRule, SizeSearch

__all__ = ["SIZE_RULES", "SizeRule", "SizeSearch"]

SIZE_RULES = {rule.name: rule for rule in (bickel.RULE, goetze.RULE, politis.RULE, sherman.RULE)}
