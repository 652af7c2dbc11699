"""Builds menu entries. Each has a key, which also works when the menu bar is hidden."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QMainWindow, QMenu

from app.ui.kit.shortcuts import sequences, with_shift

T = TypeVar("T")


def bound(owner: object, name: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
    """How a menu reads an attribute, and how it sets it."""
    return partial(getattr, owner, name), partial(setattr, owner, name)


class Menu:
    """One menu of the bar. Its entries read their state each time it opens."""

    def __init__(self, window: QMainWindow, title: str) -> None:
        self._window = window
        self._menu = QMenu(title, window)
        window.menuBar().addMenu(self._menu)  # type: ignore[union-attr]

    def command(self, text: str, key: str, run: Callable[[], object]) -> QAction:
        return self._add(self._menu, text, key, run)

    def toggle(self, text: str, key: str, get: Callable[[], bool], set_to: Callable[[bool], object]) -> None:
        action = self.command(text, key, lambda: set_to(not get()))
        action.setCheckable(True)
        self._menu.aboutToShow.connect(lambda: action.setChecked(get()))

    def choice(
        self, text: str, key: str, options: Mapping[T, str], get: Callable[[], T], set_to: Callable[[T], object]
    ) -> None:
        """Adds a submenu of options. The key steps through them, and with Shift steps back."""
        menu = QMenu(text, self._menu)
        values = list(options)
        self._menu.addMenu(menu)
        group = QActionGroup(menu)

        def step(by: int) -> None:
            set_to(values[(values.index(get()) + by) % len(values)] if get() in values else values[0])

        def add(value: T) -> None:
            action = self._add(menu, options[value], "", lambda: set_to(value))
            action.setCheckable(True)
            group.addAction(action)
            menu.aboutToShow.connect(lambda: action.setChecked(get() == value))

        for value in values:
            add(value)
        menu.addSeparator()
        self._add(menu, "Next", key, lambda: step(1))
        self._add(menu, "Previous", with_shift(key), lambda: step(-1))

    def commands(self, text: str, entries: Mapping[tuple[str, str], Callable[[], object]]) -> list[QAction]:
        """Adds a submenu of commands, each under its text and its key."""
        menu = QMenu(text, self._menu)
        self._menu.addMenu(menu)
        return [self._add(menu, entry, key, run) for (entry, key), run in entries.items()]

    @contextmanager
    def only_while(self, applies: Callable[[], bool]) -> Iterator[None]:
        """Greys the entries added in this `with` block, whenever the menu opens and they do not apply."""
        first = len(self._menu.actions())
        yield
        actions = self._menu.actions()[first:]

        def enable(enabled: bool) -> None:
            for action in actions:
                action.setEnabled(enabled)

        self._menu.aboutToShow.connect(lambda: enable(applies()))
        self._menu.aboutToHide.connect(lambda: enable(True))  # or their keys would stay dead

    def separator(self) -> None:
        self._menu.addSeparator()

    def _add(self, menu: QMenu, text: str, key: str, run: Callable[[], object]) -> QAction:
        action = QAction(text, menu)
        action.setShortcuts(sequences(key))
        action.triggered.connect(lambda: run())
        menu.addAction(action)
        self._window.addAction(action)
        return action
