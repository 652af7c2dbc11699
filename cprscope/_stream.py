"""Cleans an ECG as it arrives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cprscope._arrays import block_of, check_units, checked_rate
from cprscope._methods import checked_methods
from dsp.pipeline import Pipeline, Results, check_rates
from dsp.signals import RATE_HZ, Block, Channel, Mask, Samples, Trace
from dsp.stream import Join

CHECKED_S = 2.0
TRACES = (Trace.ECG, Trace.CLEAN, Trace.DOUBT)


class CleanedBlock(NamedTuple):
    """The next rows of `Analysis.signals`, at 250 Hz and not rounded. There may be none yet."""

    time_s: Samples  # from the stream's first sample
    ecg_mv: Samples
    clean_mv: Samples
    doubt: Mask  # where `clean_mv` is not to be trusted


class StreamCleaner:
    """Removes the compression artifact block by block. How the stream is cut makes no difference.

    >>> cleaner = cprscope.StreamCleaner(rate_hz=500, filter="lms")
    >>> for ecg, acc in blocks:
    ...     show(cleaner.clean(ecg_mv=ecg, acc_g=acc).clean_mv)
    >>> show(cleaner.finish().clean_mv)

    Args:
        rate_hz: The samples a second of every channel.
        filter: One of `FILTERS`.
    """

    def __init__(self, rate_hz: float, *, filter: str = "auto") -> None:
        self._rate_hz = checked_rate(rate_hz)
        check_rates({Channel.ECG: self._rate_hz})
        self._methods = checked_methods(filter)
        self._pipeline: Pipeline | None = None  # until the first block says what the channels are
        self._channels: list[Channel] = []
        self._join = Join(len(TRACES))
        self._count = 0
        self._finished = False
        self._opening: list[Block] | None = []  # until it is long enough to check its units

    def clean(
        self,
        ecg_mv: ArrayLike,
        *,
        acc_g: ArrayLike | None = None,
        depth_mm: ArrayLike | None = None,
        **other_channels: ArrayLike,
    ) -> CleanedBlock:
        """Takes the next samples, as `analyze` takes them, and returns those that are ready, which trail them."""
        if self._finished:
            raise ValueError("this stream has finished; make a new StreamCleaner for another")
        block = block_of({"ecg_mv": ecg_mv, "acc_g": acc_g, "depth_mm": depth_mm, **other_channels})
        if Channel.ECG not in block:
            raise TypeError("ecg_mv must be an array; use NaN for samples that are missing")
        if self._pipeline is None:
            self._pipeline = Pipeline(dict.fromkeys(block, self._rate_hz), *self._methods)
            self._channels = list(block)
        if set(block) != set(self._channels):
            raise ValueError(f"each block must have the first one's channels, which were {', '.join(self._channels)}")
        self._check_opening(block)
        return self._ready(self._pipeline.process(block))

    def finish(self) -> CleanedBlock:
        """Ends the stream, and returns the samples that were still to come."""
        pipeline = None if self._finished else self._pipeline
        self._finished = True
        return self._ready(pipeline.finish() if pipeline else Results(dict.fromkeys(TRACES, np.empty(0))))

    def _check_opening(self, block: Block) -> None:
        if self._opening is None:
            return
        opening = [*self._opening, {channel: samples.copy() for channel, samples in block.items()}]
        is_long_enough = sum(len(one[Channel.ECG]) for one in opening) >= CHECKED_S * self._rate_hz
        if is_long_enough:
            check_units({channel: np.concatenate([one[channel] for one in opening]) for channel in block})
        self._opening = None if is_long_enough else opening

    def _ready(self, results: Results) -> CleanedBlock:
        ecg_mv, clean_mv, doubts = self._join(*(results.traces[trace] for trace in TRACES))
        time_s = (self._count + np.arange(len(ecg_mv))) / RATE_HZ
        self._count += len(ecg_mv)
        # The arrays are copied, for the caller may change them.
        return CleanedBlock(time_s, ecg_mv.copy(), clean_mv.copy(), doubts > 0)
