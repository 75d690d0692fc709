"""A model such as `regression(log(wage) ~ education + gender)`: its text, and its columns.

Each term goes through the parser of formulas. Nothing is run as Python.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from moonboot_lib._support import Floats
from moonboot_lib.errors import InputError
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.sampling.data import Mask
from moonboot_lib.selection.names import Binding, TableScope, names_in, not_among, require_column
from moonboot_lib.settings import Settings
from moonboot_lib.statistics.catalogue import CATALOGUE, frontier, regression
from moonboot_lib.statistics.formula.parser import parse_per_row
from moonboot_lib.statistics.formula.tokens import FormulaError, Token, as_label, as_name, tokenize
from moonboot_lib.statistics.formula.tree import Column, Node
from moonboot_lib.statistics.model import Model, ModelKind, Option, Side, Term
from moonboot_lib.warning import AnalysisWarning

_KINDS = (regression.LEAST_SQUARES, regression.QUANTILE, frontier.DEA, frontier.FDH)
MODELS: dict[str, ModelKind] = {kind.name: kind for kind in _KINDS}

_OPENING = re.compile(r"\s*(\w+)\s*(?:\(|$)")
_AS_LABELS = ("label", "factor")


class Written(NamedTuple):
    """A model as lists. A column stands by its bare name, and an expression as it was typed."""

    kind: ModelKind
    left: tuple[str, ...]
    right: tuple[str, ...]
    options: dict[str, float | str]


def kind_of(text: object) -> ModelKind | None:
    """The kind of model that a statistic's text opens with, if any."""
    opening = _OPENING.match(text) if isinstance(text, str) else None
    name = opening[1].lower() if opening else ""
    return None if name in CATALOGUE else MODELS.get(name)  # a user's function may have the name


def write_model(
    kind: str,
    left: Sequence[str],
    right: Sequence[str],
    options: Mapping[str, float | str] | None = None,
    columns: Collection[str] | None = None,
) -> str:
    """The text for these terms. One that is not among `columns`, if given, is an expression.

    >>> write_model("quantile_regression", ["Mass (g)"], ["sex", "length"], {"p": 0.9})
    'quantile_regression(`Mass (g)` ~ sex + length, 0.9)'
    """
    sides = (
        " + ".join(as_name(term) if columns is None or term in columns else term for term in side)
        for side in (left, right)
    )
    arguments = [" ~ ".join(sides)]
    for option in MODELS[kind].options:
        value = (options or {}).get(option.name, option.default)
        if not option.choices:
            arguments.append(f"{float(value):.15g}")
        elif value != option.default:
            arguments.append(f"{option.name}={as_label(str(value))}")
    return f"{kind}({', '.join(arguments)})"


def read_model(text: str) -> Written:
    """The reverse of `write_model`.

    >>> read_model("quantile_regression(log(wage) ~ `Years at school` + gender, 0.9)")[1:]
    (('log(wage)',), ('Years at school', 'gender'), {'p': 0.9})
    """
    kind, left, right, options = _split(text)
    return Written(kind, tuple(t.name for t in left), tuple(t.name for t in right), options)


def bind_model(text: str, scope: TableScope, settings: Settings) -> Binding:
    kind, left, right, options = _split(text)
    read = [_read(piece, kind.left, scope) for piece in left]
    read += [_read(piece, kind.right, scope) for piece in right]
    columns = np.array([each.values for each in read])
    names = tuple(each.name for each in read)
    in_use = check_defined(names, [each.tree for each in read], columns, scope, settings.where)
    terms = [
        Term(each.name, _keep_labels_in_use(each, column, in_use))
        for each, column in zip(read, columns, strict=True)
    ]
    for place, piece in enumerate([*left, *right]):
        if names[place] in names[:place]:
            raise piece.error(f"'{names[place]}' stands twice in the model. Leave one out.")
    _check_count(kind, terms[len(left) :])
    if kind.right.takes_labels:
        scope.warnings.extend(_products_alone(right, names))
    model = Model(text.strip(), tuple(terms[: len(left)]), tuple(terms[len(left) :]), options)
    return Binding(kind.build(model), names, columns)


def arguments_of(text: str) -> list[str] | None:
    """The text of each argument, if the whole text is one call."""
    arguments = _Piece.of(text).arguments()
    return None if arguments is None else [each.text for each in arguments]


def check_defined(
    names: Sequence[str],
    trees: Sequence[Node],
    columns: Floats,
    scope: TableScope,
    where: str | None,
) -> Mask:
    """Which rows are in use. A missing cell drops its row, but log(0) must not pass for one."""
    in_use = _passing(scope, where)
    for tree, column in zip(trees, columns, strict=True):
        cells = [column] if isinstance(tree, Column) else map(scope.values, names_in(tree))
        in_use &= ~np.any([np.isnan(each) for each in cells], axis=0)
    for name, column in zip(names, columns, strict=True):
        if (undefined := np.isnan(column) & in_use).any():
            raise InputError(
                f"{name} is undefined or infinite in {undefined.sum():,} of the rows (first in row "
                f"{scope.data.index[undefined.argmax()]}). Look for a division by zero, or a "
                "logarithm of a number that is not positive. Change it, or leave those rows out "
                "with a filter."
            )
    return in_use


