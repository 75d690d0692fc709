"""Where the app's files are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

APP_FOLDER = _PACKAGE / "app" if (_PACKAGE / "app" / "app.py").is_file() else _PACKAGE.parent
"""Holds app.py, pages/, assets/ and .streamlit/. A wheel carries them inside the package."""
