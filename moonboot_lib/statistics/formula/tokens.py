"""A formula's text as numbers, names and symbols."""

import re
from typing import NamedTuple

from moonboot_lib.errors import InputError

LONGEST_FORMULA = 500
LONGEST_MODEL = 2000
_QUOTED_CHARACTERS = 20
LOGICAL_WORDS = ("and", "or", "not")
_TAKEN = (*LOGICAL_WORDS, "x", "y", "n")
NO_ATTRIBUTES = " Write mean(x), not x.mean() or np.mean(x)."

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*(?:\.\w+)*)"
    r"|(?P<column>`(?:[^`]|``)*`)"
    r"""|(?P<label>"(?:[^"]|"")*"|'(?:[^']|'')*'|[“„][^“”]*[“”]|‘[^’]*’)"""
    r"|(?P<symbol>\*\*|[<>=!]=|[-+*/^<>(),\[\]−–×·÷≤≥≠])"
    r"|(?P<stray>\S)"
)
# What word processors and textbooks write instead.
_SPELLINGS = {
    **{"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "÷": "/"},
    **{"≤": "<=", "≥": ">=", "≠": "!="},
}
_HINTS = {
    "=": " To compare, write ==.",
    ".": NO_ATTRIBUTES,
    ";": " Separate arguments with a comma, and write decimals with a point.",
    "&": " Write and, as in x > 1 and x < 3.",
    "|": " Write or, as in x < 1 or x > 3. For an absolute value, write abs(x).",
    "!": " Write not, as in not x > 3.",
    "~": " Write not, as in not x > 3. For a model, write regression(y ~ a + b).",
    **dict.fromkeys("\"'`“‘", " It is never closed."),
    ":": ' Put a time in quotes, as in date >= "2024-01-31 12:00".',
    "%": " Write a share as a decimal, such as 0.9.",
}


class FormulaError(InputError):
    """A mistake in a formula or a filter.

    Parameters
    ----------
    problem : str
        What is wrong.
    formula : str
        The whole text.
    position : int
        The index in `formula` at which the mistake starts.

    Examples
    --------
    >>> import moonboot_lib as mb
    >>> try:
    ...     mb.analyze(range(50), "mean(x) / maen(x)")
    ... except mb.FormulaError as error:
    ...     print(error.position)
    10
    """

    def __init__(self, problem: str, formula: str, position: int) -> None:
        super().__init__(problem, formula, position)
        self.problem, self.formula, self.position = problem, formula, position

    def __str__(self) -> str:
        rest = self.formula[self.position : self.position + _QUOTED_CHARACTERS + 1]
        if not rest.strip():
            return f"At the end of the formula: {self.problem}"
        rest = rest if len(rest) <= _QUOTED_CHARACTERS else rest[:-1] + "…"
        return f"At character {self.position + 1} of the formula ({rest!r}): {self.problem}"


class Token(NamedTuple):
    kind: str
    text: str
    position: int


def tokenize(formula: str, *, model: bool = False) -> list[Token]:
    """The last token is always of the kind "end". In a `model`, ~ and = are symbols too."""
    if len(formula) > (longest := LONGEST_MODEL if model else LONGEST_FORMULA):
        problem = f"A formula may have {longest:,} characters; this has {len(formula):,}."
        raise FormulaError(problem, formula, longest)
    tokens = []
    for match in _TOKEN.finditer(formula):
        text = match[0]
        kind = "symbol" if model and text in ("~", "=") else str(match.lastgroup)
        if kind == "stray":
            problem = f"{text!r} cannot be used.{_HINTS.get(text, '')}"
            raise FormulaError(problem, formula, match.start())
        if kind in ("column", "label"):
            text = text[1:-1].replace(2 * text[0], text[0])
        elif text.lower() in LOGICAL_WORDS:
            kind, text = "symbol", text.lower()
        elif kind == "symbol":
            text = _SPELLINGS.get(text, text)
        tokens.append(Token(kind, text, match.start()))
    return [*tokens, Token("end", "", len(formula))]


def as_name(column: str) -> str:
    """A column's name as a formula needs it.

    >>> as_name("mass"), as_name("Mass (g)"), as_name("n")
    ('mass', '`Mass (g)`', '`n`')
    """
    is_plain = re.fullmatch(r"[^\W\d]\w*", column) and column.lower() not in _TAKEN
    return column if is_plain else "`" + column.replace("`", "``") + "`"


def as_label(label: str) -> str:
    return '"' + label.replace('"', '""') + '"'
