"""A value as the text of a URL parameter, and back."""

from collections.abc import Callable, Mapping

from moonboot_lib.errors import InputError

LARGEST_WHOLE_NUMBER = 2**53 - 1  # a browser holds no larger one exactly


def read_whole(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= LARGEST_WHOLE_NUMBER):
        raise InputError(f"It must be a whole number from 0 to {LARGEST_WHOLE_NUMBER:,}.")
    return int(text)


def name_in(names: Mapping[str, str]) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text not in names:
            raise InputError(f"It must be one of {', '.join(names)}.")
        return text

    return parse


def as_text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    return str(value).lower().removesuffix(".0")
