"""Printing to a console that cannot show every character, as on Windows."""

import codecs
import io
import sys
import unicodedata

_SPELLED_OUT = "moonboot_spelled_out"
_SPELLINGS = {
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "λ": "lambda",
    "ξ": "xi",
    "τ": "tau",
    "Σ": "sum ",
    "\N{COMBINING MACRON}": "bar",
    "−": "-",
    "–": "-",
    "±": "+/-",
    "×": "x",
    "²": "^2",
    "√": "sqrt",
    "≤": "<=",
    "≥": ">=",
    "∞": "infinity",
    "⅓": "1/3",
}


def for_console(text: str) -> str:
    """The text, with whatever standard output cannot show spelled out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _SPELLED_OUT).decode(encoding)


def tolerate_any_encoding() -> None:
    """Spell out what the console cannot show, rather than fail on it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELLED_OUT)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    without_accents = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SPELLINGS.get(character) or without_accents or ascii(character)[1:-1], error.start + 1


codecs.register_error(_SPELLED_OUT, _spell_out)
