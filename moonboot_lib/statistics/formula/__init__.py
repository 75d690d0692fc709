"""Formulas such as "quantile(x, 0.9) / median(x)". They are parsed, and never run as Python."""

from moonboot_lib.statistics.formula.evaluation import Formula, from_formula
from moonboot_lib.statistics.formula.parser import RESERVED_NAMES, suggestion
from moonboot_lib.statistics.formula.tokens import FormulaError

FORMULA_HELP = (
    "Use the columns' names, in backticks if they hold spaces, or call the chosen columns x and y. "
    "n is the number of rows. There are the listed statistics, sum, abs, sqrt, log, exp, "
    "arithmetic, comparisons, and, or and not, as in max(x) - min(x), mean(`Mass (g)`) / "
    'mean(length) or share(sex == "male" and age > 30).'
)

__all__ = [
    "FORMULA_HELP",
    "RESERVED_NAMES",
    "Formula",
    "FormulaError",
    "from_formula",
    "suggestion",
]
