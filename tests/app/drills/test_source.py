import numpy as np
import pytest

from app.drills.drill_file import load_drill
from app.drills.source import DrillSource
from devices.keypad import Keypad
from devices.live import Live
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
