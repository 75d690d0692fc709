"""Keeping users' text plain where Streamlit reads Markdown."""

import re
import string

_PUNCTUATION = re.compile(f"[{re.escape(string.punctuation)}]")
# Streamlit finds emoji codes, icons, links and arrows after it has removed the backslashes.
_SEAMS = re.compile(r"(?<=[:@])(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    r"""Markdown that shows as exactly this text, on one line.

    For labels, captions, alerts, help texts, radio options and tables. A select box's options,
    `st.text`, `st.code` and `st.dataframe` are plain already.

    >>> print(plain("**a** $x$"))
    \*\*a\*\* \$x\$
    """
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\g<0>", _SEAMS.sub(_WORD_JOINER, one_line))
