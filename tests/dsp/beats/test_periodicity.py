import numpy as np
import pytest

from devices.simulator.heart import SINUS, VF, HeartRhythm
from devices.simulator.rhythms import RHYTHMS, VT_BEAT
from dsp.beats.periodicity import WINDOW, repeating_rate_per_min
from dsp.rhythm.terms import Rhythm
from tests.made import GOOD, acceleration, artifact, chest, heart, run, times


def nearly_sinusoidal(duration_s, rate_per_min, overtone=0.15):
    phase = 2 * np.pi * rate_per_min / 60 * times(duration_s)
    noise_mv = np.random.default_rng(0).normal(0, 0.01, len(phase))
    return 0.8 * (np.sin(phase) + overtone * np.sin(2 * phase + 1)) + noise_mv


def rates_shown(result, start_s):
    return [one.findings.heart_rate_per_min for one in result.between(start_s)]


@pytest.mark.parametrize("overtone", [0, 0.3, 1.5])
@pytest.mark.parametrize("rate_per_min", [120, 147, 170, 215, 280])
def test_a_wave_gives_its_own_rate_and_neither_half_nor_twice_that(rate_per_min, overtone):
    ecg_mv = nearly_sinusoidal(4, rate_per_min, overtone)[-WINDOW:]
    assert repeating_rate_per_min(ecg_mv) == pytest.approx(rate_per_min, abs=1)


@pytest.mark.parametrize("ecg_mv", [heart(4, SINUS), heart(4, RHYTHMS["vf"].heart), np.zeros(1000)])
def test_what_is_slow_or_does_not_repeat_gives_none(ecg_mv):
    assert np.isnan(repeating_rate_per_min(ecg_mv[-WINDOW:]))


@pytest.mark.parametrize("rate_per_min", [140, 170, 200, 230])
def test_a_drills_vt_has_its_rate(rate_per_min):
    result = run(ecg=heart(16, HeartRhythm(rate_per_min, VT_BEAT, unevenness=0.01)))
    assert rates_shown(result, 8) == pytest.approx([rate_per_min] * 17, rel=0.03)


def test_and_during_compressions_too():
    depth_mm = chest((20, GOOD))
    result = run(ecg=heart(20, RHYTHMS["vt"].heart) + artifact(depth_mm, 0.6), acc=acceleration(depth_mm))
    assert rates_shown(result, 12) == pytest.approx([200] * 17, rel=0.03)


@pytest.mark.parametrize("overtone", [0.05, 0.25])
@pytest.mark.parametrize("rate_per_min", [150, 170, 210])
def test_a_nearly_sinusoidal_vt_has_its_rate(rate_per_min, overtone):
    result = run(ecg=nearly_sinusoidal(16, rate_per_min, overtone))
    assert rates_shown(result, 10) == pytest.approx([rate_per_min] * 13, rel=0.03)
    assert Rhythm.ASYSTOLE not in result.rhythms()


@pytest.mark.parametrize("seed", range(4))
def test_vf_has_no_rate(seed):
    assert np.isnan(rates_shown(run(ecg=heart(30, VF, seed)), 0)).all()
