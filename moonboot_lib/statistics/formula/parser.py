"""From a formula's text to its tree, by recursive descent."""

import difflib
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.statistics.catalogue import ALIASES, CATALOGUE, with_parameter
from moonboot_lib.statistics.catalogue.summaries import SUM
from moonboot_lib.statistics.formula.tokens import (
    NO_ATTRIBUTES,
    FormulaError,
    Token,
    as_label,
    as_name,
    tokenize,
)
from moonboot_lib.statistics.formula.tree import (
    ARITHMETIC,
    COMPARISONS,
    FUNCTIONS,
    LOGIC,
    Column,
    Label,
    Node,
    Number,
    Operation,
    RowCount,
    Summary,
    any_of,
    calculate,
)
from moonboot_lib.statistics.statistic import Role

DEEPEST_NESTING = 30
LARGEST_EXPONENT = 100
LETTERS = {"x": Column((), 0, letter="x"), "y": Column((), 1, letter="y"), "n": RowCount(())}
RESERVED_NAMES = frozenset({*LETTERS, *FUNCTIONS, SUM.name})

_TOO_DEEP = f"The formula is nested or chained more than {DEEPEST_NESTING} levels deep."
_STRAY_LABEL = (
    'Text in quotes is a label to compare a column with, as in sex == "male". A column\'s name '
    "goes in backticks: `Mass (g)`."
)
_NO_LISTS = "There are no indexes. A list stands only after in, as in age in (40, 50)."


class Scope:
    """What the names mean: without a table, x, y and n. A mistake is an `InputError`."""

    names: tuple[str, ...] = ()
    """What to suggest for a misspelt name."""
    listing = "The columns are x and y."

    def lookup(self, name: str, *, in_backticks: bool) -> Node | None:
        return None if in_backticks else LETTERS.get(name.lower())

    def holds_labels(self, node: Node) -> bool:
        return False

    def compare(self, left: Node, symbol: str, right: Node) -> Node | None:
        """A comparison of labels or dates. None for one of numbers."""
        if isinstance(left, Label) or isinstance(right, Label):
            raise InputError("These data have no column of labels to compare.")
        return None

    def in_role(self, node: Node, kind: str) -> Node:
        """A column as a role of this kind needs it: labels as yes or no, dates as a time."""
        return node


def parse(formula: str, scope: Scope | None = None) -> Node:
    """The tree of a formula that gives one number per sample."""
    node, start = _Parser(formula, scope or Scope()).whole()
    if node.per_row:
        problem = (
            "This gives one value per row, but a statistic is one number. Summarise the rows, as "
            "in mean(x) or mean(x > 3)."
        )
        raise FormulaError(problem, formula, start)
    if not node.has(Column):
        raise FormulaError("The formula must use the data, as mean(x) does.", formula, start)
    return node


def parse_per_row(formula: str, scope: Scope) -> Node:
    """The tree of a filter, or of anything else that each row has a value of by itself."""
    node, start = _Parser(formula, scope).whole()
    if not node.per_row or node.has(Summary, RowCount):
        problem = (
            "This must speak of each row by itself, as mass > 3000 does. A limit that comes from "
            "the data, such as their mean, belongs inside the statistic, where its own uncertainty "
            "is counted."
        )
        raise FormulaError(problem, formula, start)
    return node


