import numpy as np
import pytest
from scipy import signal

from devices.simulator.heart import SINUS, VF
from devices.simulator.rescuer import Technique
from dsp.cancellers import CANCELLERS
from dsp.conditioning.grade import Severity
from tests.made import GOOD, acceleration, artifact, chest, decibels, deepest_points, heart, run, times

DEPTH_MM = chest((3, None), (20, GOOD), (5, None))
STEADY = slice(7 * 250, 22 * 250)


def errors(name, ecg_mv, artifact_mv, **sensor):
    """How far the trace is from the heart's, before and after cleaning."""
    truth_mv = run("none", ecg=ecg_mv).ecg
    result = run(name, ecg=ecg_mv + artifact_mv, **sensor)
    return result.ecg - truth_mv, result.clean - truth_mv


@pytest.mark.parametrize("rhythm", [SINUS, VF])
def test_auto_gains_more_than_every_other_canceller(rhythm):
    def gain_db(name):
        runs = [
            errors(name, heart(28, rhythm, seed), artifact(DEPTH_MM, seed=seed), depth=DEPTH_MM) for seed in range(3)
        ]
        return np.mean([decibels(before[STEADY], after[STEADY]) for before, after in runs])

    assert max(CANCELLERS.names, key=gain_db) == "auto"


@pytest.mark.parametrize("rhythm", [SINUS, VF])
def test_auto_spares_an_ecg_on_which_compressions_leave_no_artifact(rhythm):
    result = run(ecg=heart(28, rhythm), acc=acceleration(DEPTH_MM))
    assert decibels(result.ecg[STEADY], (result.clean - result.ecg)[STEADY]) > 25


def test_auto_keeps_the_height_of_qrs_complexes():
    truth_mv = run("none", ecg=heart(28)).ecg[STEADY]
    peaks, _ = signal.find_peaks(truth_mv, height=0.6)
    clean_mv = run(ecg=heart(28) + artifact(DEPTH_MM), depth=DEPTH_MM).clean[STEADY]
    assert np.median(clean_mv[peaks] / truth_mv[peaks]) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_auto_follows_a_new_rescuer_within_three_compressions(seed):
    depth_mm = chest((12, Technique(45, 104)), (12, Technique(60, 120)), seed=seed)
    fade = np.clip((times(24) - 12) / 0.1, 0, 1)
    artifact_mv = (1 - fade) * artifact(depth_mm, 0.5, seed) + fade * artifact(depth_mm, 1.2, seed + 10)
    before, after = errors("auto", heart(24, VF, seed), artifact_mv, depth=depth_mm)
    _, all_along = errors("auto", heart(24, VF, seed), artifact(depth_mm, 1.2, seed + 10), depth=depth_mm)
    places, _ = deepest_points(depth_mm)
    third = places[places > 12 * 250][2]
    assert decibels(after[third : third + 500], all_along[third : third + 500]) < 5
    assert decibels(before[third : third + 500], after[third : third + 500]) > 9


def test_auto_leaves_no_step_where_compressions_start_or_stop():
    _, after = errors("auto", heart(28, VF), artifact(DEPTH_MM), depth=DEPTH_MM)
    steepest_mv = np.abs(np.diff(run("none", ecg=artifact(DEPTH_MM)).ecg)).max()
    for edge in (slice(500, 1250), slice(5500, 6750)):
        assert np.abs(np.diff(after[edge])).max() < steepest_mv


def test_auto_says_how_much_it_removed():
    artifact_mv = artifact(DEPTH_MM, 0.6)
    result = run(ecg=heart(28) + artifact_mv, depth=DEPTH_MM)
    (during,) = result.between(20, 20)
    (after,) = result.between(3, 3)
    true_mv = np.ptp(run("none", ecg=artifact_mv).ecg[round(16.75 * 250) : round(19.75 * 250)])
    assert during.artifact.size_mv == pytest.approx(true_mv, rel=0.15)
    assert (during.artifact.severity, after.artifact.severity) == (Severity.MODERATE, Severity.NONE)
