import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from PyQt6 import sip
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QMessageBox

from app.cli import main
from app.control.classroom import Round
from app.drills.drill_file import load_drill
from app.monitor.readout import Mood
from app.review import history
from app.review.case import Case
from app.review.debrief import debrief
from app.ui.classroom.watching import SeatDialog
from app.ui.classroom.window import ClassWindow
from devices import unsaved
from devices.home import home
from devices.phones.addresses import Address
from devices.phones.messages import Order
from devices.simulator.rescuer import Technique
from tests.app.made import NAME, text_of
from tests.disks import full_disk
from tests.made import GOOD, PATIENCE_MS, acceleration, chest
from tools.phones import BarePhone, axes_of, phone_page, shake, tap_start


@pytest.fixture
def room(qtbot, window):
    window.controller.phones.address = Address("127.0.0.1", 0)
    qtbot.keyClick(window, "k", Qt.KeyboardModifier.ControlModifier)
    room = window.findChild(ClassWindow)
    yield room
    if not sip.isdeleted(room):
        room.close()
        assert window.isVisible()


def answer(room, words):
    next(button for button in room.findChild(QMessageBox).buttons() if button.text() == words).click()


def joined(qtbot, room, browser, name):
    page = phone_page(browser)
    page.goto(room.joining.code.link)
    tap_start(page, name)
    shake(page, axes_of(acceleration(chest((90, None))), np.random.default_rng(0)))
    qtbot.waitUntil(lambda: page.locator("#title").inner_text().startswith(name), timeout=PATIENCE_MS)
    return page


def shows(qtbot, page, selector, words):
    qtbot.waitUntil(lambda: words in page.locator(selector).inner_text(), timeout=PATIENCE_MS)


@pytest.mark.xdist_group("browser")
def test_a_phone_is_told_of_the_start_the_aed_its_turn_its_removal_and_the_end(qtbot, room, browser):
    ada = joined(qtbot, room, browser, "Ada")
    room.exam.setChecked(True)
    room.classroom.choose_drill(load_drill("bls-aed"))
    room.start_button.click()
    shows(qtbot, ada, "#prompt", "Get ready")
    shows(qtbot, ada, "#notice", "Exam")
    late = joined(qtbot, room, browser, "Bo")
    shows(qtbot, late, "#prompt", "You are in the next round")
    qtbot.waitUntil(lambda: room.tiles[1].content.words == "In the next round")
    assert not late.locator("#depth").is_visible()
    shows(qtbot, ada, "#news", "Analysing. Do not touch the patient.")
    room.classroom.remove(room.classroom.seats[1])
    shows(qtbot, late, "#problem", "The instructor has removed this phone")
    room.close()
    shows(qtbot, ada, "#problem", "The class has ended")


@pytest.mark.xdist_group("browser")
def test_a_name_is_picked_from_the_course_and_corrected_in_the_same_place(qtbot, room, browser):
    room.classroom.rosters = {"BLS": ["Ada Ek", "Bo Li"]}
    room.classroom.choose_course("BLS")
    page = joined(qtbot, room, browser, "Ad")
    page.reload()
    page.get_by_role("link", name="Change the name").tap()
    page.get_by_label("Pick yourself").select_option("Ada Ek")
    page.get_by_role("button", name="Next").tap()
    page.locator("#welcome").wait_for()
    assert page.locator("input").count() == 0  # or an iPhone would offer to undo the typing
    tap_start(page)
    qtbot.waitUntil(lambda: [seat.name for seat in room.classroom.seats] == ["Ada Ek"])
    BarePhone(room.joining.code.link).join("Bo")
    qtbot.waitUntil(room.tiles[1].isVisible)
    room.classroom.rename(room.classroom.seats[1], "ada ek")
    qtbot.waitUntil(lambda: room.tiles[1].content.name == "ada ek (2)")


