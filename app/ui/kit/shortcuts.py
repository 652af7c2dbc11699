"""A command's keys, written as "Shift+J; F2". The first needs no Fn, and is the one that menus and buttons name."""

from PyQt6.QtGui import QKeySequence

BETWEEN = "; "


def sequences(keys: str) -> list[QKeySequence]:
    return [QKeySequence(key) for key in keys.split(BETWEEN) if key]


def with_shift(keys: str) -> str:
    return BETWEEN.join(f"Shift+{key}" for key in keys.split(BETWEEN))


def keyed_title(title: str, keys: str) -> str:
    """A button's text. Shift is shown by its arrow, or a row of buttons would not fit a small screen."""
    return f"{title} ({keys.split(BETWEEN)[0].replace('Shift+', '⇧')})"
