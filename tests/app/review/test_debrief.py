import json

import numpy as np

from app.cli import main
from app.review.history import conclude
from devices.events import Event, EventKind
from devices.sessions.recorder import Recorder
from dsp.signals import Channel
from tests.app.made import perform
from tests.made import GOOD, chest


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
