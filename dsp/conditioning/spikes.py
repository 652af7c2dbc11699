"""Finds a pacemaker's spikes in the raw ECG, before any filter has smeared them into beats.

A spike is over within about 12 ms, which no wave of the heart is. Hum and muscle are as quick, but go on.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from dsp.conditioning.ecg import HIGH_PASS_HZ, LOW_PASS_HZ, LOW_PASS_ORDER, EcgConditioner
from dsp.design import windowed_sinc
from dsp.signals import Samples, to_samples
from dsp.stream import Filter, HighPass, Join, SampleBuffer, zero_gaps

SMALLEST_MV = 0.2
CORE = 6  # samples on each side of a spike's tip, within which its height is measured
RINGING = 8  # samples on each side, in which a recorder's filters may still ring
MEDIAN_OVER = 9  # samples: more than twice a spike's width, and less than a QRS complex's
BACKGROUND = to_samples(0.4)
SHARP = 0.47  # the bend at the tip, over the height. One lone sample has 2, and a narrow QRS complex about 0.3.
FOOT = 3  # samples on each side, by when a spike has fallen back
NARROW = 0.3  # the least share of its height that a spike falls back. A notch on a QRS complex falls less.
LED_UP_TO = 0.36  # the largest share of its height that may come 20 ms before it. The sharpest R follows a Q.
ABOVE_BACKGROUND = 9.0  # the bend at the tip, over the median bend before it
ABOVE_WHAT_FOLLOWS = 1.8  # the bend at the tip, over the largest once the spike has rung out
SETTLED = 12  # samples after the tip, by when a spike has rung out
DISCHARGE = 0.12  # of a spike's height, at most


class Spike(NamedTuple):
    """One deflection that is too brief for the heart."""

    at: int  # the sample of its tip
    height_mv: float


class SpikeRemover:
    """Replaces each spike in a raw ECG at 250 Hz with a running median, which leaves the beat after it as it is.

    Output sample n belongs to input sample n, and leaves `delay_samples` later.
    """

    delay_samples = SETTLED + RINGING

    def __init__(self) -> None:
        self._raw = SampleBuffer(BACKGROUND + 2 * self.delay_samples)
        self._last_at = -BACKGROUND
        self._patches: list[tuple[int, Samples]] = []  # not yet sent in full, each with its first sample

    def __call__(self, raw_mv: Samples) -> tuple[Samples, list[Spike]]:
        """The ECG without spikes, and the spikes that have just become known."""
        start = self._raw.end
        self._raw.append(raw_mv)
        sent = slice(max(0, start - self.delay_samples), max(0, self._raw.end - self.delay_samples))
        spikes = self._find(start - SETTLED, self._raw.end - SETTLED)
        self._patches += [(spike.at - RINGING, self._patch(spike)) for spike in spikes]
        smooth_mv = self._raw[sent].copy()
        for at, patch_mv in self._patches:
            first, stop = max(sent.start, at), min(sent.stop, at + len(patch_mv))
            if first < stop:
                smooth_mv[first - sent.start : stop - sent.start] = patch_mv[first - at : stop - at]
        self._patches = [(at, patch_mv) for at, patch_mv in self._patches if at + len(patch_mv) > sent.stop]
        return smooth_mv, spikes

    def _patch(self, spike: Spike) -> Samples:
        """The samples that replace a spike, from `RINGING` samples before its tip."""
        around_mv = self._raw[spike.at - RINGING - MEDIAN_OVER // 2 : spike.at + SETTLED + 1]
        raw_mv = around_mv[MEDIAN_OVER // 2 :]
        medians_mv = np.median(sliding_window_view(around_mv, MEDIAN_OVER), axis=1)
        patch_mv = np.where(np.isfinite(medians_mv), medians_mv, raw_mv[: len(medians_mv)])  # there is none by a gap
        # The lead's discharge follows, small and the other way. A beat that follows is larger, or goes on for longer.
        foot = RINGING - FOOT
        line_mv = np.linspace(patch_mv[foot], raw_mv[-1], len(raw_mv) - foot)
        after_mv = (patch_mv[foot:] - line_mv[: len(patch_mv) - foot]) * np.sign(raw_mv[RINGING] - patch_mv[foot])
        is_discharge = after_mv.mean() < 0 and np.ptp(patch_mv[foot:]) < DISCHARGE * spike.height_mv
        is_over = abs(raw_mv[-1] - patch_mv[foot]) < -after_mv.min()
        return np.concatenate((patch_mv[:foot], line_mv)) if is_discharge and is_over else patch_mv

    def _find(self, start: int, stop: int) -> list[Spike]:
        """The spikes whose tips lie in these samples."""
        first = start - BACKGROUND
        raw_mv = self._raw[first - 1 : stop + SETTLED]
        bends_mv = np.abs(2 * raw_mv[1:-1] - raw_mv[:-2] - raw_mv[2:])
        spikes = []
        for tip in _sharp_tips(raw_mv[1:-1], bends_mv, stop - start).tolist():
            if first + tip - self._last_at > 2 * RINGING and _stands_alone(bends_mv, tip):
                self._last_at = first + tip
                spikes.append(Spike(first + tip, float(np.ptp(raw_mv[1 + tip - CORE : 2 + tip + CORE]))))
        return spikes


def _sharp_tips(raw_mv: Samples, bends_mv: Samples, count: int) -> NDArray[np.int_]:
    """Where, among the `count` samples after `BACKGROUND`, the signal turns most sharply for its height."""
    tips = BACKGROUND + np.flatnonzero(bends_mv[BACKGROUND : BACKGROUND + count] > SHARP * SMALLEST_MV)
    if not len(tips):
        return tips
    heights_mv = np.ptp(sliding_window_view(raw_mv, 2 * CORE + 1)[tips - CORE], axis=1)
    sharpest_mv = sliding_window_view(bends_mv, 2 * RINGING + 1)[tips - RINGING].max(axis=1)
    rise_mv, fall_mv = raw_mv[tips] - raw_mv[tips - FOOT], raw_mv[tips] - raw_mv[tips + FOOT]
    stands_out_mv = np.minimum(np.abs(rise_mv), np.abs(fall_mv)) * (rise_mv * fall_mv > 0)
    is_sharp = (bends_mv[tips] >= sharpest_mv) & (bends_mv[tips] > SHARP * heights_mv)
    is_led_up_to = np.ptp(sliding_window_view(raw_mv, RINGING)[tips - SETTLED], axis=1) > LED_UP_TO * heights_mv
    return np.asarray(
        tips[is_sharp & ~is_led_up_to & (stands_out_mv > NARROW * heights_mv) & (heights_mv > SMALLEST_MV)]
    )


def _stands_alone(bends_mv: Samples, tip: int) -> bool:
    """Whether the signal is much smoother before and after. A gap nearby makes this false."""
    before_mv = bends_mv[tip - BACKGROUND : tip - RINGING]
    before_mv = before_mv[np.isfinite(before_mv)]
    if not len(before_mv) or bends_mv[tip] < ABOVE_BACKGROUND * np.median(before_mv):
        return False
    return bool(bends_mv[tip] > ABOVE_WHAT_FOLLOWS * bends_mv[tip + RINGING : tip + SETTLED].max())


class Spikes(NamedTuple):
    """The next samples of the spikes alone, to be subtracted from each form of the ECG."""

    conditioned_mv: Samples
    raw_mv: Samples
    found: list[Spike]


class SpikeSplitter:
    """Gives the spikes of a raw ECG by themselves, `delay_samples` late.

    Every filter but `none` trails by more than that. So the traces keep their spikes and lose no time, and what judges
    them sees none.
    """

    delay_samples = SpikeRemover.delay_samples + EcgConditioner.delay_samples

    def __init__(self) -> None:
        self._remover = SpikeRemover()
        self._join = Join(2)
        self._high_pass = HighPass(HIGH_PASS_HZ)
        self._low_pass = Filter(windowed_sinc(LOW_PASS_ORDER + 1, LOW_PASS_HZ))
        self._to_skip = EcgConditioner.delay_samples

    def __call__(self, raw_mv: Samples) -> Spikes:
        smooth_mv, found = self._remover(raw_mv)
        raw_mv, smooth_mv = self._join(raw_mv, smooth_mv)
        spikes_mv = zero_gaps(raw_mv - smooth_mv)
        conditioned_mv = self._low_pass(self._high_pass(spikes_mv))[self._to_skip :]
        self._to_skip = max(0, self._to_skip - len(raw_mv))
        return Spikes(conditioned_mv, spikes_mv, found)