def test_a_double_click_starts_one_round_and_a_false_start_is_thrown_away(qtbot, room, board):
    room.classroom.add_board(board.setup)
    qtbot.waitUntil(room.start_button.isEnabled)
    room.start_button.click()
    room.start_button.click()
    qtbot.waitUntil(lambda: room.classroom.round is Round.RUNNING, timeout=PATIENCE_MS)
    path = room.classroom.seats[0].session.path
    qtbot.waitUntil(path.exists)
    room.start_button.click()
    assert room.classroom.round is Round.RUNNING
    answer(room, "Throw it away")
    assert (room.classroom.round, path.exists(), list(history.results())) == (Round.GATHERING, False, [])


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
    answer(room, "Stop")
    qtbot.waitUntil(lambda: room.classroom.round is Round.SCORED, timeout=PATIENCE_MS)
    qtbot.waitUntil(lambda: all(page.locator("#result").is_visible() for page in pages))
    assert [page.locator("#whose").inner_text() for page in pages] == [NAME, "Bo"]
    assert all("was ended after" in page.locator("#because").inner_text() for page in pages)
    assert not any(page.locator("#points").is_visible() for page in pages)
    assert "Push harder" in pages[1].locator("#findings").inner_text()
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
    assert room.classroom.server.roster.places == 23
    qtbot.mouseClick(room.tiles[0], Qt.MouseButton.LeftButton)
    room.findChild(SeatDialog).remove_button.click()
    answer(room, "Remove")
    qtbot.waitUntil(room.tiles[1].isHidden)
    assert (phone.join("Ada"), BarePhone(room.joining.code.link).join("Bo")) == (403, 200)


def test_a_quiz_is_refused_before_anything_listens(capsys):
    assert main(["class", "rhythm-quiz", "--listen", "127.0.0.1"]) == 2
    assert "a class cannot do it" in capsys.readouterr().err


def test_a_drill_with_vital_signs_is_refused_and_not_offered(capsys, room):
    assert main(["class", "megacode-whole", "--listen", "127.0.0.1"]) == 2
    assert "no way to treat a patient with vital signs" in capsys.readouterr().err
    listed = {box.itemText(row) for box in room.findChildren(QComboBox) for row in range(box.count())}
    assert [load_drill(name).title in listed for name in ("megacode", "megacode-whole")] == [True, False]


def test_the_laptop_takes_the_metronome_from_the_phones_and_gives_it_back(qtbot, room):
    classroom = room.classroom
    phone = BarePhone(room.joining.code.link)
    phone.join("Ada")
    phone.send(np.empty((0, 7)), idle=True)
    qtbot.waitUntil(lambda: bool(classroom.seats))
    classroom.start()

    def beats():
        on_phone = json.loads(classroom.seats[0].joined_phone.mailbox.text).get("beat_per_min")
        return on_phone, classroom.metronome.speaker and classroom.metronome.speaker.metronome_per_min

    for ticks_on_laptop, expected in ((True, (None, 110)), (False, (110, None))):
        classroom.ticks_on_laptop = ticks_on_laptop
        qtbot.waitUntil(lambda expected=expected: beats() == expected, timeout=PATIENCE_MS)


def partner_of(qtbot, room, browser, name):
    page = phone_page(browser)
    page.goto(room.joining.code.link)
    page.get_by_role("link", name="I am a partner").tap()
    qtbot.waitUntil(page.get_by_role("button", name=name).is_visible, timeout=PATIENCE_MS)
    page.get_by_role("button", name=name).tap()
    shows(qtbot, page, "#partner", f"Partner of {name}")
    return page


def tap_when_offered(qtbot, page, name):
    button = page.get_by_role("button", name=name, exact=True)
    qtbot.waitUntil(lambda: button.is_visible() and button.is_enabled(), timeout=PATIENCE_MS)
    button.tap()


