"""The end of the slow path: from the traces, with a pacemaker's spikes taken out, to assessments and beats."""

from typing import NamedTuple

from dsp.beat_reader import BeatReader, Read
from dsp.cancellers import Reference
from dsp.conditioning.spikes import SpikeSplitter
from dsp.rhythm.advice import Advisor, Cleaned
from dsp.signals import Mask, Samples
from dsp.stream import Join


class Measured(NamedTuple):
    """The next samples of the ECG in each of its forms, and of what the sensor says. All are equally long."""

    raw_mv: Samples
    ecg_mv: Samples
    wide_mv: Samples
    reference: Reference
    misfit: Mask


class Judged(NamedTuple):
    """What `Interpreter` found in one block."""

    read: Read
    doubts: Samples
    paced_at: list[int]


class Interpreter:
    """Takes a pacemaker's spikes out of the traces, then assesses the rhythm and reads the beats.

    The measured signals trail the input by `lag` samples, and the default canceller by `default_delay` more.
    """

    def __init__(self, detector: str, atrial: str, lag: int, default_delay: int, has_sensor: bool) -> None:
        self.advisor = Advisor(detector, lag + SpikeSplitter.delay_samples, has_sensor)
        self.reader = BeatReader(atrial, lag + default_delay)
        self._splitter = SpikeSplitter()
        self._join = Join(6 + len(Reference._fields))
        self._shown_join = Join(2)
        self._default_join = Join(2)

    def __call__(self, measured: Measured, shown: Cleaned, default: Cleaned) -> Judged:
        """Judges the next samples. `shown` is from the canceller on screen, and `default` from `auto`."""
        spikes = self._splitter(measured.raw_mv)
        paced_at = self.advisor.pacing.add(spikes.found)
        raw_mv, ecg_mv, wide_mv, misfit, spikes_mv, raw_spikes_mv, *reference = self._join(
            measured.raw_mv,
            measured.ecg_mv,
            measured.wide_mv,
            measured.misfit.astype(float),
            spikes.conditioned_mv,
            spikes.raw_mv,
            *measured.reference,
        )
        ecg_mv = ecg_mv - spikes_mv
        shown = _less(spikes.conditioned_mv, shown, self._shown_join)
        default = _less(spikes.conditioned_mv, default, self._default_join)
        assessments = self.advisor(raw_mv, ecg_mv, Reference(*reference), shown, default, misfit > 0)
        read = self.reader(ecg_mv, wide_mv - raw_spikes_mv, default.clean_mv, assessments)
        return Judged(read, self.advisor.doubts(), paced_at)


def _less(spikes_mv: Samples, cleaned: Cleaned, join: Join) -> Cleaned:
    """Subtracts a pacemaker's spikes from a cleaned ECG.

    The result's delay counts from the ECG without spikes, which is itself `SpikeSplitter.delay_samples` late.
    """
    clean_mv, spikes_mv = join(cleaned.clean_mv, spikes_mv)
    return Cleaned(clean_mv - spikes_mv, max(0, cleaned.delay_samples - SpikeSplitter.delay_samples))
