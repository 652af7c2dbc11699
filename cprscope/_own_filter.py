"""Puts a researcher's function in a canceller's place."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from app.review.case import run_through
from cprscope._arrays import real_numbers
from devices.recording import Recording
from dsp.cancellers import Reference
from dsp.pipeline import Pipeline
from dsp.signals import RATE_HZ, Samples, Trace

OwnFilter = Callable[[Samples, Samples, float], ArrayLike]


class KnownArtifact:
    """A `Canceller` that hands out an artifact which was worked out beforehand."""

    delay_samples = 0

    def __init__(self, artifact_mv: Samples) -> None:
        self._rest_mv = artifact_mv

    def __call__(self, ecg_mv: Samples, reference: Reference) -> Samples:
        due_mv, self._rest_mv = np.split(self._rest_mv, [len(ecg_mv)])
        return np.pad(due_mv, (0, len(ecg_mv) - len(due_mv)))


def name_of(own: OwnFilter) -> str:
    """Its name in the summary, which cannot be taken for one of ours."""
    return f"own:{getattr(own, '__name__', type(own).__name__)}"


def artifact_by(own: OwnFilter, recording: Recording) -> KnownArtifact:
    """Calls the function once, with the whole of the ECG and depth that our own filters get."""
    pipeline = Pipeline(recording.rates_hz, is_polled=recording.is_polled)
    pieces = [(one.traces[Trace.ECG], one.traces[Trace.DEPTH]) for one in run_through(recording, pipeline)]
    ecg_mv, depth_mm = map(np.concatenate, zip(*pieces, strict=True))
    is_known = np.isfinite(ecg_mv)
    if not is_known.any():
        raise ValueError("filter is a function, but there is no ECG for it to clean")
    clean_mv = real_numbers("what filter returns", _called(own, _bridged(ecg_mv), _bridged(depth_mm)))
    if clean_mv.shape != ecg_mv.shape:
        raise ValueError(f"filter must return the shape that it was given, {ecg_mv.shape}, but gave {clean_mv.shape}")
    if len(wrong := np.flatnonzero(is_known & ~np.isfinite(clean_mv))):
        hint = "" if np.isfinite(depth_mm).any() else "; depth_mm is all NaN, since nothing here measures depth"
        raise ValueError(f"filter returned NaN or infinity, first at {wrong[0] / RATE_HZ:g} s{hint}")
    return KnownArtifact(np.where(is_known, ecg_mv - clean_mv, 0.0))


def _called(own: OwnFilter, ecg_mv: Samples, depth_mm: Samples) -> ArrayLike:
    returned: ArrayLike | None = own(ecg_mv, depth_mm, float(RATE_HZ))
    if returned is None:
        raise TypeError("filter must return the cleaned ECG, but returned None")
    return returned


def _bridged(samples: Samples) -> Samples:
    """A copy with straight lines across its gaps. One NaN would spoil all that follows it in most filters."""
    known = np.flatnonzero(np.isfinite(samples))
    return np.interp(np.arange(len(samples)), known, samples[known]) if len(known) else samples.copy()