@pytest.mark.xdist_group("browser")
def test_a_partner_sees_the_ecg_and_alone_decides_that_patients_shock(qtbot, room, browser, board):
    classroom = room.classroom
    drill = load_drill("vf-arrest")
    classroom.choose_drill(replace(drill, phases=drill.phases[1:]))
    ada = joined(qtbot, room, browser, "Ada")
    classroom.add_board(board.setup)
    page = partner_of(qtbot, room, browser, "Ada")
    qtbot.waitUntil(lambda: [tile.content.has_partner for tile in room.tiles[:2]] == [True, False])
    classroom.start()
    partnered, alone = (seat.drills.scenario for seat in classroom.seats)
    qtbot.waitUntil(page.locator("#ecg[data-is-live=true]").is_visible, timeout=PATIENCE_MS)
    assert page.get_by_role("button", name="Shock").is_disabled()
    assert ada.get_by_role("button", name="Shock").count() == 0
    classroom.order(Order("shock"))
    qtbot.waitUntil(lambda: bool(alone.shocks_s), timeout=PATIENCE_MS)
    assert not any((partnered.shocks_s, partnered.situation.is_charging, partnered.situation.is_charged))
    for energy_j in (1, 150):
        page.get_by_label("Energy").select_option(str(energy_j))
        qtbot.waitUntil(lambda joules=energy_j: partnered.situation.energy_j == joules, timeout=PATIENCE_MS)
    for name in ("Count a breath", "Charge", "Shock"):
        tap_when_offered(qtbot, page, name)
    shows(qtbot, page, "#news", "Shock delivered")
    assert [len(one.course.breath_log.given) for one in (partnered, alone)] == [1, 0]
    page.reload()
    tap_when_offered(qtbot, page, "Ada")
    classroom.stop()
    shows(qtbot, page, "#partner", "Incomplete")
    classroom.remove_partner(classroom.seats[0])
    shows(qtbot, page, "#problem", "The instructor has removed this phone")


def test_a_partners_place_is_one_phones_and_gives_none_of_the_instructors_powers(qtbot, room):
    classroom = room.classroom
    chest_phone, first, second = (BarePhone(room.joining.code.link) for _ in range(3))
    chest_phone.join("Ada")
    qtbot.waitUntil(lambda: bool(classroom.seats))
    assert json.load(first.ask("places", {})) == []  # compressions alone need no partner
    classroom.choose_drill(load_drill("bls-aed"))
    room.refresh()
    (place,) = json.load(first.ask("places", {}))
    key = json.load(first.ask("partner", place))["key"]
    assert second.status_of("partner", place) == 409
    classroom.start()
    room.refresh()
    view = json.loads(classroom.seats[0].partner.mailbox.text)
    assert (view["offers"], "ecg" in view) == (["do breath"], False)
    for number, (verb, detail) in enumerate(
        (("pulse", "present"), ("finish", ""), ("do", "adrenaline"), ("shock", ""))
    ):
        order = {"verb": verb, "detail": detail, "id": str(number), "at": classroom.server.roster.clock()}
        assert first.status_of(f"orders?key={key}", order) == 409
    assert first.status_of(f"orders?key={key}", {"verb": "finish"}) == 400
    assert chest_phone.status_of(f"orders?key={chest_phone.key}", order) == 403


def test_only_the_orders_that_apply_are_offered_for_everyone(qtbot, room, board):
    room.classroom.add_board(board.setup)
    room.classroom.choose_drill(load_drill("bls-aed"))
    room.classroom.start()
    room.refresh()
    entries = {action.text(): action.isEnabled() for action in room.actions()}
    assert (entries["Shock those who need it"], entries["Adrenaline"], entries["Charge"]) == (True, False, False)


def test_a_result_that_was_gathered_live_is_that_of_the_stored_session(qtbot, room, board):
    classroom = room.classroom
    drill = load_drill("compressions")
    classroom.choose_drill(replace(drill, phases=(replace(drill.phases[0], seconds=9),)))
    classroom.add_board(board.setup)
    classroom.start()
    qtbot.waitUntil(lambda: classroom.round is Round.SCORED, timeout=PATIENCE_MS)
    (entry,) = classroom.results
    assert classroom.seats[0].session.engine.has_finished
    assert entry.facts["result"]["compressions"] > 8
    assert entry.facts["result"] == debrief(Case(entry.path)).summary()


def test_a_class_takes_24_phones_and_their_tiles_fit_a_small_screen(qtbot, room):
    room.resize(1280, 680)
    statuses = [BarePhone(room.joining.code.link).join(f"Trainee {number}") for number in range(25)]
    assert statuses == [200] * 24 + [409]
    qtbot.waitUntil(room.tiles[23].isVisible, timeout=PATIENCE_MS)
    room.classroom.start()
    qtbot.waitUntil(lambda: min(tile.zoom for tile in room.tiles) > 0.55, timeout=PATIENCE_MS)
    assert (room.width(), room.height()) == (1280, 680)


