"""The words in which a rhythm is reported."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from dsp.beats.terms import Findings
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
    confidence: float = math.nan  # NaN until it has had enough signal to judge
    features: tuple[Feature, ...] = ()


@dataclass(frozen=True)
class Assessment:
    """What the screen shows from `time_s` on."""

    time_s: float
    verdict: Verdict
    fault: Fault | None = None
    compressing: bool = False
    artifact: Artifact = field(default_factory=Artifact)
    findings: Findings = field(default_factory=Findings)
