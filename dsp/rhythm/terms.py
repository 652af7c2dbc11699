"""The words in which a rhythm is reported."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

from dsp.conditioning.grade import Artifact
from dsp.conditioning.quality import Fault


class Rhythm(StrEnum):
    VF = "vf"
    VT = "vt"
    ASYSTOLE = "asystole"
    EMD = "emd"
    ORGANISED = "organised"
    UNKNOWN = "unknown"


class Advice(StrEnum):
    SHOCK = "shock"
    NO_SHOCK = "no_shock"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Verdict:
    """What a detector makes of the ECG."""

    rhythm: Rhythm = Rhythm.UNKNOWN
    advice: Advice = Advice.UNDECIDED
    confidence: float = math.nan


@dataclass(frozen=True)
class Assessment:
    """What the screen shows from `time_s` on."""

    time_s: float
    verdict: Verdict
    fault: Fault | None = None
    compressing: bool = False
    artifact: Artifact = field(default_factory=Artifact)
