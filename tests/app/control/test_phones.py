"""The real page, in a real browser, against the controller."""

import json
import re
import time

import numpy as np
import pytest

from app.review.checklist import Checklist
from app.review.history import conclude
from devices.events import Action, EventKind
from devices.simulator.rescuer import Technique
from dsp.compressions.tracker import AXES, GYROS
from tests.app.control.pages import text, until
from tests.made import GOOD, acceleration, chest
from tools.phones import axes_of, phone_page, shake, tap_start

pytestmark = pytest.mark.xdist_group("browser")
LOCK_FOR_15_S = """() => {
  const now = Date.now;
  for (const value of [true, false]) {
    Object.defineProperty(document, "hidden", { value, configurable: true });
    Date.now = value ? () => now() - 15000 : now;
    document.dispatchEvent(new Event("visibilitychange"));
  }
}"""
LIKE_AN_IPHONE = """
  Object.assign(window, { asked: [], locks: [] });
  delete Array.prototype.at;
  navigator.audioSession = { type: "auto" };
  DeviceMotionEvent.requestPermission = async () => (asked.push("motion"), "granted");
  navigator.wakeLock.request = async () => (asked.push("lock"), locks[locks.push({ released: false }) - 1]);
  AudioContext = class extends AudioContext { constructor() { super(); window.sound = this; } };
"""


@pytest.fixture
def page(browser, laptop):
    page = phone_page(browser)
    page.goto(laptop.phones.server.link)
    return page


def compress(page, *spells):
    shake(page, axes_of(acceleration(chest(*spells)), np.random.default_rng(1)))


def state_of(page):
    return page.locator("body").get_attribute("data-state")


def finish(laptop, remote):
    remote.once("dialog", lambda dialog: dialog.accept())
    remote.get_by_role("button", name="Finish").tap()
    until(laptop, laptop.drills.conclude_if_over)


def page_with(browser, laptop, script):
    page = phone_page(browser)
    page.add_init_script(script)
    page.goto(laptop.phones.server.link)
    return page


def remote_on(browser, laptop, drill):
    remote = phone_page(browser)
    remote.goto(laptop.phones.server.remote_link)
    laptop.drills.start(drill, "shallow")
    until(laptop, remote.get_by_role("button", name="Finish").is_enabled)
    return remote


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
    until(laptop, lambda: text(page, "#greeting") == "Your drill is still running")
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
    assert (text(page, "#because"), page.locator("#points").is_visible()) == (found.grading.incomplete_because, False)
    assert re.fullmatch(r"Depth 5\d mm · Rate 1\d\d a minute", text(page, "#means"))
    laptop.disconnect_phones()
    until(laptop, lambda: state_of(page) == "ended")
    assert page.locator("#result").is_visible()


def test_the_gauge_follows_the_laptops_unit(laptop, page):
    tap_start(page)
    laptop.drills.start("compressions")
    compress(page, (30, GOOD))
    until(laptop, lambda: text(page, "#depth .target") == "mm · aim for 50–60")
    laptop.settings.depth_unit = "in"
    until(laptop, lambda: re.fullmatch(r"2\.\d", text(page, "#depth .value")))
    assert text(page, "#depth .target") == "in · aim for 2.0–2.4"


def test_an_exam_shows_nothing(laptop, page):
    tap_start(page)
    laptop.settings.exam = True
    laptop.drills.start("compressions")
    compress(page, (30, GOOD))
    until(laptop, lambda: len(laptop.session.state.glance().compressions) > 3 and "Exam" in text(page, "#notice"))
    assert text(page, "#prompt") == laptop.drills.state.instruction != ""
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
    finish(laptop, remote)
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
    finish(laptop, remote)
    remote.get_by_role("button", name="Not done").first.tap()
    until(laptop, lambda: remote.get_by_role("button", name="✗ Not done").is_visible())
    (tick,) = Checklist(laptop.session.path).entries.ticks
    assert (tick.by, tick.item[:5], tick.is_done) == ("Dr Ek", "Hands", False)


def test_a_drill_waits_until_the_phone_lies_still_and_is_counted_down(laptop, page):
    laptop.drills.start("compressions")
    tap_start(page, is_in_place=False)
    assert page.locator("#placing").is_visible()
    held = np.outer([0, 7, 7], np.ones(250 * 3))
    shake(page, np.hstack([held, np.outer([0, 0, 9.8], np.ones(250 * 60))]))
    until(laptop, lambda: text(page, "#step").startswith("Get ready"))
    assert laptop.session.time_s == 0
    until(laptop, lambda: laptop.session.time_s > 0 and state_of(page) == "connected")
    assert laptop.refresh().display.headline.title != "No shock advised"


def test_whoever_is_compressing_already_is_measured_with_no_countdown(laptop, page):
    tap_start(page, is_in_place=False)
    compress(page, (30, Technique(depth_mm=35)))
    until(laptop, lambda: laptop.phones.phone.motion.taken)
    assert text(page, "#step") == "Lay the phone on the chest"


