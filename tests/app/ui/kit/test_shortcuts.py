"""The keys of the main window, the class's window and a trainee's dialog."""

import re
from dataclasses import replace

import pytest
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QPushButton

from app.control.classroom import Classroom
from app.drills.drill_file import load_drill
from app.ui.classroom.watching import SeatDialog
from app.ui.classroom.window import ClassWindow
from devices.events import Action
from devices.phones.addresses import Address
from tests.app.ui.looking import press
from tools.phones import BarePhone

F_KEY = re.compile(r"\bF\d+\b")


@pytest.fixture
def windows(qtbot, window):
    settings = replace(window.controller.settings)
    room = ClassWindow(Classroom(load_drill("megacode"), settings, Address("127.0.0.1", 0), record=False))
    qtbot.addWidget(room)
    BarePhone(room.classroom.server.link).join("Ada")
    qtbot.waitUntil(lambda: bool(room.classroom.seats))
    return window, room, SeatDialog(room, room.classroom.seats[0], print)


def keys_in(window):
    """Each command's keys, the one that is shown first."""
    commands = [action.shortcuts() for action in window.actions()]
    commands += [one.keys() for one in window.findChildren(QShortcut) if one.parent() is window]
    if hasattr(window, "menuBar"):
        commands += [[QKeySequence.mnemonic(menu.text())] for menu in window.menuBar().actions()]
    return [[key.toString() for key in keys] for keys in commands if keys]


def test_no_key_collides_and_every_f_key_has_one_before_it_that_needs_no_fn_and_is_not_beside_c(windows):
    for window, f_keys in zip(windows, (31, 8, 13), strict=True):
        commands = keys_in(window)
        every = [key for keys in commands for key in keys]
        assert len(every) == len(set(every))
        shown = [keys[0] for keys in commands if any(map(F_KEY.search, keys))]
        assert len(shown) == f_keys
        assert [key for key in shown if F_KEY.search(key) or key.split("+")[-1] in ("C", *"XSDFV", "Space")] == []


def test_every_key_that_a_button_names_works_in_its_window(windows):
    for window in windows:
        texts = [button.text() for button in window.findChildren(QPushButton) if button.window() is window]
        named = {f"Shift+{letter}" for text in texts for letter in re.findall(r"\(⇧(\w)\)", text)}
        assert "Shift+A" in named <= {keys[0] for keys in keys_in(window)}
        assert list(filter(F_KEY.search, texts)) == []


def test_both_keys_reach_the_class_and_one_trainee(qtbot, windows, monkeypatch):
    _, room, dialog = windows
    room.classroom.start()
    room.refresh()
    done = []
    monkeypatch.setattr(room.classroom.seats[0].drills.scenario, "do", lambda action, _detail="": done.append(action))
    for window in (room, dialog):
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        press(window, "Shift+A", "F6")
    assert done == [Action.ADRENALINE, Action.AMIODARONE] * 2
