"""The settings with which a user overrules what the reader detects."""

import codecs
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeAlias

from moonboot_lib.errors import InputError
from moonboot_lib.reading.remarks import quote

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}

MissingCodes: TypeAlias = str | float | Iterable[str | float] | None
ColumnNames: TypeAlias = str | Iterable[str] | None


@dataclass(frozen=True)
class Overrides:
    """Checked settings, as `read_table` describes them; None means detect."""

    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    missing: tuple[str, ...] = ()
    text: tuple[str, ...] = ()


def check_overrides(**given: object) -> Overrides:
    return Overrides(**{name: _CHECKS[name](v) for name, v in given.items() if v is not None})


def _separator(given: object) -> str:
    separator = {**SEPARATORS, "\\t": "\t"}.get(str(given).lower(), str(given))
    usable = separator == "\t" or separator.isprintable()
    if len(separator) != 1 or not usable or separator.isdigit() or separator == '"':
        raise InputError(
            f"{quote(separator)} cannot be the separator. Give one character that is not a digit "
            f"or a double quote, or one of: {', '.join(SEPARATORS)}."
        )
    return separator


def _decimal(given: object) -> str:
    mark = DECIMAL_MARKS.get(str(given).lower(), str(given))
    if mark not in DECIMAL_MARKS.values():
        raise InputError(f"The decimal mark must be “.” or “,”, not {quote(mark)}.")
    return mark


def _encoding(given: object) -> str:
    try:
        "a".encode(str(given))  # Unlike a look-up, this refuses codecs such as "zip".
    except (LookupError, ValueError):
        raise InputError(
            f"{quote(str(given))} is not a known encoding. Usual ones are utf-8, utf-16 and cp1252."
        ) from None
    return codecs.lookup(str(given)).name


def _header(given: int) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or given < 0:
        raise InputError(
            "The header must be the number of the line that holds the column names, counted "
            f"from 1, or 0 if there are none; got {quote(str(given))}."
        )
    return int(given)


def _missing(given: object) -> tuple[str, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    codes = list(given) if several else [given]  # type: ignore[call-overload]
    for code in codes:
        if isinstance(code, bool) or not isinstance(code, str | Real):
            raise InputError(
                f"A missing code must be a number or a text, such as -99; got {quote(repr(code))}."
            )
    texts = (str(code).encode(errors="replace").decode().strip() for code in codes)
    return tuple(dict.fromkeys(filter(None, texts)))


def _names(given: object) -> tuple[str, ...]:
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"Give the columns to keep as text by name; got {quote(repr(given))}.")
    return tuple(dict.fromkeys(" ".join(str(name).split()) for name in names))


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "separator": _separator,
    "decimal": _decimal,
    "encoding": _encoding,
    "header": _header,
    "missing": _missing,
    "text": _names,
}
