"""A command's keys, written as "Shift+J; F2". The first needs no Fn, and is the one that menus and buttons name."""

from collections.abc import Callable, Mapping

from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QWidget

BETWEEN = "; "


def sequences(keys: str) -> list[QKeySequence]:
    return [QKeySequence(key) for key in keys.split(BETWEEN) if key]


def add_keys(window: QWidget, commands: Mapping[str, Callable[[], object]]) -> None:
    """Gives a window that has no menus these keys. One that is held down counts once."""
    for keys, run in commands.items():
        shortcut = QShortcut(window)
        shortcut.setKeys(sequences(keys))
        shortcut.setAutoRepeat(False)
        shortcut.activated.connect(run)


def with_shift(keys: str) -> str:
    return BETWEEN.join(f"Shift+{key}" for key in keys.split(BETWEEN))


def keyed_title(title: str, keys: str) -> str:
    """A button's text. Shift is shown by its arrow, or a row of buttons would not fit a small screen."""
    return f"{title} ({keys.split(BETWEEN)[0].replace('Shift+', '⇧')})"
