"""The team's tablet, in a real browser."""

import json
import time

import pytest

from app.control import remote, team_orders
from devices.care import Probe, Procedure
from devices.events import Action
from devices.simulator.therapy import Pacer
from devices.simulator.vitals import Vital
from tests.app.control.pages import button, opened, places, play, shows, status_of, tap, text, until
from tools.phones import BarePhone

pytestmark = pytest.mark.xdist_group("browser")
SECRETS = """
version = 3
title = "Secret title"
description = "Secret description"
cause = "tamponade"
attached = ["access"]
checklist = ["Secret item"]
ultrasound = "Secret finding"

[[phases]]
name = "secret phase"
seconds = 600
rhythm = "complete-block"
heart_rate = 32
bp = [73, 41]
capture_ma = 65
say = "He is grey."

[[phases.branches]]
to = "end"
instructor = "Secret branch"
"""
HEART_RATE = "[data-figure=heart_rate] b"


@pytest.fixture
def tablet(browser, laptop):
    return opened(browser, laptop.phones.server.tablet_link, 1024, 768)


def give(laptop, tablet, drug, amount, unit):
    until(laptop, tablet.get_by_label("Drug").is_enabled)
    tablet.get_by_label("Drug").select_option(label=drug)
    tablet.get_by_label("Dose").fill(amount)
    tablet.get_by_label("Unit").select_option(label=unit)
    button(tablet, "Give").dblclick()


def is_drawn(page, name):
    """Whether a lane has anything in colour, which only its trace is."""
    return page.locator(f"#{name}-trace").evaluate(
        """(canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
             .some((value, at, all) => at % 4 === 0 && all[at + 3] > 200 && Math.abs(value - all[at + 2]) > 60)"""
    )


def test_the_team_attaches_sensors_asks_gives_a_drug_and_paces_and_no_button_moves(laptop, tablet):
    scenario = play(laptop, "bradycardia")
    shows(laptop, tablet, "#instruction", "grey and drowsy")
    before = places(tablet)
    assert not tablet.locator("#spo2-trace").is_visible()
    tap(laptop, tablet, "Oximeter", "Arterial line", "Capnograph")
    until(laptop, lambda: all(is_drawn(tablet, name) for name in ("ecg", "spo2", "arterial", "etco2")))
    shows(laptop, tablet, "[data-figure=arterial] b", "70/4")
    assert places(tablet) == before
    assert all(x + width <= 1024 and y + height <= 768 for x, y, width, height in before)
    tap(laptop, tablet, "Ask", "History", "Drugs")
    assert (button(tablet, "Give").is_enabled(), text(tablet, "#given")) == (False, team_orders.NEEDS_ACCESS)
    tap(laptop, tablet, "Procedures", "Access to a vein", "Drugs")
    give(laptop, tablet, "Atropine", "0", "mg")
    shows(laptop, tablet, "#problem", "Not done: Atropine 0 mg")
    time.sleep(0.6)
    give(laptop, tablet, "Atropine", "500", "µg")
    shows(laptop, tablet, "#given", "Atropine 0.5 mg")
    tap(laptop, tablet, "Faster", "Start pacing")
    until(laptop, button(tablet, "Pacing: stop").is_visible)
    tablet.get_by_label("Pacing current").select_option("65")
    tap(laptop, tablet, "More mA", "Ask")
    until(laptop, lambda: scenario.situation.pacer == Pacer(75, 70) and scenario.situation.care.has_capture)
    shows(laptop, tablet, "#answers", "two heart attacks")
    assert [str(dose) for _, dose in scenario.situation.care.doses] == ["atropine 0.5 mg"]


def test_it_cardioverts_and_follows_to_an_older_drill_and_to_one_that_has_no_use_for_it(laptop, tablet):
    shows(laptop, tablet, "#off", "No drill is running")
    scenario = play(laptop, "vt-pulse")
    tap(laptop, tablet, "Oximeter", "Sync")
    tablet.get_by_label("Energy").select_option("2")
    tap(laptop, tablet, "Fewer joules", "Fewer joules")
    until(laptop, lambda: scenario.situation.energy_j == 1)
    assert not button(tablet, "Shock").is_enabled()
    tap(laptop, tablet, "Charge")
    until(laptop, lambda: int(tablet.locator("#ecg-trace").get_attribute("data-marks")) > 3)
    tap(laptop, tablet, "Shock")
    until(laptop, lambda: Action.CARDIOVERT in [event.text for event in laptop.session.log])
    until(laptop, button(tablet, "Sync").is_visible)  # which is off again
    laptop.drills.finish()
    shows(laptop, tablet, "#off", "The drill has ended")
    play(laptop, "vf-arrest")
    tap(laptop, tablet, "Adrenaline")
    shows(laptop, tablet, "#news", "Adrenaline is given")
    assert [tablet.locator(one).is_visible() for one in ("#pacer", "#care", "#spo2-trace")] == [False] * 3
    assert tablet.get_by_label("Energy").input_value() == "150"
    play(laptop, "bls-aed")
    shows(laptop, tablet, "#off", "no manual defibrillator")
    assert status_of(laptop.phones.server.tablet_link, "do", "charge") == 409