def test_an_exam_tells_of_a_shock_and_what_a_pulse_check_finds(laptop, page):
    tap_start(page)
    laptop.settings.exam = True
    laptop.drills.start("pea-arrest")
    compress(page, (60, None))
    until(laptop, lambda: laptop.session.time_s > 1)
    laptop.drills.do(Action.PULSE_CHECK)
    until(laptop, lambda: "pulse." in text(page, "#news"))
    laptop.drills.shock()
    until(laptop, lambda: "Shock delivered." in text(page, "#news"))


def test_a_long_break_and_a_locked_screen_say_what_they_cost(laptop, page):
    tap_start(page)
    laptop.drills.start("bls-aed")
    compress(page, (90, None))
    until(laptop, lambda: laptop.session.time_s > 1 and text(page, "#prompt"))
    page.evaluate(LOCK_FOR_15_S)
    until(laptop, lambda: state_of(page) == "was-locked")
    assert re.match(r"Nothing was measured for 15 s.*More than 10 s.*still running", text(page, "#problem"))
    laptop.phones.server.close()  # with no last word, as when the program is killed
    until(laptop, lambda: state_of(page) == "long-break")
    assert re.match(r"No word from the laptop for \d+ s.*incomplete", text(page, "#problem"))


def test_the_traps_of_an_iphone_are_avoided(browser, laptop):
    page = page_with(browser, laptop, LIKE_AN_IPHONE)
    tap_start(page)
    laptop.watch_phone()
    compress(page, (60, GOOD))
    until(laptop, lambda: laptop.session.time_s > 2 and state_of(page) == "connected")
    assert page.evaluate("[asked.slice(0, 2), navigator.audioSession.type]") == [["lock", "motion"], "playback"]
    page.evaluate("async () => { locks[0].released = true; await sound.suspend(); }")  # a call
    page.locator("#live").tap()
    until(laptop, lambda: page.evaluate("[locks.length, sound.state]") == [2, "running"])


def test_the_laptop_takes_the_metronome_from_a_phone_with_no_sound(browser, laptop):
    page = page_with(browser, laptop, "delete window.AudioContext")
    tap_start(page)
    laptop.watch_phone()
    compress(page, (60, GOOD))
    until(laptop, lambda: laptop.speaker.metronome_per_min == 110)


def test_a_slow_phone_is_told_so_and_measures_nothing(laptop, page):
    tap_start(page)
    laptop.watch_phone()
    shake(page, axes_of(acceleration(chest((3, None), (60, GOOD))), np.random.default_rng(1)), rate_hz=10)
    until(laptop, lambda: "too few to measure by" in text(page, "#problem") and laptop.session.time_s > 7)
    assert "too few" in laptop.session.source.problem
    assert not laptop.session.state.glance().compressions


@pytest.mark.parametrize(
    ("script", "on_phone", "on_laptop"),
    [
        ("", "gives no motion", "gives no motion"),
        ("DeviceMotionEvent.requestPermission = async () => 'denied'", "Motion was not allowed", "Listening"),
        ("AudioContext = function () { throw new Error('no luck') }", "has gone wrong (no luck)", "Listening"),
    ],
    ids=["silent", "refused", "broken"],
)
def test_a_page_that_cannot_measure_names_the_true_cause(browser, laptop, script, on_phone, on_laptop):
    page = page_with(browser, laptop, script)
    page.get_by_role("button", name="Start").tap()
    until(laptop, lambda: on_phone in text(page, "#problem"))
    until(laptop, lambda: any(on_laptop in note.text for note in laptop.refresh().display.notes))


def test_a_phone_that_is_too_old_is_told_so_and_so_is_the_instructor(browser, laptop):
    page = phone_page(browser)
    page.add_init_script("delete Element.prototype.replaceChildren")
    page.route("**/trainee.js", lambda route: route.fulfill(body="a ?= b", content_type="text/javascript"))
    page.goto(laptop.phones.server.link)
    until(laptop, lambda: "too old" in text(page, "#problem") and "too old" in laptop.refresh().display.notes[0].text)


def test_an_old_link_opens_as_a_page(browser, laptop):
    page = phone_page(browser)
    assert page.goto(f"https://{laptop.phones.server.place}/old/").status == 403
    assert (page.title(), "Scan the code again" in text(page, "p")) == ("cprscope", True)


def test_an_order_acts_once_or_never_and_the_remote_says_which(browser, laptop):
    remote = remote_on(browser, laptop, "refibrillation")
    remote.get_by_role("button", name="Adrenaline").dblclick()
    until(laptop, lambda: text(remote, "#problem") == "Done: Adrenaline")
    until(laptop, lambda: "adrenaline" in [event.text for event in laptop.session.log])
    remote.context.set_offline(True)
    remote.get_by_role("button", name="Amiodarone").tap()
    until(laptop, lambda: text(remote, "#problem").startswith("No answer yet"))
    time.sleep(2.5)
    remote.context.set_offline(False)
    until(laptop, lambda: text(remote, "#problem") == "Not done: Amiodarone, since it arrived too late")
    assert [event.text for event in laptop.session.log if event.text in ("adrenaline", "amiodarone")] == ["adrenaline"]


