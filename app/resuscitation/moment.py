"""Where a resuscitation stands at one instant. The screen, the coach and the virtual patient all act on this."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto

from dsp.compressions.events import PAUSE_S, Compression
from dsp.rhythm.terms import Assessment, Verdict

JUST_SHOCKED_S = 4.0


class Phase(Enum):
    """What the rescuer is doing, or should be."""

    BEFORE_CPR = auto()
    COMPRESSING = auto()
    PAUSED = auto()  # for no longer than breaths or a look at the rhythm take
    OVERDUE = auto()  # compressions should go on
    MAY_HAVE_PULSE = auto()  # hands off, in an organised rhythm
    NOT_WANTED = auto()  # a drill asks for no CPR
    UNMEASURED = auto()  # there is no compression sensor, or it is lost


class PulseCheck(Enum):
    """When to feel for a pulse, if the rhythm could have one."""

    LATER = auto()  # compressions are not to be stopped for it
    NOW = auto()
    OVER = auto()  # it has had its time


@dataclass(frozen=True)
class Moment:
    """What has never happened lies an infinite time back."""

    time_s: float = 0.0
    phase: Phase = Phase.BEFORE_CPR
    pulse_check: PulseCheck = PulseCheck.NOW
    assessment: Assessment = field(default_factory=lambda: Assessment(0.0, Verdict()))
    compression: Compression | None = None  # the latest, unless that was a lone jolt
    in_set: int = 0  # compressions since the last pause
    hands_off_s: float = 0.0  # the pause so far, as the debrief will count it
    cpr_began_s: float = -math.inf  # or began anew, after a break
    may_be_machine: bool = False  # the compressions are, so far, as a machine's would be
    by_machine: bool = False
    since_shock_s: float = math.inf
    cpr_wanted: bool | None = None  # what a drill asks; None outside one
    etco2_mmhg: float = math.nan
    breaths_per_min: float = math.nan

    @property
    def idle_s(self) -> float:
        """Since the latest compression."""
        return self.time_s - self.compression.time_s if self.compression else math.inf

    @property
    def is_compressing(self) -> bool:
        return self.idle_s <= PAUSE_S

    @property
    def is_just_shocked(self) -> bool:
        """Then compressions are to go on at once, and nothing else is asked for."""
        return self.since_shock_s < JUST_SHOCKED_S
