import json
import re

import numpy as np
import pytest

from app.cli import main
from app.resuscitation.episodes import Mark, Stage
from app.review.case import Case
from app.review.debrief import debrief
from app.review.history import conclude
from devices.events import Event, EventKind
from devices.sessions.recorder import Recorder
from dsp.signals import Channel
from tests.app.made import perform, text_of
from tests.made import GOOD, RECORDINGS, chest, needs_recordings


def test_a_drill_cut_short_scores_well_and_analyze_gives_the_same_score(tmp_path):
    debrief = perform(tmp_path, "compressions", stop_s=45)
    assert main(["analyze", str(tmp_path / "drill.cprs"), "--out", str(tmp_path)]) == 0
    assert json.loads((tmp_path / "drill" / "summary.json").read_text())["score"] == debrief.score.points >= 90


def test_time_without_the_sensor_is_no_pause(tmp_path):
    depth_mm = np.append(chest((1, None), (20, GOOD)), np.full(15 * 250, np.nan))
    recorder = Recorder(tmp_path / "lost.cprs", {Channel.DEPTH: 250}, {"drill": "Lost"})
    recorder.note(Event(0, EventKind.CPR, "wanted"))
    recorder.add({Channel.DEPTH: depth_mm})
    recorder.close()
    debrief = conclude(recorder.path)
    assert (debrief.sensor_was_lost, debrief.performance.pauses, debrief.score.points) == (True, [], 100)


@pytest.fixture(scope="module")
def late_summary(late_case_file):
    return debrief(Case(late_case_file)).summary()


def test_a_made_up_case_is_told_from_its_signals_alone(late_summary):
    assert [mark["stage"] for mark in late_summary["episodes"]] == ["arrest", "rosc"]
    assert [mark["time_s"] for mark in late_summary["episodes"]] == pytest.approx([42, 176], abs=3)
    assert "EtCO₂ 48" in late_summary["episodes"][1]["proposed_because"]
    assert (late_summary["onset_to_compression_s"], late_summary["onset_to_shock_s"]) == pytest.approx((48, 91), abs=3)
    assert (late_summary["pauses"], late_summary["jolts"], late_summary["first_shock_s"]) == (1, 2, 133)
    (shock,) = late_summary["shocks"]
    assert (shock["energy_j"], shock["rhythm_before"], shock["vf"], shock["vf_came_back_s"]) == (
        150,
        "vf",
        "ended",
        None,
    )
    assert (shock["pause_before_s"], shock["pause_after_s"]) == pytest.approx((3, 3.3), abs=0.6)


def test_its_findings_come_in_order_of_harm(late_summary):
    openings = [finding["text"][:16] for finding in late_summary["findings"]]
    assert [re.sub(r"\d.*", "", words) for words in openings] == ["No CPR for ", "A shockable rhyt", "Over-ventilation"]


def test_marks_are_kept_apart_from_the_file_and_the_debrief_follows_them(late_case_file):
    before = late_case_file.read_bytes()
    Case(late_case_file).set_marks([Mark(88.0, Stage.ARREST), Mark(200.0, Stage.END)])
    found = debrief(Case(late_case_file))
    assert (found.performance.onset_s, found.performance.pauses[-1].length_s) == pytest.approx((88, 24), abs=1)
    assert late_case_file.read_bytes() == before
    found.case.set_marks(None)
    assert found.revised().course.marks[0].why == "a shockable rhythm began"


def test_a_session_keeps_its_own_marks(tmp_path):
    recorder = Recorder(tmp_path / "s.cprs", {Channel.DEPTH: 250}, {})
    recorder.add({Channel.DEPTH: chest((20, GOOD))})
    recorder.close()
    Case(recorder.path).set_marks([Mark(10.0, Stage.ARREST)])
    moved = recorder.path.rename(tmp_path / "moved.cprs")
    assert debrief(Case(moved)).performance.figures["compressions"] == pytest.approx(18, abs=1)


@needs_recordings
@pytest.mark.timeout(400)  # hours of signal
def test_the_real_cases_come_out_as_they_happened():
    zoll, lifepak, watch = (
        debrief(Case(RECORDINGS / "files" / name)).summary()
        for name in ("zoll-x-series.json.bz2", "lifepak-15.tar.gz", "smartwatch-cpr.csv")
    )
    assert [mark["stage"] for mark in zoll["episodes"]] == ["arrest", "rosc"] * 3
    assert (zoll["rate_in_target"], zoll["shocks"][0]["since_vf_began_s"]) == pytest.approx((0.86, 15.5), rel=0.05)
    assert zoll["machine_compressions"] > 500
    figures = [lifepak[key] for key in ("onset_s", "onset_to_compression_s", "onset_to_shock_s", "longest_pause_s")]
    assert figures == pytest.approx([6950, 300, 420, 42], abs=4)
    assert lifepak["findings"][0]["text"].startswith(("No CPR for 4 min 5", "No CPR for 5 min"))
    assert (watch["pauses"], watch["mean_rate_per_min"], watch["depth_from"]) == (0, pytest.approx(149, abs=1), "wrist")


def test_a_drill_from_before_the_pass_mark_is_graded_anew_and_says_so(tmp_path):
    recorder = Recorder(tmp_path / "old.cprs", {Channel.DEPTH: 250}, {"drill": "VF arrest", "result": {"score": 100}})
    for event in ((0, EventKind.TRUTH, "vf"), (0, EventKind.CPR, "wanted"), (9, EventKind.SHOCK, "no effect")):
        recorder.note(Event(*event))
    recorder.add({Channel.DEPTH: chest((20, GOOD))})
    recorder.close()
    assert debrief(Case(recorder.path)).summary()["critical_errors"] == ["shock-with-hands-on"]
    assert main(["report", str(recorder.path), "--out", str(tmp_path / "old.pdf")]) == 0
    assert "worked out anew. On the day it was 100" in text_of(tmp_path / "old.pdf")
