import time

import numpy as np
import pytest

from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource
from app.monitor.session import MonitorSession
from app.review.history import conclude
from app.settings import Settings
from devices.audio.mixer import Mixer
from devices.keypad import Keypad
from devices.live import Live
from dsp.compressions.depth_sensor import DepthSensor
from dsp.compressions.tracker import SENSORS
from dsp.signals import Channel
from tests.made import decibels, run


def pressed(rhythm, seed, seconds=20):
    keypad, ticks, blocks = Keypad(), iter(np.arange(0, 100, 0.02)), []
    source = DrillSource(load_drill("compressions"), Live([keypad], ticks.__next__, lambda _: None), seed=seed)
    source.scenario.set_rhythm(rhythm)
    presses = set((250 + np.random.default_rng(seed).integers(25, 30, 100).cumsum()).tolist())
    for tick in range(50 * seconds):
        if tick in presses:
            keypad.press()
        blocks.append(source.read())
    assert set(blocks[-1]) == {Channel.ECG, Channel.KEY}
    return run(**{channel.name: np.concatenate([block[channel] for block in blocks]) for channel in blocks[-1]})


@pytest.mark.parametrize(("rhythm", "per_min"), [("pea", 38), ("asystole", 0)])
def test_what_is_left_of_compressions_is_not_counted_as_beats(rhythm, per_min):
    result = pressed(rhythm, 5, 30)
    assert sum(14 <= beat.time_s < 29 for beat in result.beats) == pytest.approx(per_min / 4, rel=0.2)  # or one stray
    rates = np.array([assessment.findings.heart_rate_per_min for assessment in result.between(20, 29)])
    assert np.isfinite(rates).any() == bool(per_min)
    np.testing.assert_allclose(rates[np.isfinite(rates)], per_min, rtol=0.1)


def test_presses_of_the_key_shake_the_ecg_and_the_monitor_sees_through_it():
    result = pressed("asystole", seed=1)
    assert decibels(result.ecg[2500:4500], result.ecg[:1200]) > 20
    assert decibels(result.ecg[2500:4500], result.clean[2500:4500]) > 15


def test_a_compression_is_found_once_and_the_live_course_equals_the_debriefs(tmp_path, monkeypatch):
    sensors = []
    monkeypatch.setitem(SENSORS, (Channel.DEPTH,), lambda: sensors.append(DepthSensor()) or sensors[-1])
    ticks = iter(np.arange(0, 10**4, 0.37))
    source = DrillSource(load_drill("thirty-two"), "tiring", seed=1, clock=ticks.__next__, sleep=lambda _: None)
    session = MonitorSession(source, {}, Settings(), Mixer(), tmp_path / "drill.cprs")
    session.start()
    while session.engine.running:
        session.refresh()
        time.sleep(0.01)
    session.stop()
    assert len(sensors) == 1
    assert session.state.snapshot().compressions[-1] is source.scenario.course.moment.compression
    assert session.state.review(lambda course: course.figures()) == pytest.approx(
        conclude(session.path).performance.figures
    )
