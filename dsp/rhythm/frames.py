"""The frames that the default detector's networks read, one each half second. Training uses this same code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsp.rhythm.features import features
from dsp.rhythm.repetition import repetition, unmatched
from dsp.rhythm.windows import QUIETEST_MV, RATE_HZ, REACH, SPAN, prepare_with, upright_signs
from dsp.weights import Matrix

STEP_S = 0.5
FIRST_S = 1.0  # of signal, before there is a frame
LENGTH = 128  # samples at 125 Hz


class RhythmFrames(NamedTuple):
    """The last second as it was drawn, and figures that describe it and the seconds before."""

    waves: Matrix  # (frames, LENGTH, 4): cleaned, removed, what does not repeat steadily, and what matches no cycle
    figures: Matrix  # a row for each frame


def frame_ends(count: int) -> NDArray[np.int_]:
    """Where the frames end in `count` samples at 125 Hz, the last of them with the last sample."""
    return np.arange(count, FIRST_S * RATE_HZ - 1, -STEP_S * RATE_HZ)[::-1].round().astype(int)


def frames_along(signals_mv: Matrix) -> RhythmFrames:
    """Every frame of the cleaned ECG and the artifact removed from it, (2, samples) at 125 Hz."""
    padded_mv = np.concatenate((np.zeros((2, REACH), np.float32), signals_mv), axis=1, dtype=np.float32)
    return frames_of(*padded_mv[:, frame_ends(signals_mv.shape[1])[:, None] + np.arange(REACH)])


def frames_of(clean_mv: Matrix, artifact_mv: Matrix) -> RhythmFrames:
    """A frame for the end of each row of `REACH` samples at 125 Hz. A row with less to show begins with zeros."""
    signs = upright_signs(clean_mv[:, -SPAN:])
    clean_mv, artifact_mv = signs * clean_mv, signs * artifact_mv
    ecg_mv = clean_mv + artifact_mv
    periods, autocorrelation = repetition(ecg_mv)
    shapes, sizes = prepare_with(clean_mv, artifact_mv, periods, autocorrelation)
    left_mv, likeness = unmatched(ecg_mv, periods, LENGTH)
    left_rms_mv = left_mv.std(axis=1, keepdims=True) + np.float32(QUIETEST_MV)
    waves = np.concatenate((shapes[:, -LENGTH:], (left_mv / left_rms_mv)[..., None]), axis=2)
    halves_mv = np.stack((clean_mv[:, -LENGTH:], artifact_mv[:, -LENGTH:], left_mv), axis=1).reshape(-1, 6, LENGTH // 2)
    heights = np.log10(np.ptp(halves_mv, axis=2) + np.float32(4 * QUIETEST_MV))
    figures = (features(shapes, sizes), heights, np.log10(left_rms_mv), likeness)
    return RhythmFrames(waves.astype(np.float32), np.column_stack(figures).astype(np.float32))
