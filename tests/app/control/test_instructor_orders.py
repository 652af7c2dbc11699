"""The instructor's powers on the remote, in a real browser."""

from contextlib import closing

import numpy as np
import pytest

from app.control.phones import open_server
from devices.phones.addresses import Address
from devices.simulator.vitals import Consciousness
from tests.app.control.pages import button, opened, places, play, shows, status_of, tap, text, until
from tests.made import GOOD, acceleration, chest
from tools.phones import axes_of, phone_page, shake, tap_start

pytestmark = pytest.mark.xdist_group("browser")
BRANCHING = """
version = 3
title = "Branching"
attached = ["access"]
checklist = ["Calls for help"]

[[phases]]
name = "well"
seconds = 600
rhythm = "sinus"
bp = [120, 80]

[[phases.branches]]
to = "arrest"
instructor = "He <b>collapses</b>"

[[phases]]
name = "fast"
seconds = 600
rhythm = "svt"
bp = [100, 70]

[[phases]]
name = "arrest"
seconds = 600
rhythm = "vf"
"""


@pytest.fixture
def remote(browser, laptop):
    page = opened(browser, laptop.phones.server.remote_link, 375, 667)
    page.on("dialog", lambda dialog: dialog.accept())
    return page


@pytest.fixture
def scenario(laptop, tmp_path):
    (path := tmp_path / "drill.toml").write_text(BRANCHING, encoding="utf-8")
    return play(laptop, path)


def test_it_branches_steps_back_and_goes_on_a_phase_and_no_button_moves(laptop, remote, scenario):
    shows(laptop, remote, "#phase", "Phase 1, well")
    before = places(remote)
    tap(laptop, remote, "He <b>collapses</b>")
    shows(laptop, remote, "#patients", "Coarse VF, no pulse")
    assert not remote.get_by_role("button", name="Systolic").is_enabled()
    assert status_of(laptop.phones.server.remote_link, "phase", "0 1") == 409  # meant for a phase that is over
    tap(laptop, remote, "Pause")
    until(laptop, button(remote, "Paused: go on").is_visible)
    assert places(remote) == before
    remote.get_by_label("Earlier phase").select_option(label="Phase 1, well")
    tap(laptop, remote, "Step back")
    shows(laptop, remote, "#patients", "Sinus rhythm")
    tap(laptop, remote, "Next: Phase 2, fast", "Paused: go on")
    until(laptop, lambda: (scenario.situation.phases_seen, scenario.is_paused) == ((0, 1), False))
    assert remote.evaluate("document.documentElement.scrollWidth") == 375


def test_it_sets_a_sign_and_the_consciousness_and_acts_for_the_team(laptop, remote, scenario):
    until(laptop, remote.get_by_role("button", name="SpO₂").is_visible)
    remote.get_by_role("button", name="SpO₂").tap()
    remote.get_by_label("New value").fill("101")
    tap(laptop, remote, "Set")
    shows(laptop, remote, "#problem", "Not done: type a value from 30 to 100")
    remote.get_by_label("Consciousness").select_option(label="Answers only to pain")
    shows(laptop, remote, "#patients", "answers only to pain")
    assert scenario.situation.care.picture.vitals.consciousness is Consciousness.PAIN
    remote.get_by_label("New value").fill("80")
    remote.get_by_label("Over how many seconds").fill("3")
    remote.wait_for_timeout(600)  # or it would be a double tap
    began_s = scenario.time_s
    tap(laptop, remote, "Set")
    shows(laptop, remote, "#patients", "SpO₂ 80%")
    assert scenario.time_s > began_s + 2.5
    unread = ("nan 0", "80", "80 -1", "0 0")
    assert {status_of(laptop.phones.server.remote_link, "spo2", detail) for detail in unread} == {400}
    tap(laptop, remote, "Team", "Start pacing")
    shows(laptop, remote, "#patients", "The pacer does not capture")
    tap(laptop, remote, "Care", "Oxygen")
    remote.get_by_label("Drug").select_option(label="Dopamine infusion")
    remote.get_by_label("Dose").fill("5")
    remote.get_by_label("Unit").select_option(label="µg/kg/min")
    tap(laptop, remote, "Give")
    shows(laptop, remote, "#given", "Running: Dopamine infusion 350 µg/min")
    assert "oxygen" in scenario.situation.care.done
    tap(laptop, remote, "Checklist", "Finish")
    until(laptop, laptop.drills.conclude_if_over)
    tap(laptop, remote, "Not done")
    until(laptop, button(remote, "✗ Not done").is_visible)


def test_an_older_drill_is_paused_and_stepped_back_and_the_trainees_phone_says_so(browser, laptop, remote):
    phone = phone_page(browser)
    phone.goto(laptop.phones.server.link)
    tap_start(phone)
    laptop.drills.start("vf-arrest")
    shake(phone, axes_of(acceleration(chest((60, GOOD))), np.random.default_rng(1)))
    until(laptop, lambda: laptop.session.time_s > 1 and phone.locator("#depth").is_visible())
    tap(laptop, remote, "Pause")
    until(laptop, lambda: text(phone, "#prompt") == "The drill is paused.")
    assert not phone.locator("#depth").is_visible()
    until(laptop, lambda: not button(remote, "Shock").is_enabled())
    assert not remote.locator("#tabs").is_visible()
    tap(laptop, remote, "Step back", "Paused: go on")
    until(laptop, lambda: phone.locator("#depth").is_visible() and laptop.drills.scenario.began_s > 1)


def test_a_class_has_none_of_these_orders_and_its_tablet_none_at_all():
    with closing(open_server(Address("127.0.0.1", 0), places=2)) as server:
        assert {status_of(server.remote_link, "pause"), status_of(server.tablet_link, "shock")} == {400}
