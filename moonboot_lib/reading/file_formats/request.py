"""What a format's `read` is given, and how it refuses a broken file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from moonboot_lib.errors import InputError
from moonboot_lib.reading.overrides import Overrides


@dataclass(frozen=True)
class Request:
    data: bytes
    name: str
    sheet: str | int | None
    overrides: Overrides
    depth: int = 0
    """In how many archives the file was packed."""


@contextmanager
def refusing_damage(format_name: str) -> Iterator[None]:
    """Turn whatever a format's library raises on a broken file into an InputError."""
    try:
        yield
    except (InputError, ImportError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust is not an Exception.
        raise InputError(
            f"The {format_name} file is damaged, cut short or of an unknown version. "
            "Save it again, or save the data as CSV."
        ) from error
