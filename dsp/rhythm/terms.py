"""The enums and records in which a rhythm is reported."""

import math
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from typing import NamedTuple

from dsp.beats.terms import Findings
from dsp.conditioning.grade import Artifact
from dsp.conditioning.quality import Fault


class Rhythm(StrEnum):
    """The name that a detector gives to the heart's rhythm."""

    VF = "vf"
    VT = "vt"
    ASYSTOLE = "asystole"
    EMD = "emd"  # electromechanical dissociation: an organised rhythm that is presumed to have no pulse
    ORGANISED = "organised"
    UNKNOWN = "unknown"


BEATING = (Rhythm.ORGANISED, Rhythm.EMD, Rhythm.VT)


class Advice(StrEnum):
    """Whether to defibrillate."""

    SHOCK = "shock"
    NO_SHOCK = "no_shock"
    UNDECIDED = "undecided"


class Doubt(IntEnum):
    """Why the cleaned trace is not to be trusted."""

    NONE = 0
    SMALLER = 1  # than the ECG of the last pause
    UNCONFIRMED = 2  # it is flat, and no pause has shown a flat line
    SWAMPED = 3  # what was removed is many times what is left
    NO_SENSOR = 4  # there are compressions, and nothing measures them
    LOCKED = 5  # its deflections keep step with the compressions, and no pause has shown them
    LEFT_IN = 6  # the filter has left artifact that could pass for a rhythm
    UNCOUNTED = 7  # the chest is moving, and the filter has not begun
    MISFIT = 8  # the sensor's compressions are not those in the ECG


class Pacing(StrEnum):
    """What is seen of a pacemaker."""

    NONE = ""
    SPIKES = "spikes"
    NO_CAPTURE = "no_capture"  # no beats follow them


class Feature(NamedTuple):
    """Something that a detector weighed, with a scale on which to show it."""

    name: str
    value: float
    threshold: float
    low: float
    high: float
    unit: str = ""
    shock_above: bool = True


@dataclass(frozen=True)
class Verdict:
    """What a detector makes of the ECG."""

    rhythm: Rhythm = Rhythm.UNKNOWN
    advice: Advice = Advice.UNDECIDED
    confidence: float = math.nan  # that both rhythm and advice are right; NaN until it has had enough signal to judge
    features: tuple[Feature, ...] = ()
    advice_confidence: float = math.nan  # of the advice alone, where a detector tells the two apart
    unsensed_cpr: bool = False  # the ECG shows compressions that no sensor reports
    is_fine: bool = False  # VF too small for an AED, which a manual defibrillator shocks all the same


@dataclass(frozen=True)
class Assessment:
    """What the screen shows from `time_s` on."""

    time_s: float
    verdict: Verdict
    fault: Fault | None = None
    compressing: bool = False
    artifact: Artifact = field(default_factory=Artifact)
    findings: Findings = field(default_factory=Findings)
    pacing: Pacing = Pacing.NONE
    sensor_misfit: bool = False  # the ECG is read as with no sensor, since the sensor does not fit it
    locked: bool = False  # what looks like beats may be the compressions, and is not counted
    may_be_shock: bool = False  # the ECG has just been interrupted as a shock would do it
    shock_s: float | None = None  # when a shock was given, in the one assessment by which the ECG has shown it

    @property
    def under_cpr(self) -> bool:
        """Whether compressions were counted, or only seen in the ECG."""
        return self.compressing or self.verdict.unsensed_cpr