def test_paused_stalled_disconnected_and_closed_are_said_and_leave_no_live_numbers(laptop, tablet):
    scenario = play(laptop, "free-form")
    until(laptop, lambda: text(tablet, HEART_RATE).isdigit())
    scenario.pause(True)
    shows(laptop, tablet, "#instruction", "The drill is paused")
    assert not button(tablet, "Charge").is_enabled()
    assert status_of(laptop.phones.server.tablet_link, "do", "charge") == 409
    scenario.pause(False)
    until(laptop, button(tablet, "Charge").is_enabled)
    tablet.get_by_text("No signal just now").wait_for()  # the laptop's window hangs, and its server repeats itself
    assert (text(tablet, HEART_RATE), is_drawn(tablet, "ecg")) == ("– –", False)
    until(laptop, lambda: text(tablet, HEART_RATE).isdigit())
    tablet.context.set_offline(True)
    button(tablet, "Charge").tap()
    laptop.phones.server.roster.tablet.mailbox.readers = []  # going offline leaves an open stream alone
    shows(laptop, tablet, "#off", "Disconnected")
    assert not tablet.locator(HEART_RATE).is_visible()
    tablet.context.set_offline(False)
    shows(laptop, tablet, "#problem", "Not done: Charge, since it arrived too late")
    until(laptop, tablet.locator(HEART_RATE).is_visible)
    assert Action.CHARGE not in " ".join(event.text for event in laptop.session.log)
    laptop.disconnect_phones()
    shows(laptop, tablet, "#off", "The session has ended")


def test_nothing_that_it_is_sent_tells_what_only_the_instructor_knows(browser, laptop, tmp_path):
    (path := tmp_path / "drill.toml").write_text(SECRETS, encoding="utf-8")
    roster = laptop.phones.server.roster
    tablet = opened(browser, "about:blank", 1280, 720)
    responses, views = [], []
    tablet.on("response", lambda response: responses.append(response))
    tablet.add_init_script(
        """window.heard = [];
        EventSource = class extends EventSource {
          constructor(path) { super(path); this.addEventListener("message", ({ data }) => heard.push(data)); }
        };"""
    )
    tablet.goto(laptop.phones.server.tablet_link)
    scenario = play(laptop, path)

    def look():
        """The view, without the traces and the figures that are measured from them."""
        now_s = scenario.time_s
        until(laptop, lambda: scenario.time_s > now_s + 0.5)
        view = json.loads(roster.tablet.mailbox.text)
        assert list(view["figures"]) == ["heart_rate"]
        views.append({key: value for key, value in view.items() if key not in ("traces", "figures", "clock", "news")})

    shows(laptop, tablet, "#instruction", "He is grey")
    scenario.do(Action.PACE, "70 70")
    look()
    assert scenario.situation.care.has_capture
    scenario.set_vital(Vital.SPO2, 50)
    scenario.set_rhythm("vf")
    look()
    assert (scenario.situation.care.has_capture, scenario.situation.has_pulse) == (False, False)
    assert views[0] | {"instruction": ""} == views[1] | {"instruction": ""}  # the team sees the collapse
    files = " ".join(response.text() for response in responses if "views" not in response.url).lower()
    heard = " ".join(tablet.evaluate("heard")).lower()
    hidden = ["secret", "tamponade", "complete", "coarse", "captur", "checklist", "phase", "73/41"]
    assert [word for word in hidden if word in heard] == []
    assert [word for word in ("secret", roster.remote_token, roster.token) if word.lower() in heard + files] == []
    known = roster.remote_mailbox.text.lower()
    assert all(word in known for word in ("secret title", "secret phase", "secret branch", "tamponade", "captur"))


def test_its_token_gives_no_instructors_order_no_other_page_and_no_right_dose(laptop):
    server = laptop.phones.server
    link = server.tablet_link
    scenario = play(laptop, "free-form")
    scenario.do(Action.TASK, Procedure.ACCESS)
    until(laptop, lambda: status_of(link, "give", "fluid 1 ml") == 204)
    orders = {"rhythm": "vf", "pulse": "absent", "phase": "0 1", "step-back": "0", "consciousness": "pain"}
    orders |= dict.fromkeys(Vital, "40 0") | {"cause": "hypoxia", "tick": "0", "marker": "note"}
    orders |= dict.fromkeys(("pause", "go-on", "start", "finish"), "")
    assert orders.keys() == remote.VERBS.keys() - team_orders.VERBS.keys()
    assert {status_of(link, *order) for order in orders.items()} == {400}
    unread = [("give", "atropine"), ("give", "atropine 1 ml"), ("pace", "nan 5"), ("energy", "0"), ("do", "pads")]
    assert {status_of(link, *order) for order in unread} == {400}
    assert [status_of(link, *order) for order in (("do", "adrenaline"), ("shock", ""))] == [409, 409]
    assert BarePhone(link).status_of("orders", {"verb": "do", "detail": "charge"}) == 400  # with no id
    others = ("remote.html", "remote.js", "steering.js", "names", "trainee.js")
    assert {*(BarePhone(link).status_of(path) for path in others), BarePhone(link).join()} == {403}
    assert BarePhone(server.link).status_of("tablet.js") == 403
    twice = {"verb": "task", "detail": Probe.OXIMETER, "id": "one", "at": time.perf_counter()}
    assert [BarePhone(link).status_of("orders", twice) for _ in range(2)] == [204, 204]
    assert ([order.verb for order in server.roster.tablet.orders], list(server.roster.orders)) == (["give", "task"], [])