def test_the_remote_offers_only_what_applies_and_asks_before_it_finishes(browser, laptop):
    remote = remote_on(browser, laptop, "bls-aed")
    shown = [remote.get_by_role("button", name=name, exact=True).is_visible() for name in ("Shock", "Adrenaline")]
    assert shown == [True, False]
    asked = []
    remote.once("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    remote.get_by_role("button", name="Finish").tap()
    remote.get_by_role("button", name="Add a marker").tap()
    until(laptop, lambda: laptop.session.events)
    assert (len(asked), laptop.drills.running) == (1, True)


def test_the_check_of_a_phone_shows_its_rate_range_sound_and_lock_and_saves_them(browser, laptop):
    page = page_with(browser, laptop, LIKE_AN_IPHONE)
    page.get_by_role("link", name="Check this phone").tap()
    page.wait_for_function("() => window.isRunning && document.getElementById('begin')")
    shake(page, np.outer([0, 0, 1], (40 * np.sin(np.arange(5000) / 20)).clip(-19.6, 19.6)))
    page.get_by_role("button", name="Begin").tap()
    page.get_by_role("button", name="I heard nothing").tap()
    with page.expect_download() as saving:
        page.get_by_role("link", name="Save the result").tap()
    saved = json.loads(saving.value.path().read_text("utf-8"))
    assert saved["found"] == page.locator("#found li").all_inner_texts()
    assert re.match(r"Rate: \d+ .*enough.*stops at 2 g.*Sound: not heard.*stays on", " ".join(saved["found"]))


def test_the_sensors_own_stamps_are_used_unless_they_are_on_another_clock(browser, laptop):
    page = page_with(
        browser,
        laptop,
        "Accelerometer = class extends EventTarget { constructor() { super(); window.own = this; } start() {} }",
    )
    tap_start(page)
    sense = """(ageMs) => {
      const sensed = Object.assign(own, { x: 1, y: 2, z: 9, timestamp: Math.round(performance.now()) - ageMs });
      const polled = new DeviceMotionEvent("devicemotion", { accelerationIncludingGravity: { x: 0, y: 0, z: 8 } });
      own.dispatchEvent(new Event("reading"));
      dispatchEvent(polled);
      return [sensed.timestamp, polled.timeStamp];
    }"""
    for age_ms, used, axes in ((12, 0, [1, 2, 9]), (5000, 1, [0, 0, 8])):
        time.sleep(0.2)
        with page.expect_request(
            lambda request: "readings" in request.url and request.post_data_json["readings"]
        ) as sent:
            stamps_ms = page.evaluate(sense, age_ms)
        assert sent.value.post_data_json["readings"] == [[pytest.approx(stamps_ms[used], abs=0.01), *axes, 0, 0, 0]]


def test_a_pulse_that_returns_is_told_on_the_phone_at_once_and_fits_its_side(browser, laptop, page):
    page.set_viewport_size({"width": 667, "height": 375})
    tap_start(page)
    remote = phone_page(browser)
    remote.goto(laptop.phones.server.remote_link)
    laptop.drills.start("vf-arrest")
    compress(page, (60, None))
    until(laptop, lambda: "has no pulse" in text(page, "#prompt"))
    remote.get_by_role("button", name="Pulse returns").tap()
    until(laptop, lambda: "has no pulse" not in laptop.drills.state.instruction == text(page, "#prompt"))
    assert laptop.session.state.moment.cpr_wanted is False
    overflows = "(all) => all.filter((one) => one.scrollHeight > one.clientHeight + 1).length"
    assert page.locator("#live, #prompt, #words").evaluate_all(overflows) == 0


def test_the_next_drill_waits_too_until_the_phone_is_back_on_the_chest(laptop, page):
    tap_start(page)
    laptop.drills.start("compressions")
    compress(page, (2, None))
    until(laptop, lambda: laptop.session.time_s > 1)
    laptop.drills.finish()
    until(laptop, laptop.drills.conclude_if_over)
    laptop.phones.show_result(conclude(laptop.session.path))
    until(laptop, lambda: page.locator("#result").is_visible() and laptop.phones.phone.page.is_placing)
    shake(page, np.hstack([np.outer([0, 7, 7], np.ones(250 * 4)), np.outer([0, 0, 9.8], np.ones(250 * 60))]))
    laptop.drills.start("compressions")
    until(laptop, lambda: page.locator("#placing").is_visible() and text(page, "#step").startswith("Get ready"))
    assert (laptop.session.time_s, laptop.refresh().display.headline.title) == (0, "Not connected yet")
    said = set()

    def has_run():
        said.update((text(page, "#prompt"), laptop.session.sounds.prompt_at(laptop.session.time_s)))
        return laptop.session.time_s > 11

    until(laptop, has_run)
    assert "Start compressions" in said
    assert not any("shock" in words for words in said)
