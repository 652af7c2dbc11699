"""Where cprscope keeps what it remembers."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """The user's data folder for cprscope. CPRSCOPE_HOME moves it, for example onto a shared drive."""
    return Path(os.environ.get("CPRSCOPE_HOME") or platformdirs.user_data_dir("cprscope", appauthor=False))
