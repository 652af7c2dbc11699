import csv
from contextlib import closing

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox

from app.cli import main
from app.control.classroom import Round
from app.monitor.readout import Mood
from app.review import history
from app.ui.classroom.watching import SeatDialog
from app.ui.classroom.window import ClassWindow
from devices.home import home
from devices.phones.addresses import Address
from devices.simulator.demo import Scene
from devices.simulator.heart import ASYSTOLE
from devices.simulator.rescuer import Technique
from tests.app.made import NAME, text_of
from tests.made import GOOD, PATIENCE_MS, acceleration, chest
from tools.phones import BarePhone, axes_of, phone_page, shake, tap_start
from tools.plugged import PluggedBoard


@pytest.fixture
def room(qtbot, window):
    window.controller.phones.address = Address("127.0.0.1", 0)
    qtbot.keyClick(window, "k", Qt.KeyboardModifier.ControlModifier)
    room = window.findChild(ClassWindow)
    yield room
    room.close()
    assert window.isVisible()


@pytest.fixture
def board(tmp_path):
    with closing(PluggedBoard(tmp_path, "distance", [Scene(60, ASYSTOLE, GOOD)])) as board:
        yield board


@pytest.mark.xdist_group("browser")
def test_a_class_joins_is_watched_and_each_gets_a_result_of_their_own(qtbot, room, browser):
    pages = [phone_page(browser), phone_page(browser)]
    for page, name, technique in zip(pages, (NAME, "Bo"), (GOOD, Technique(depth_mm=35)), strict=True):
        page.goto(room.joining.code.link)
        tap_start(page, name)
        shake(page, axes_of(acceleration(chest((90, technique))), np.random.default_rng(0)))
    qtbot.waitUntil(lambda: room.tiles[1].isVisible() and room.start_button.isEnabled())
    room.start_button.click()
    qtbot.waitUntil(
        lambda: all(tile.content.score.mood is not Mood.IDLE for tile in room.tiles[:2]), timeout=PATIENCE_MS
    )
    qtbot.waitUntil(
        lambda: (
            [tile.content[:3] for tile in room.tiles[:2]]
            == [(NAME, Mood.GOOD, "Compressing"), ("Bo", Mood.CAUTION, "Push harder")]
        )
    )
    assert pages[0].locator("#title").inner_text() == NAME
    qtbot.mouseClick(room.tiles[1], Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: room.findChild(SeatDialog).face.depth_gauge.content[0].note == "Harder")
    room.findChild(SeatDialog).reject()
    room.start_button.click()
    qtbot.waitUntil(lambda: room.classroom.round is Round.SCORED, timeout=PATIENCE_MS)
    qtbot.waitUntil(lambda: all(page.locator("#result").is_visible() for page in pages))
    scores = [page.locator("#score").inner_text() for page in pages]
    assert scores == ["–", "–"]  # the round was stopped early
    findings = [page.locator("#findings").inner_text() for page in pages]
    assert all("was ended after" in words for words in findings)
    assert "Push harder" in findings[1]
    with next(home().glob("classes/*.csv")).open(encoding="utf-8-sig", newline="") as file:
        assert [(row["trainee"], row["score"]) for row in csv.DictReader(file)] == [
            (f"'{NAME}", ""),
            ("Bo", ""),
        ]
    assert "<b>Иванова</b>" in text_of(next(home().glob("classes/*.pdf")))
    assert {entry.facts["trainee"] for entry in history.results()} == {NAME, "Bo"}


def test_a_board_takes_a_place_and_the_instructor_can_remove_a_phone(qtbot, room, board):
    phone = BarePhone(room.joining.code.link)
    phone.join("Ada")
    qtbot.waitUntil(room.tiles[0].isVisible)
    room.classroom.add_board(board.setup)
    qtbot.waitUntil(lambda: room.tiles[1].content.depth.grade is not None, timeout=PATIENCE_MS)
    assert room.classroom.server.roster.places == 11
    qtbot.mouseClick(room.tiles[0], Qt.MouseButton.LeftButton)
    room.findChild(SeatDialog).remove_button.click()
    next(button for button in room.findChild(QMessageBox).buttons() if button.text() == "Remove").click()
    qtbot.waitUntil(room.tiles[1].isHidden)
    assert (phone.join("Ada"), BarePhone(room.joining.code.link).join("Bo")) == (403, 200)


def test_a_quiz_is_refused_before_anything_listens(capsys):
    assert main(["class", "rhythm-quiz", "--listen", "127.0.0.1"]) == 2
    assert "a class cannot do it" in capsys.readouterr().err
