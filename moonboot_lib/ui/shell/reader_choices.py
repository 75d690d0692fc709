"""How a visitor overrules the reader, and how a link holds that."""

import re
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from moonboot_lib.reading.overrides import DECIMAL_MARKS, SEPARATORS
from moonboot_lib.settings import OPTIONS
from moonboot_lib.ui.shell.link_values import name_in, read_whole


@dataclass(frozen=True)
class ReaderChoices:
    """What the visitor tells the reader. None leaves it to detect."""

    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    missing: tuple[str, ...] | None = None
    text: tuple[str, ...] | None = None


def read_codes(text: str) -> tuple[str, ...] | None:
    """Missing codes as they are typed. A comma parts them only where it can mark no decimals.

    >>> read_codes("-99,99; refused, 999,-1")
    ('-99,99', 'refused', '999', '-1')
    """
    codes = (code.strip() for code in re.split(r";|,(?!\d)|(?<!\d),", text))
    return tuple(dict.fromkeys(filter(None, codes))) or None


READER_PARAMETERS: dict[str, Callable[[str], Any]] = {
    "sheet": str,
    "separator": name_in(SEPARATORS),
    "decimal": name_in(DECIMAL_MARKS),
    "encoding": str,
    "header": read_whole,
    "missing": read_codes,
    "text": OPTIONS["columns"].read,
}


def reader_parameters(choices: ReaderChoices) -> dict[str, str]:
    return {
        name: ";".join(value) if name == "missing" else OPTIONS["columns"].write(value)
        for name, value in asdict(choices).items()
        if value is not None
    }
