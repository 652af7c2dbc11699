import math

import numpy as np
import pytest

from app.resuscitation.breaths import BreathLog
from devices.events import Action, Deed
from dsp.signals import Channel
from tests.app.drills.made import marks, play, verdict, written
from tests.made import airflow


@pytest.fixture
def with_airway(tmp_path):
    def play_it(more="", sensed=None):
        drill = written(tmp_path, 'defibrillator = "manual"', 'seconds = 65; rhythm = "asystole"')
        return play(tmp_path, drill, f"0.5 compress; 1 airway{more}", sensed=sensed)

    return play_it


def test_an_airway_or_a_pause_alone_earns_no_breaths(tmp_path, with_airway):
    for found in (with_airway(), play(tmp_path, "thirty-two", "0.5 compress; 45 end")):
        summary = found.summary()
        assert (summary["breaths_known"], summary["breaths_per_min"], summary["breaths"]) == (
            "not measured",
            None,
            None,
        )
        assert "Breaths" not in marks(found)


def test_the_rate_through_an_airway_is_marked(with_airway):
    right, fast, wild, slow = (with_airway(f"; 2 ventilate {rate}") for rate in (10, 20, 35, 3))
    assert right.summary()["breaths_per_min"] == pytest.approx(10, abs=0.1)
    assert 1 == marks(right)["Breaths"] > marks(fast)["Breaths"] > marks(wild)["Breaths"]
    assert [one.grading.outcome for one in (right, wild, slow)] == ["passed", *["below the pass mark"] * 2]


def test_one_slip_of_the_finger_does_not_make_all_other_breaths_missing():
    log = BreathLog()
    known = []
    for time_s in (5.0, 7.0):
        log.add_deed(Deed(time_s, Action.BREATH))
        known.append((log.known, log.watched.holds_at(6.0)))
    assert known == [("not measured", False), ("entered", True)]


def test_counted_breaths_are_marked_by_their_number_in_each_pause(tmp_path):
    sets = "; ".join(f"{at_s} compress-continuous; {at_s + 16.4} stop" for at_s in (0, 21, 42, 63))
    breaths = "17 breath; 19 breath; 38 breath; 59 breath; 61 breath"
    assert marks(play(tmp_path, "thirty-two", f"{sets}; {breaths}; 70 end"))["Breaths"] == pytest.approx(5 / 6)


@pytest.mark.parametrize(("volume_ml", "advice"), [(550, []), (1000, ["Give smaller"]), (250, ["Give larger "])])
def test_a_flow_sensor_measures_breaths_and_their_volume_costs_no_marks(with_airway, volume_ml, advice):
    def sensed(depth_mm):
        return {Channel.DEPTH: depth_mm, Channel.FLOW: airflow(len(depth_mm) / 250, np.arange(2, 62, 6), volume_ml)}

    found = with_airway(sensed=sensed)
    assert (found.breaths_known, found.score.points) == ("measured", 100)
    assert [finding.text[:12] for finding in found.findings] == advice


@pytest.mark.parametrize(("flow", "errors"), [(0.0, ["no-breaths"]), (math.nan, [])])
def test_breaths_are_missing_only_while_the_sensor_would_show_them(with_airway, flow, errors):
    found = with_airway(sensed=lambda depth_mm: {Channel.DEPTH: depth_mm, Channel.FLOW: np.full_like(depth_mm, flow)})
    assert verdict(found)[1] == errors
