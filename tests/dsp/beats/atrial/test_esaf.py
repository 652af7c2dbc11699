import numpy as np

from dsp.beats.atrial import HISTORY, HOP, TRAILING, esaf
from dsp.beats.terms import Beat, BeatKind
from dsp.stream import SampleBuffer


def test_esafs_error_shrinks_by_its_step_with_each_beat_and_outside_its_window_nothing_changes():
    ecg_mv = np.ones(2000)
    buffer = SampleBuffer(HISTORY)
    method = esaf.Esaf()
    buffer.append(ecg_mv)
    hops = [
        method(buffer, [Beat(now - 50, now, BeatKind.NORMAL, 1, now - 50.0)] if now % 200 == 0 else [], now)
        for now in range(400, 2000, HOP)
    ]
    atrial_mv = np.concatenate((np.ones(400 - HOP - TRAILING), *hops))
    np.testing.assert_allclose(atrial_mv[350:1600:200], 0.8 ** np.arange(7), atol=1e-9)
    np.testing.assert_allclose(atrial_mv[480:1600:200], 1)