# From the text to its pieces


class _Piece(NamedTuple):
    """A stretch of the text, with its tokens."""

    formula: str
    tokens: list[Token]
    start: int
    end: int

    @classmethod
    def of(cls, text: str) -> "_Piece":
        return cls(text, tokenize(text, model=True)[:-1], 0, len(text))

    @property
    def text(self) -> str:
        return self.formula[self.start : self.end].rstrip()

    @property
    def is_column(self) -> bool:
        return len(self.tokens) == 1 and self.tokens[0].kind in ("name", "column")

    @property
    def name(self) -> str:
        return self.tokens[0].text if self.is_column else self.text

    def error(self, problem: str) -> FormulaError:
        return FormulaError(problem, self.formula, self.start)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """A mistake in this piece is reported at its place in the whole text."""
        try:
            yield
        except FormulaError as error:
            raise FormulaError(error.problem, self.formula, self.start + error.position) from None
        except InputError as error:
            raise self.error(str(error)) from None

    def outside_brackets(self, symbol: str) -> Iterator[int]:
        depth = 0
        for place, token in enumerate(self.tokens):
            if token.kind == "symbol":
                depth += (token.text == "(") - (token.text == ")")
                if depth == 0 and token.text == symbol:
                    yield place

    def between(self, after: int, before: int) -> "_Piece":
        positions = [*(token.position for token in self.tokens), self.end]
        inner = self.tokens[after + 1 : before]
        return _Piece(self.formula, inner, positions[after + 1], positions[before])

    def split(self, symbol: str) -> list["_Piece"]:
        cuts = [-1, *self.outside_brackets(symbol), len(self.tokens)]
        return [self.between(after, before) for after, before in pairwise(cuts)]

    def arguments(self) -> list["_Piece"] | None:
        """Those of a call that fills the whole piece."""
        last = len(self.tokens) - 1
        is_call = last > 1 and self.tokens[1][:2] == ("symbol", "(")
        if is_call and next(self.outside_brackets(")"), None) == last:
            return self.between(1, last).split(",")
        return None


def _split(text: str) -> tuple[ModelKind, list[_Piece], list[_Piece], dict[str, float | str]]:
    if (kind := kind_of(text)) is None:
        raise FormulaError(f"A model starts with one of: {', '.join(MODELS)}.", text, 0)
    whole = _Piece.of(text)
    sides = f"{kind.left.label.lower()} ~ {kind.right.label.lower()}"
    example = write_model(kind.name, ["a"], ["b", "c"])
    usage = f"Write the {sides}, as in {example}."
    if (arguments := whole.arguments()) is None:
        raise whole.error(f"{usage} Close each bracket, and write nothing after the last one.")
    if len(halves := arguments[0].split("~")) != 2:
        raise arguments[0].error(usage)
    left, right = _terms(halves[0], kind, kind.left), _terms(halves[1], kind, kind.right)
    return kind, left, right, _options(arguments[1:], kind)


def _terms(half: _Piece, kind: ModelKind, side: Side) -> list[_Piece]:
    pieces = half.split("+")
    for piece in pieces:
        if not piece.tokens:
            raise piece.error(f"A column is missing among the {side.label.lower()}.")
        for place in piece.outside_brackets("-"):
            before = piece.tokens[place - 1]
            if place and (before.kind != "symbol" or before.text == ")"):
                raise piece.error(
                    "Terms are joined by +, and none can be taken away. For the difference of two "
                    "columns, use brackets: (a - b)."
                )
        if all(token.kind in ("number", "symbol") for token in piece.tokens):
            raise piece.error("A term must use a column. Leave this one out.")
    if len(pieces) > side.most:
        hint = " For a sum of columns, use brackets: (a + b)." * (side.most == 1)
        raise pieces[side.most].error(_too_many(kind, side, len(pieces)) + hint)
    return pieces


def _too_many(kind: ModelKind, side: Side, count: int) -> str:
    most = "one" if side.most == 1 else f"at most {side.most}"
    return f"{kind.name} takes {most} {side.label.lower()}, but this has {count:,}."