class _Parser:
    """From loosest to tightest: or, and, not, comparison, + −, × ÷, sign, power."""

    def __init__(self, formula: str, scope: Scope) -> None:
        self._formula, self._scope = formula, scope
        self._tokens = tokenize(formula)[::-1]
        self._nesting = 0

    def whole(self) -> tuple[Node, int]:
        """The tree, and where its text starts."""
        start, node = self._next.position, self._expression()
        if self._next.kind != "end":
            raise self._unexpected()
        return node, start

    @property
    def _next(self) -> Token:
        return self._tokens[-1]

    def _is_at(self, *symbols: str) -> bool:
        return self._next.kind == "symbol" and self._next.text in symbols

    def _take(self, *symbols: str) -> Token | None:
        return self._tokens.pop() if self._is_at(*symbols) else None

    def _error(self, problem: str, token: Token) -> FormulaError:
        return FormulaError(problem, self._formula, token.position)

    def _unexpected(self) -> FormulaError:
        problems = {
            ")": "This bracket was never opened.",
            "[": _NO_LISTS,
            ",": "A comma only separates a function's arguments. Write decimals with a point.",
        }
        missing = "An operator such as + or * is missing before this."
        if self._next.kind == "number" and self._next.text.startswith("."):
            missing += ' Write a date in quotes, as "2024-01-31".'
        if self._scope.names:
            missing += " A column's name with spaces or brackets goes in backticks: `Mass (g)`."
        return self._error(problems.get(self._next.text, missing), self._next)

    def _expression(self) -> Node:
        node = self._conjunction()
        while word := self._take("or"):
            node = self._logic(word, node, self._conjunction())
        return node

    def _conjunction(self) -> Node:
        node = self._negation()
        while word := self._take("and"):
            node = self._logic(word, node, self._negation())
        return node

    def _negation(self) -> Node:
        words = list(iter(lambda: self._take("not"), None))
        node = self._comparison()
        for word in words:
            node = self._logic(word, node)
        return node

    def _logic(self, word: Token, *conditions: Node) -> Node:
        has_a_number = any(isinstance(node, Number) and not node.is_truth for node in conditions)
        if has_a_number and any(node.per_row for node in conditions):
            raise self._error(
                f"Each side of {word.text} must be a whole condition, and a number is none. Write "
                "age in (40, 50) for either of two values, and age > 40 and age < 50 for a range.",
                word,
            )
        answers = (self._scope.in_role(node, "yes_no") for node in conditions)
        return self._operation(LOGIC[word.text], word, *answers)

    def _comparison(self) -> Node:
        first, node = self._next, self._side()
        if sign := self._take(*COMPARISONS):
            node = self._compared(node, sign)
        elif self._is_at_a_list():
            node = self._among(node)
        if sign := self._take(*COMPARISONS):
            raise self._error("Comparisons cannot be chained. Write 1 < x and x < 3.", sign)
        if isinstance(node, Label):
            after_or = self._formula[: first.position].rstrip().lower().endswith(" or")
            either = 'For either of two labels, write site in ("A", "B").'
            raise self._error(either if after_or else _STRAY_LABEL, first)
        return node

    def _side(self) -> Node:
        start, node = self._next.position, self._factors()
        while sign := self._take("+", "-"):
            node = self._operation(ARITHMETIC[sign.text], sign, node, self._factors())
        if isinstance(node, Number):
            return replace(node, written=self._formula[start : self._next.position].strip())
        return node

    def _compared(self, left: Node, sign: Token) -> Node:
        start = self._next
        try:
            right = self._side()
        except FormulaError as error:
            is_a_name = start.kind == "name" and error.position == start.position
            if is_a_name and self._scope.holds_labels(left):
                problem = f"If this is a label, put it in quotes: {as_label(start.text)}."
                raise self._error(f"{problem} {error.problem}", start) from None
            raise
        with self._blaming(start):
            found = self._scope.compare(left, sign.text, right)
        return found or self._operation(COMPARISONS[sign.text], sign, left, right)

    def _is_at_a_list(self) -> bool:
        """The word is not reserved, as a column may be called "in"."""
        word = self._tokens[-2] if self._is_at("not") else self._next
        return word.kind == "name" and word.text.lower() == "in"

    def _among(self, left: Node) -> Node:
        negation, word = self._take("not"), self._tokens.pop()
        if not (bracket := self._take("(", "[")):
            raise self._error('Put the values in brackets, as in site in ("A", "B").', word)
        equals = word._replace(text="==")
        matches = [self._compared(left, equals)]
        while self._take(",") and not self._is_at(")", "]"):
            matches.append(self._compared(left, equals))
        self._close(bracket)
        node = self._operation(any_of, word, *matches)
        return self._logic(negation, node) if negation else node

    @contextmanager
    def _blaming(self, token: Token) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self._error(str(error), token) from None

    def _factors(self) -> Node:
        node = self._signed()
        while sign := self._take("*", "/"):
            node = self._operation(ARITHMETIC[sign.text], sign, node, self._signed())
        return node

    def _signed(self) -> Node:
        self._nesting += 1  # every recursion passes through here
        if self._nesting > DEEPEST_NESTING:
            raise self._error(_TOO_DEEP, self._next)
        sign = self._take("+", "-")
        node = self._signed() if sign else self._power()
        self._nesting -= 1
        return self._operation(np.negative, sign, node) if sign and sign.text == "-" else node

    def _power(self) -> Node:
        base = self._atom()
        if not (sign := self._take("^")):
            return base
        start = self._next
        exponent = self._signed()
        if isinstance(exponent, Number) and abs(exponent.value) > LARGEST_EXPONENT:
            raise self._error(f"An exponent may be at most {LARGEST_EXPONENT} in size.", start)
        return self._operation(np.power, sign, base, exponent)

    def _atom(self) -> Node:
        if bracket := self._take("("):
            node = self._expression()
            self._close(bracket)
            return node
        if self._is_at("["):
            raise self._error(_NO_LISTS, self._next)
        if self._next.kind in ("symbol", "end"):
            raise self._error("A number, a name or an opening bracket is missing.", self._next)
        token = self._tokens.pop()
        if token.kind == "number":
            return self._number(float(token.text), token)
        if token.kind == "label":
            return Label((), token.text)
        if token.kind == "name" and self._is_at("(") and token.text.lower() not in LETTERS:
            return self._call(token)
        return self._name(token)

    def _close(self, bracket: Token) -> None:
        if self._next.kind == "end":
            raise self._error("This bracket is never closed.", bracket)
        if not self._take(")" if bracket.text == "(" else "]"):
            raise self._unexpected()

    def _number(self, value: float, token: Token) -> Number:
        if not math.isfinite(value):
            raise self._error("This number is undefined or too large.", token)
        return Number((), value)

    def _operation(self, function: Callable[..., Floats], token: Token, *arguments: Node) -> Node:
        if any(isinstance(argument, Label) for argument in arguments):
            raise self._error(_STRAY_LABEL, token)
        node = Operation(arguments, function)
        if node.depth > DEEPEST_NESTING:
            raise self._error(_TOO_DEEP, token)
        if all(isinstance(argument, Number) for argument in arguments):
            is_truth = function in (*COMPARISONS.values(), *LOGIC.values(), any_of)
            number = self._number(float(calculate(node, lambda _: None)), token)
            return replace(number, is_truth=is_truth)
        return node

    def _name(self, token: Token) -> Node:
        with self._blaming(token):
            node = self._scope.lookup(token.text, in_backticks=token.kind == "column")
        if node is not None:
            return node
        if (name := ALIASES.get(token.text.lower(), token.text.lower())) in _functions():
            raise self._error(f"{name} needs brackets: {_usage(name)}.", token)
        known = [as_name(name) for name in self._scope.names] or _functions()
        raise self._unknown("name", token, known, self._scope.listing)

    def _unknown(self, kind: str, token: Token, known: list[str], listing: str) -> FormulaError:
        hint = suggestion(token.text, known)
        if token.kind == "name" and "." in token.text and (kind == "function" or not hint):
            dot = token._replace(position=token.position + token.text.index("."))
            return self._error(f"'.' cannot be used.{NO_ATTRIBUTES}", dot)
        return self._error(f"Unknown {kind} {token.text!r:.40}.{hint} {listing}", token)

    def _call(self, token: Token) -> Node:
        name, known = ALIASES.get(token.text.lower(), token.text.lower()), _functions()
        if name not in known:
            for column in self._scope.names:
                if self._formula.startswith(column, token.position) and "(" in column:
                    raise self._error(f"Put this name in backticks: {as_name(column)}.", token)
            raise self._unknown("function", token, known, f"Choose from: {', '.join(known)}.")
        bracket = self._tokens.pop()
        arguments = [self._expression()]
        while self._take(","):
            arguments.append(self._expression())
        self._close(bracket)
        if name in FUNCTIONS and len(arguments) == 1:
            return self._operation(FUNCTIONS[name], token, *arguments)
        return self._summary(name, token, arguments)

    def _summary(self, name: str, token: Token, arguments: list[Node]) -> Node:
        statistic = CATALOGUE.get(name, SUM)
        misuse = self._error(f"Write it like this: {_usage(name)}.", token)
        if statistic.parameter is not None:
            if not isinstance(parameter := arguments.pop(), Number):
                raise misuse
            with self._blaming(token):
                statistic = with_parameter(name, parameter.value)
        # A user's function may leave out the column for its parameter `weights`.
        spare = statistic.is_python and Role("weights") in statistic.roles
        if statistic.columns not in (None, len(arguments), len(arguments) + spare):
            raise misuse
        if not all(argument.per_row for argument in arguments):
            problem = f"{name} needs a value for each row, as in {_usage(name)}, not one number."
            raise self._error(problem, token)
        with self._blaming(token):
            for place, role in enumerate(statistic.roles[: len(arguments)]):
                arguments[place] = self._scope.in_role(arguments[place], role.kind)
        return Summary(tuple(arguments), statistic)


def _functions() -> list[str]:
    return [*CATALOGUE, SUM.name, *FUNCTIONS]


def _usage(name: str) -> str:
    statistic = CATALOGUE.get(name, SUM)
    if statistic.parameter is not None:
        return statistic.expression
    if statistic.is_python and statistic.roles:
        return f"{name}({', '.join(role.label for role in statistic.roles)})"
    return f"{name}(x, y)" if statistic.columns == 2 else f"{name}(x)"


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {each.lower().strip(): each for each in known}
    close = difflib.get_close_matches(name[:200].lower().strip(), by_lower_case, 1, cutoff)
    return by_lower_case[close[0]] if close else None


def suggestion(name: str, known: list[str]) -> str:
    close = closest(name, known)
    return f" Did you mean {close}?" if close else ""
