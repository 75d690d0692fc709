"""The settings with which a user overrules what the reader detects."""

import codecs
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TypeAlias

from moonboot_lib.errors import InputError
from moonboot_lib.reading.wording import quote

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}

MissingCodes: TypeAlias = str | float | Iterable[str | float] | None
ColumnNames: TypeAlias = str | Iterable[str] | None


@dataclass(frozen=True, kw_only=True)
class Overrides:
    """Checked settings; None means detect."""

    separator: str | None
    decimal: str | None
    encoding: str | None
    header: int | None
    missing: tuple[str, ...] = ()
    text: tuple[str, ...] = ()
    """The columns to keep as they are written."""
    catalog: bytes | None = None
    """The file of formats that lay beside a SAS data set, which has no value labels of its own."""


def check_overrides(
    *,
    separator: str | None,
    decimal: str | None,
    encoding: str | None,
    header: int | None,
    missing: MissingCodes = None,
    text: ColumnNames = None,
) -> Overrides:
    return Overrides(
        separator=None if separator is None else _separator(str(separator)),
        decimal=None if decimal is None else _decimal(str(decimal)),
        encoding=None if encoding is None else _encoding(str(encoding)),
        header=None if header is None else _header(header),
        missing=() if missing is None else _missing(missing),
        text=() if text is None else _names(text),
    )


def _separator(given: str) -> str:
    separator = {**SEPARATORS, "\\t": "\t"}.get(given.lower(), given)
    usable = separator == "\t" or separator.isprintable()
    if len(separator) != 1 or not usable or separator.isdigit() or separator == '"':
        raise InputError(
            f"{quote(given)} cannot be the separator. Give one character that is not a digit "
            f"or a double quote, or one of: {', '.join(SEPARATORS)}."
        )
    return separator


def _decimal(given: str) -> str:
    mark = DECIMAL_MARKS.get(given.lower(), given)
    if mark not in DECIMAL_MARKS.values():
        raise InputError(f"The decimal mark must be “.” or “,”, not {quote(given)}.")
    return mark


def _encoding(given: str) -> str:
    try:
        "a".encode(given)  # Unlike a look-up, this refuses codecs such as "zip".
    except (LookupError, ValueError):
        raise InputError(
            f"{quote(given)} is not a known encoding. Usual ones are utf-8, utf-16 and cp1252."
        ) from None
    return codecs.lookup(given).name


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


def _header(given: int) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or given < 0:
        raise InputError(
            "The header must be the number of the line that holds the column names, counted "
            f"from 1, or 0 if there are none; got {quote(str(given))}."
        )
    return int(given)
