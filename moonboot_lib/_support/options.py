"""One declaration of an option, from which its check, flag, link parameter and label all come."""

import csv
import io
import json
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Literal

from moonboot_lib._support.checks import Check
from moonboot_lib.errors import InputError

Reader = Callable[[str], Any]


@dataclass(frozen=True)
class Option:
    """A field, a flag and a link parameter, all of this name. All text is plain."""

    name: str
    kind: type
    """str, float, int, bool, tuple or dict."""
    default: Any
    check: Check
    label: str
    explanation: str
    step: float = 1
    """By how much a widget's buttons change it."""
    _: KW_ONLY
    topic: str = ""
    """Where the command's help lists it. Without one, it has no flag and is in no link."""
    metavar: str | tuple[str, ...] = "N"
    count: int | Literal["+", "?"] | None = None
    """How many words follow its flag, as argparse has it. A flag with "?" alone means True."""
    word: Reader | None = None
    """Reads one word of it, where `kind` does not say how."""
    in_words: Callable[[Any], str] | None = None

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def read_word(self, text: str) -> Any:
        return (self.word or _READERS[self.kind])(text)

    def read(self, text: str) -> Any:
        """The value that a link's text stands for. It has yet to pass `check`."""
        if not text:
            return None
        if self.kind is tuple:
            return tuple(map(self.read_word, next(csv.reader([text]))))
        return True if self.count == "?" and text == "true" else self.read_word(text)

    def write(self, value: Any) -> str:
        if self.kind is dict:
            return json.dumps({k: dict(v) for k, v in value}, separators=(",", ":"))
        if not isinstance(value, tuple):
            return _written(value)
        csv.writer(line := io.StringIO()).writerow(map(_written, value))
        return line.getvalue().removesuffix("\r\n")

    def phrase(self, value: Any) -> str:
        """Such as "seed 7", for a list of what differs from the defaults."""
        if self.in_words is not None:
            return self.in_words(value)
        label = self.label[0].lower() + self.label[1:]
        if isinstance(value, bool):
            return label
        return f"{label}: {' to '.join(map(str, value)) if isinstance(value, tuple) else value}"


def option(
    kind: type, default: Any, check: Check, label: str, explanation: str, **more: Any
) -> Any:
    """A dataclass field that declares an `Option` of its own name."""
    declared = Option("", kind, default, check, label, explanation, **more)
    return field(default=default, metadata={"option": declared})


def options_in(declaring: Any) -> dict[str, Option]:
    declared = ((each.name, each.metadata.get("option")) for each in fields(declaring))
    return {name: replace(found, name=name) for name, found in declared if found}


def check_fields(instance: object, options: dict[str, Option]) -> None:
    """Bring each field of a frozen dataclass to its usual form, or refuse it."""
    values = vars(instance)
    for name, declared in options.items():
        if values[name] is not declared.default:
            values[name] = declared.check(name, values[name])


def number_or_word(text: str) -> float | str:
    """The option's check knows which words are allowed, and says so.

    >>> number_or_word("1/4"), number_or_word("30"), number_or_word("bickel")
    (0.25, 30, 'bickel')
    """
    try:
        # Fraction would spell out an exponent such as 1e999999999 digit by digit.
        value = float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        return text
    return int(value) if value.is_integer() else value


def _reading(convert: Reader, expected: str) -> Reader:
    def read(text: str) -> Any:
        try:
            return convert(text)
        except (ValueError, KeyError, RecursionError):
            raise InputError(f"It must be {expected}, not {text!r:.60}.") from None

    return read


read_number = _reading(float, "a number")
_READERS: dict[type, Reader] = {
    str: str,
    float: read_number,
    int: _reading(int, "a whole number"),
    tuple: _reading(int, "whole numbers"),
    bool: _reading(lambda text: {"true": True, "false": False}[text.lower()], "true or false"),
    dict: _reading(json.loads, 'JSON, such as {"a": {"m": 30}}'),
}


def _written(value: object) -> str:
    return value if isinstance(value, str) else str(value).lower().removesuffix(".0")