def test_a_disk_that_fills_in_a_round_and_is_freed_after_it_loses_nothing(qtbot, room, board):
    classroom = room.classroom
    drill = load_drill("compressions")
    classroom.choose_drill(replace(drill, phases=(replace(drill.phases[0], seconds=8),)))
    classroom.add_board(board.setup)
    classroom.start()
    qtbot.waitUntil(lambda: classroom.seats[0].session.time_s > 3, timeout=PATIENCE_MS)
    with full_disk():
        qtbot.waitUntil(lambda: classroom.round is Round.SCORED, timeout=PATIENCE_MS)
        said = room.status.text()
    assert "Not saved yet" in said
    qtbot.waitUntil(lambda: "The table is in" in room.status.text(), timeout=PATIENCE_MS)
    (entry,) = history.results()
    assert (round(entry.duration_s), history.remarks_on(entry), unsaved.waiting()) == (8, "", [])
    assert sorted(path.suffix for path in home().glob("classes/*")) == [".csv", ".pdf"]


def test_the_class_goes_on_while_a_port_opens_and_a_round_starts_for_all_at_once(qtbot, room, board, slow_ports):
    classroom = room.classroom
    BarePhone(room.joining.code.link).join("Ada")
    qtbot.waitUntil(room.tiles[0].isVisible)
    classroom.add_board(board.setup)
    classroom.add_board(replace(board.setup, port=f"{board.setup.port}-gone"))
    qtbot.waitUntil(lambda: room.tiles[1].content.words == "Opening the port")
    room.start_button.click()
    qtbot.waitUntil(lambda: not classroom.can_start, timeout=PATIENCE_MS)
    assert (room.clock.text(), any(seat.drills.running for seat in classroom.seats)) == ("Starting in 1", False)
    slow_ports.may_open.set()
    qtbot.waitUntil(lambda: classroom.round is Round.RUNNING, timeout=PATIENCE_MS)
    assert [seat.drills.running for seat in classroom.seats] == [True, True, False]
    qtbot.waitUntil(lambda: "not found" in room.tiles[2].content.words.lower())


def test_a_phone_that_is_still_in_the_hand_sits_the_round_out(qtbot, room, board):
    phone = BarePhone(room.joining.code.link)
    phone.join("Ada")
    phone.status_of(f"readings?key={phone.key}", {"run": "a", "readings": [], "placing": True})
    qtbot.waitUntil(room.tiles[0].isVisible)
    assert not room.classroom.can_start
    room.classroom.add_board(board.setup)
    room.classroom.start()
    assert [seat.drills.running for seat in room.classroom.seats] == [False, True]
    qtbot.waitUntil(lambda: room.tiles[0].content.words == "Sits out: laying the phone down")


@pytest.mark.xdist_group("browser")
def test_with_no_partner_an_aed_shocks_by_itself_and_asks_nobody_to_press(qtbot, room, browser):
    drill = load_drill("bls-aed")
    room.classroom.choose_drill(replace(drill, phases=drill.phases[1:]))
    ada = joined(qtbot, room, browser, "Ada")
    room.classroom.start()
    shows(qtbot, ada, "#news", "Shock advised")
    assert "press" not in ada.locator("#words").inner_text()
    shows(qtbot, ada, "#news", "Shock delivered")


def test_a_phone_that_stalls_holds_back_nobody_else_s_result(qtbot, room, board):
    classroom = room.classroom
    drill = load_drill("compressions")
    classroom.choose_drill(replace(drill, phases=(replace(drill.phases[0], seconds=4),)))
    phone = BarePhone(room.joining.code.link)
    phone.join("Ada")
    qtbot.waitUntil(room.tiles[0].isVisible)
    classroom.add_board(board.setup)
    qtbot.waitUntil(lambda: classroom.seats[1].session.time_s > 0, timeout=PATIENCE_MS)
    phone.send(np.array([[0, 0, 0, 9.8, 0, 0, 0]]))
    classroom.start()
    qtbot.waitUntil(lambda: classroom.seats[1].has_result, timeout=PATIENCE_MS)
    assert classroom.seats[0].drills.running
