"""How an answer shows itself in a notebook or a shell."""

import re
import textwrap
from typing import Any

from moonboot_lib._support.formatting import format_ends, format_interval, format_range, percent


def summary(answer: Any, what: str, how: str) -> str:
    """`answer` is a result or a comparison."""
    (low, high), settings = answer.confidence_interval, answer.settings
    numbers = answer.estimate, low, high
    ends = format_range(*format_ends(*numbers, settings.alternative))
    lines = [
        f"{re.sub('^the ', 'The ', what)}: {format_interval(*numbers)[0]}",  # a formula stays as is
        f"{percent(settings.confidence_level)} interval: {ends}",
        how,
        *(f"Warning [{warning.code}]: {warning.message}" for warning in answer.warnings),
    ]
    return "\n".join(textwrap.fill(line, 100, subsequent_indent="  ") for line in lines)
