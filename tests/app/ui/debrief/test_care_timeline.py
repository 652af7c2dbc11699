"""The whole debrief of a drill with vital signs, and what else is made of its session."""

import json
import re

import numpy as np
import pytest

from app.cli import main
from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource, Play
from app.monitor.session_file import facts_of
from app.review.case import Case
from app.review.history import conclude
from app.review.landmarks import landmarks_of
from app.review.tracks import tracks_of
from app.ui.debrief.care_targets import care_figures
from app.ui.debrief.care_timeline import CareTimeline
from app.ui.debrief.contents import contents
from app.ui.debrief.pdf import write_pdf
from app.ui.debrief.result import checklist_blocks
from devices.care import Role
from devices.events import EventKind
from devices.sessions.recorder import Recorder
from dsp.signals import Channel
from tests.app.drills.made import script_of
from tests.app.made import text_of

SHOCKS = (
    "1 attach cuff; 2 attach thermometer; 3 attach oximeter; 6 give adenosine 30 mg; "
    "20 sync; 21 energy 100; 22 charge; 30 shock; 45 end"
)


def recorded(folder, name, text, orders=(), team=()):
    """A session with all its channels. `orders` are the instructor's, each with its time."""
    ticks = iter(np.arange(10.0**5))
    how = Play("aha", script_of(folder, text), team=team)
    source = DrillSource(load_drill(name), "good", clock=lambda: next(ticks), sleep=lambda _: None, play=how)
    recorder = Recorder(folder / "drill.cprs", source.rates_hz, facts_of(source))
    orders = list(orders)
    for block in filter(None, iter(source.read, None)):
        recorder.add(block)
        if orders and source.scenario.time_s >= orders[0][0]:
            orders.pop(0)[1](source.scenario)
    for event in source.scenario.events:
        recorder.note(event)
    recorder.close()
    return folder / "drill.cprs"


def pause(scenario):
    scenario.pause(True)
    scenario.stand_still(95)
    scenario.pause(False)


def report_of(found):
    write_pdf(contents(found), pdf := found.case.path.with_suffix(".pdf"))
    return " ".join(text_of(pdf).split())


def summary_of(path):
    assert main(["analyze", str(path), "--out", str(path.parent / "out")]) == 0
    return json.loads((path.parent / "out" / "drill" / "summary.json").read_text())


@pytest.fixture(scope="module")
def cardioverted(tmp_path_factory):
    team = [(Role.LEADER, "<b>Ada</b>"), (Role.DEFIBRILLATOR, "Bo"), (Role.DRUGS, "Cy")]
    orders = [(10, pause), (15, lambda scenario: scenario.assign(Role.DRUGS, "Di"))]
    return recorded(tmp_path_factory.mktemp("vt"), "vt-pulse", SHOCKS, orders, team)


def test_a_drill_with_no_arrest_tells_of_its_care_and_its_team_and_not_of_cpr(qapp, cardioverted):
    found = conclude(cardioverted)
    text = report_of(found)
    for words in (
        *("Led by <b>Ada</b>", "Nothing observed who really did it", "model's true values", "Paused 1 min 35 s"),
        *("Adenosine 30 mg", "dangerously large", "Synchronised shock 100 J", "Shocks with a pulse", "72/40"),
    ):
        assert words in text
    assert re.findall(r"(?i)arrest|CPR\b|ompression |pause before|ROSC", text) == []
    tiles = {one.title: (one.value, one.is_met) for one in care_figures(found)}
    assert (tiles["First step"], tiles["Right amounts"]) == (("30 s", True), ("0 of 1", False))


def test_the_summary_puts_a_dose_down_to_whoever_had_the_role_then(cardioverted):
    summary = summary_of(cardioverted)
    assert [(one["drug"], one["is_right"], one["by_role"]) for one in summary["doses"]] == [("adenosine", False, "Cy")]
    assert [one["name"] for one in summary["roles"]] == ["<b>Ada</b>", "Bo", "Cy", "Di"]
    assert [one["synchronised"] for one in summary["shocks"]] == [True]
    assert [one["length_s"] for one in summary["instructor_pauses"]] == [95]
    assert "Ada" not in json.dumps(conclude(cardioverted).summary())  # which the session stores


@pytest.mark.parametrize("suffix", ["csv", "edf", "hea"])
def test_an_export_reads_back_with_every_channel_and_no_vitals_or_names(cardioverted, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    assert main(["export", str(cardioverted), "--out", str(out)]) == 0
    case, back = Case(cardioverted), Case(out)
    own, read = (one.recording.read(0, 40) for one in (case, back))
    assert np.nanmax(read[Channel.BEDSIDE_TEMPERATURE]) == pytest.approx(36.8, abs=0.05)
    for channel, samples in own.items():
        np.testing.assert_allclose(read[channel], samples, atol=0.02)
    assert "give adenosine 30 mg" in [event.text for event in back.events]
    assert [event for event in back.events if event.kind is EventKind.VITALS or "Ada" in event.text] == []


def test_inspect_lists_its_deeds_in_words_and_shows_the_sensors_that_were_attached(cardioverted):
    texts = [one.text for one in landmarks_of(Case(cardioverted), None).events]
    assert {"Adenosine 30 mg", "Thermometer", "Phase 1 tachycardia"} <= set(texts)
    assert not any("heart_rate" in text for text in texts)
    shown = {track.heading for track, is_shown in tracks_of(Case(cardioverted)).items() if is_shown}
    assert {"Pleth", "SpO₂, %", "Temperature, °C"} <= shown
    assert not {"Arterial line, mmHg", "CO₂, mmHg"} & shown


def test_without_a_pulse_no_pressure_or_spo2_is_shown_and_a_step_back_ends_the_pacing(qapp, tmp_path):
    orders = [(15, lambda scenario: scenario.step_back(0)), (25, lambda scenario: scenario.set_rhythm("vf"))]
    path = recorded(tmp_path, "bradycardia", "2 pace 70 30; 6 pace 70 90; 26 compress; 45 end", orders)
    found = conclude(path)
    timeline = CareTimeline(found)
    (arrest,) = found.log.pulseless.inside(found.log.whole)
    plots = timeline.plots
    for key in ("systolic_mmhg", "diastolic_mmhg", "spo2_percent"):
        assert np.isnan(plots.values[key][plots.times_s > arrest.start_s]).all()
        assert np.isfinite(plots.values[key][plots.times_s < arrest.start_s]).all()
    assert [name for _, _, name, _ in timeline.bands["Pacing"]] == ["No capture", "Capture"]
    assert timeline.bands["Pacing"][-1][1] == pytest.approx(15, abs=2)
    text = report_of(found)
    assert all(words in text for words in ("Back to 00:00", "the true rhythm, Coarse VF", "the pacer captured"))
    assert {one["spo2_percent"] for one in summary_of(path)["true_vitals"] if not one["has_pulse"]} == {None}


def test_a_cause_that_was_never_treated_is_asked_for_in_those_words(qapp, tmp_path):
    facts = {"treats_cause": True, "result": {"basis": {"missed_steps": ["cause"], "lacks_depth": False}}}
    write_pdf(list(checklist_blocks(facts)), tmp_path / "list.pdf")
    assert "Finds the cause, and treats it" in text_of(tmp_path / "list.pdf")


def test_a_drill_without_vital_signs_shows_its_pause(qapp, tmp_path):
    text = report_of(conclude(recorded(tmp_path, "compressions", "0 compress; 20 end", [(10, pause)])))
    assert "Paused 1 min 35 s" in text
    assert "The clock stood still" in text
    assert "model's" not in text
