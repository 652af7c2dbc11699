"""The records that describe an organised rhythm: beats, waves, measurements and findings."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from dsp.signals import RATE_HZ, Samples


class BeatKind(StrEnum):
    """Where in the heart a beat began."""

    NORMAL = "normal"  # of any origin above the ventricles
    VENTRICULAR = "ventricular"


class Beat(NamedTuple):
    """A detected and classified heartbeat. Its times are sample numbers."""

    at: int  # the sample of the largest deflection
    known_at: int  # the sample at which it was detected
    kind: BeatKind
    family: int  # beats of one shape share it
    anchor: float  # the sample, with its fraction, at which it lines up with its family

    @property
    def time_s(self) -> float:
        return self.at / RATE_HZ


class Wave(NamedTuple):
    """One wave of the majority beat. All is NaN if it was not found.

    Times count from the majority beat's anchor, and the amplitude from the level before the QRS complex.
    """

    start_ms: float = math.nan
    peak_ms: float = math.nan
    end_ms: float = math.nan
    amplitude_mv: float = math.nan

    @property
    def duration_ms(self) -> float:
        return self.end_ms - self.start_ms

    @property
    def found(self) -> bool:
        return math.isfinite(self.amplitude_mv)


class Measurements(NamedTuple):
    """The waves, intervals and ST levels of the majority beat.

    What was not found is NaN. The amplitude of `qrs` is from its lowest point to its highest.
    """

    p: Wave = Wave()
    q: Wave = Wave()
    r: Wave = Wave()
    s: Wave = Wave()
    t: Wave = Wave()
    qrs: Wave = Wave()
    interval_ms: float = math.nan  # between beats
    st_j_mv: float = math.nan  # where the QRS complex ends
    st_mv: float = math.nan  # 60 ms later
    t_lowest_mv: float = math.nan  # of a T wave that is negative, or partly so

    @property
    def pr_ms(self) -> float:
        return self.qrs.start_ms - self.p.start_ms

    @property
    def qt_ms(self) -> float:
        return self.t.end_ms - self.qrs.start_ms

    @property
    def qtc_ms(self) -> float:
        """The QT interval corrected for the heart rate, by Bazett's formula."""
        return self.qt_ms / math.sqrt(self.interval_ms / 1000)

    @property
    def rate_per_min(self) -> float:
        return 60_000 / self.interval_ms


@dataclass(frozen=True, eq=False)
class Majority:
    """The dominant beat of the last ten seconds."""

    time_ms: Samples
    shape_mv: Samples
    measurements: Measurements
    kind: BeatKind
    beats: int  # that went into it
    of_beats: int  # of any shape, in those seconds
    p_steadiness: float  # 1 if every beat has the same waves before it, 0 if they have nothing in common


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The power spectrum of the atrial signal, scaled so that its top is 1."""

    hertz: Samples
    power: Samples
    peak_hz: float
    sharpness: float  # the share of the power that lies at the peak and its overtone


class Findings(NamedTuple):
    """What was measured of an organised rhythm at one moment. What is NaN or None was not measured."""

    heart_rate_per_min: float = math.nan
    atrial_rate_hz: float = math.nan
    af_suspected: bool | None = None
    spectrum: Spectrum | None = None
    majority: Majority | None = None
