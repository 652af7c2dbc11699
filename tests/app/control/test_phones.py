"""The real page, in a real browser, against the controller."""

import time

import numpy as np
import pytest

from app.control.controller import Controller
from app.monitor.sources import Unconnected
from app.review.checklist import Checklist
from app.review.history import conclude
from devices.events import EventKind
from devices.phones.addresses import Address
from devices.simulator.rescuer import Technique
from dsp.compressions.tracker import AXES, GYROS
from tests.made import GOOD, PATIENCE_MS, acceleration, chest
from tools.phones import axes_of, phone_page, shake, tap_start

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture
def laptop():
    controller = Controller(Unconnected())
    controller.phones.address = Address("127.0.0.1", 0)
    controller.phones.open(as_sensor=True)
    yield controller
    controller.close()


@pytest.fixture
def page(browser, laptop):
    page = phone_page(browser)
    page.goto(laptop.phones.server.link)
    return page


def until(laptop, is_so):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not is_so():
        assert time.monotonic() < deadline
        laptop.refresh()
        time.sleep(0.03)


def compress(page, *spells):
    shake(page, axes_of(acceleration(chest(*spells)), np.random.default_rng(1)))


def text(page, selector):
    return page.locator(selector).inner_text()


def test_one_tap_makes_it_a_sensor_whose_gauges_and_prompts_come_back(laptop, page):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.reload()
    tap_start(page)
    laptop.watch_phone()
    compress(page, (1, None), (60, Technique(depth_mm=40)))
    until(laptop, lambda: (text(page, "#prompt"), text(page, "#depth .note")) == ("Push harder", "Harder"))
    assert int(text(page, "#depth .value")) == pytest.approx(40, abs=7)
    until(laptop, lambda: page.evaluate("document.getElementById('beat').getAnimations().length"))
    assert not page.evaluate("live.dispatchEvent(new Event('touchmove', { cancelable: true }))")  # a palm
    assert any("Listening for phones" in note.text for note in laptop.refresh().display.notes)
    assert all(url.startswith(laptop.phones.server.link) for url in asked)
    laptop.disconnect_phones()
    until(laptop, lambda: text(page, "#problem") == "The session has ended.")


def test_the_browsers_own_sensor_reaches_the_right_channels(browser, laptop):
    page = phone_page(browser)
    tools = page.context.new_cdp_session(page)
    for kind, (x, y, z) in {
        "accelerometer": (0, 4.9, 8.5),
        "linear-acceleration": (0, 0, 0),
        "gyroscope": (1, 0, 0.5),
    }.items():
        tools.send("Emulation.setSensorOverrideEnabled", {"enabled": True, "type": kind})
        tools.send("Emulation.setSensorOverrideReadings", {"type": kind, "reading": {"xyz": {"x": x, "y": y, "z": z}}})
    page.goto(laptop.phones.server.link)
    tap_start(page)
    laptop.watch_phone()
    until(laptop, lambda: laptop.session.time_s > 2)
    laptop.session.stop()
    block = laptop.session.case().recording.read(0, 2)
    assert [np.nanmedian(block[one]) for one in (*AXES, *GYROS)] == pytest.approx(
        [0, 0.5, 0.867, 57.3, 0, 28.6], abs=0.06
    )


def test_a_stall_and_a_reload_are_no_pause_and_the_result_reaches_the_phone(laptop, page):
    tap_start(page)
    laptop.drills.start("compressions")
    compress(page, (90, GOOD))
    until(laptop, lambda: laptop.session.time_s > 4)
    page.context.set_offline(True)
    until(laptop, lambda: laptop.session.lag_s > 3 and text(page, "#depth .value") == "– –")
    page.context.set_offline(False)
    until(laptop, lambda: laptop.session.time_s > 9)
    assert laptop.session.state.review(lambda course: course.without_sensor) == []
    page.reload()
    time.sleep(2)
    tap_start(page)
    compress(page, (90, GOOD))
    resumed_s = laptop.session.time_s
    until(laptop, lambda: laptop.session.time_s > resumed_s + 6)
    laptop.drills.finish()
    until(laptop, laptop.drills.conclude_if_over)
    found = conclude(laptop.session.path)
    assert (found.performance.pauses, found.sensor_was_lost, found.summary()["depth_from"]) == ([], True, "phone")
    laptop.phones.show_result(found)
    until(laptop, lambda: text(page, "#outcome") == "Incomplete, so no pass")


def test_an_exam_shows_nothing(laptop, page):
    tap_start(page)
    laptop.settings.exam = True
    laptop.drills.start("compressions")
    compress(page, (30, GOOD))
    until(laptop, lambda: len(laptop.session.state.glance().compressions) > 3 and "Exam" in text(page, "#prompt"))
    assert not page.locator("#depth").is_visible()
    assert "depth" not in laptop.phones.phone.mailbox.text


def test_the_remote_shows_the_truth_and_steers(browser, laptop):
    remote = phone_page(browser)
    remote.goto(laptop.phones.server.remote_link)
    laptop.drills.start("refibrillation", "shallow")
    until(laptop, lambda: text(remote, "#patients") == "Coarse VF, no pulse")
    remote.get_by_label("Note").fill("<b>late</b>")
    for button in ("Add a marker", "Adrenaline", "SVT", "Pulse returns"):
        remote.get_by_role("button", name=button).tap()
    until(laptop, lambda: text(remote, "#patients") == "SVT, with a pulse")
    remote.get_by_role("button", name="Finish").tap()
    until(laptop, laptop.drills.conclude_if_over)
    told = {(event.kind, event.text) for event in laptop.session.case().events}
    assert {(EventKind.MARKER, "<b>late</b>"), (EventKind.DEED, "adrenaline"), (EventKind.CPR, "over")} <= told


def test_the_remote_counts_breaths_sets_the_energy_and_ticks_the_checklist(browser, laptop):
    remote = phone_page(browser)
    remote.goto(laptop.phones.server.remote_link)
    laptop.settings.assessor = "Dr Ek"
    laptop.drills.start("child", "shallow")
    until(laptop, lambda: remote.get_by_role("button", name="Count a breath").is_visible())
    remote.get_by_role("button", name="Count a breath").tap()
    remote.get_by_label("Energy").select_option("40")
    until(laptop, lambda: laptop.drills.energy_j == 40 and "breath" in [event.text for event in laptop.session.log])
    remote.get_by_role("button", name="Finish").tap()
    until(laptop, laptop.drills.conclude_if_over)
    remote.get_by_role("button", name="Not done").first.tap()
    until(laptop, lambda: remote.get_by_role("button", name="✗ Not done").is_visible())
    (tick,) = Checklist(laptop.session.path).entries.ticks
    assert (tick.by, tick.item[:5], tick.is_done) == ("Dr Ek", "Hands", False)
