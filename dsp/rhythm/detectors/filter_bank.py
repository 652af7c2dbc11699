"""VF and EMD from two filters, without beat detection (patent KR 10-2020-0036384).

In VF the QRS band falls quiet while the fibrillation band stays busy. In the source's EMD both stay small.
"""

import numpy as np
from scipy import signal

from dsp.rhythm.detectors import Window
from dsp.rhythm.terms import Advice, Rhythm, Verdict
from dsp.signals import RATE_HZ, Samples, to_samples

SEGMENT = to_samples(2.0)
QRS_BAND = signal.butter(2, (13, 30), "bandpass", fs=RATE_HZ)
FIBRILLATION_BAND = signal.butter(2, (2, 10), "bandpass", fs=RATE_HZ)
FLAT_MV, FAINT_MV = 0.1, 0.2
MOST_QRS_RATIO = 0.35
FEWEST_CROSSINGS = 13
LEAST_BUSY = 0.55


class FilterBank:
    every_s, shortest_s, longest_s = 2.0, 4.0, 6.0

    def __call__(self, window: Window) -> Verdict:
        qrs, fibrillation = (signal.lfilter(*band, window.clean_mv) for band in (QRS_BAND, FIBRILLATION_BAND))
        starts = range(len(qrs) - SEGMENT, -1, -SEGMENT)
        votes = [_judge(qrs[n : n + SEGMENT], fibrillation[n : n + SEGMENT]) for n in starts]
        shockable = votes.count(Rhythm.VF) / len(votes)
        if shockable == 0.5:
            return Verdict()
        if shockable > 0.5:
            return Verdict(Rhythm.VF, Advice.SHOCK, shockable)
        others = [vote for vote in votes if vote is not Rhythm.VF]
        return Verdict(max(others, key=others.count), Advice.NO_SHOCK, 1 - shockable)


def _judge(qrs_mv: Samples, fibrillation_mv: Samples) -> Rhythm:
    qrs_size_mv, size_mv = np.ptp(qrs_mv), np.ptp(fibrillation_mv)
    if max(qrs_size_mv, size_mv) < FAINT_MV:
        return Rhythm.ASYSTOLE if size_mv < FLAT_MV else Rhythm.EMD
    crossings = np.count_nonzero(np.diff(fibrillation_mv > 0))
    busy = np.mean(np.abs(fibrillation_mv) > 0.1 * size_mv)
    fibrillating = qrs_size_mv < MOST_QRS_RATIO * size_mv and crossings >= FEWEST_CROSSINGS and busy > LEAST_BUSY
    return Rhythm.VF if fibrillating else Rhythm.ORGANISED


DETECTOR = FilterBank
