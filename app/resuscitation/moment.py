"""Where a resuscitation stands at one instant. The screen, the coach and the virtual patient all act on this."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from app.resuscitation.breaths import BreathAims
from dsp.compressions.events import PAUSE_S, Compression
from dsp.rhythm.terms import Assessment, Rhythm, Verdict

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


class TeamCue(Enum):
    """What a drill's defibrillator or its cycle asks for. Banner and voice both follow it."""

    CHARGING = auto()
    CHARGED = auto()
    STAND_CLEAR = auto()
    ANALYSING = auto()  # this and the next two are an AED's
    PRESS_SHOCK = auto()
    NONE_ADVISED = auto()
    CARRY_ON = auto()  # whatever the rhythm, until the cycle's end
    CHARGE = auto()  # before the rhythm check, as VF shows through the CPR
    CHECK = auto()
    ATTACH_PADS = auto()  # an AED's
    AWAITED = auto()  # the defibrillator is on its way
    TOO_COLD = auto()  # for any more shocks

    @property
    def is_devices(self) -> bool:
        """Whether a real defibrillator would say it, so that an exam does not hide it."""
        return self not in (TeamCue.CARRY_ON, TeamCue.CHARGE, TeamCue.CHECK, TeamCue.AWAITED, TeamCue.TOO_COLD)

    @property
    def wants_hands_off(self) -> bool:
        return self in (TeamCue.STAND_CLEAR, TeamCue.ANALYSING, TeamCue.PRESS_SHOCK)


class Breathing(NamedTuple):
    """The breaths that are being given, where they are measured or counted."""

    aims: BreathAims
    idle_s: float  # since the latest, or since the airway went in
    in_pause: int | None  # the latest one for breaths, if there has been one
    is_pause_over: bool
    volume_ml: float  # the median of the latest few

    @property
    def is_overdue(self) -> bool:
        """Whether the next breath through an airway is late, even for the slowest rate that is right."""
        return self.idle_s * self.aims.per_min.low > 60 + self.aims.per_min.low


@dataclass(frozen=True)
class Moment:
    """The state of a resuscitation at one instant. What has never happened lies an infinite time back."""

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
    cue: TeamCue | None = None
    cycle_left_s: float = math.nan  # in a drill that keeps the cycle
    is_first_cycle: bool = True
    since_adrenaline_s: float = math.inf
    has_airway: bool = False
    breathing: Breathing | None = None
    is_assessing: bool = False  # in the first steps or the first breaths, which come before compressions
    patience_s: float = PAUSE_S  # for the next compression; longer in a slow series
    is_unmeasurable: bool = False  # the sensor plainly moves, and gives no compressions
    has_vitals: bool = False  # a drill's patient has
    capnogram_per_min: float = math.nan  # all breaths, the patient's own too

    @property
    def has_signs_of_life(self) -> bool:
        """Whether the team is treating a patient with a pulse, for whom no advice of an arrest holds."""
        return self.has_vitals and self.cpr_wanted is False

    @property
    def idle_s(self) -> float:
        """The time since the latest compression."""
        return self.time_s - self.compression.time_s if self.compression else math.inf

    @property
    def is_compressing(self) -> bool:
        return self.idle_s <= self.patience_s

    @property
    def is_just_shocked(self) -> bool:
        """Whether a shock has just been given.

        Then compressions are to go on at once, and nothing else is asked for.
        """
        return self.since_shock_s < JUST_SHOCKED_S


def as_shown(assessment: Assessment, cpr_wanted: bool | None) -> Assessment:
    """The assessment as the screen names it.

    In a drill, beats are named pulseless (PEA) while CPR is wanted, and organised once the patient has woken.
    """
    if cpr_wanted is None or assessment.verdict.rhythm not in (Rhythm.ORGANISED, Rhythm.EMD):
        return assessment
    return replace(
        assessment, verdict=replace(assessment.verdict, rhythm=Rhythm.EMD if cpr_wanted else Rhythm.ORGANISED)
    )