def _options(pieces: list[_Piece], kind: ModelKind) -> dict[str, float | str]:
    known = {option.name: option for option in kind.options}
    given: dict[str, float | str] = {}
    for place, piece in enumerate(pieces):
        *named, value = piece.split("=")
        name = named[0].name.lower() if named else next(iter(list(known)[place:]), "")
        if name not in known or len(named) > 1:
            offered = f"only these options: {', '.join(known)}" if known else "no options"
            raise piece.error(f"{kind.name} takes {offered}. Join terms with +, not with commas.")
        if name in given:
            raise piece.error(f"{name} is given twice.")
        given[name] = _option_value(value, known[name])
    return {name: given.get(name, option.default) for name, option in known.items()}


def _option_value(piece: _Piece, option: Option) -> float | str:
    token = piece.tokens[0] if len(piece.tokens) == 1 else Token("", "", 0)
    if option.choices:
        if (word := token.text.strip().lower()) in option.choices:
            return word
        raise piece.error(f"{option.name} must be {' or '.join(map(as_label, option.choices))}.")
    if token.kind == "number" and 0 < float(token.text) < 1:
        return float(token.text)
    raise piece.error(f"The {option.label.lower()} must be a number between 0 and 1, such as 0.9.")


# From the pieces to the table's values


class _Read(NamedTuple):
    name: str
    tree: Node
    values: Floats
    labels: Sequence[str] | None = None
    baseline: str | None = None


def _read(piece: _Piece, side: Side, scope: TableScope) -> _Read:
    arguments = piece.arguments()
    if side.takes_labels and arguments and piece.tokens[0].text.lower() in _AS_LABELS:
        named, *rest = arguments
        if not named.is_column or len(rest) > 1 or any(len(each.tokens) != 1 for each in rest):
            raise piece.error(
                'Write label(region), or label(region, "south") to pick the baseline.'
            )
        with named.blamed():
            name = scope.term(require_column(scope.data, named.name))
        return _read_labels(name, scope, baseline=rest[0].tokens[0].text if rest else None)
    with piece.blamed():
        tree = parse_per_row(piece.text, scope)
        if not (piece.is_column and (column := scope.column_of(tree))):
            return _Read(piece.text, tree, scope.evaluate(tree))
        if not (side.takes_labels and column.is_a_factor):
            return _Read(column.name, tree, scope.evaluate(tree))
        if column.holds_dates:
            raise InputError(
                f"Column '{column.name}' holds dates. For a trend, use a column of numbers such as "
                f"the year; for a term for each date, write label({piece.text})."
            )
        return _read_labels(column.name, scope, baseline=None)


def _read_labels(name: str, scope: TableScope, baseline: str | None) -> _Read:
    codes, distinct = pd.factorize(scope.labels(name), sort=True)
    labels = [label_text(each) for each in distinct.tolist()]
    return _Read(name, Column((), -1, name), np.where(codes < 0, np.nan, codes), labels, baseline)


def _passing(scope: TableScope, where: str | None) -> Mask:
    """The rows that the filter keeps. A mistake in it is reported where it is applied."""
    if where is not None:
        own = TableScope(scope.data)
        own.letters = scope.letters
        with suppress(InputError):
            return np.asarray(own.evaluate(parse_per_row(where, own)) == 1)
    return np.ones(scope.data.n, dtype=bool)


def _keep_labels_in_use(read: _Read, column: Floats, in_use: Mask) -> tuple[str, ...]:
    """The labels of the rows in use, the baseline first. `column` is numbered anew, in place."""
    if read.labels is None:
        return ()
    codes = [int(code) for code in np.unique(column[in_use])] or [0]
    labels = read.labels or [""]
    if read.baseline is not None and in_use.any():
        found = [labels[code] for code in codes]
        if read.baseline not in found:
            raise InputError(not_among("label", read.baseline, found))
        codes.insert(0, codes.pop(found.index(read.baseline)))
    places = np.zeros(len(labels))
    places[codes] = range(len(codes))
    known = ~np.isnan(column)
    column[known] = places[column[known].astype(np.intp)]
    return tuple(labels[code] for code in codes)


def _products_alone(pieces: list[_Piece], names: Sequence[str]) -> Iterator[AnalysisWarning]:
    """R and its followers read a * b as three terms."""
    known = {name.lower() for name in names}
    for piece in pieces:
        factors = piece.split("*")
        absent = [each.text for each in factors if each.name.lower() not in known]
        if absent and len(factors) > 1 and all(factor.is_column for factor in factors):
            message = (
                f"{piece.text} is one term, the product of the columns. For an interaction as R "
                f"reads it, also add {' + '.join(absent)}."
            )
            yield AnalysisWarning("product_alone", message, severity="note")


def _check_count(kind: ModelKind, terms: list[Term]) -> None:
    if (count := sum(max(len(term.labels) - 1, 1) for term in terms)) > kind.right.most:
        longest = max(terms, key=lambda term: len(term.labels))
        raise InputError(
            f"{_too_many(kind, kind.right, count)} Each label but the first counts as one, and "
            f"'{longest.name}' has {len(longest.labels):,} labels. Merge some, or leave it out."
        )
