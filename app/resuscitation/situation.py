"""Where a drill stands: what is true of its patient, and what its team has been told."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from app.resuscitation.picture import Picture
from devices.care import Enquiry, Role, Task
from devices.events import Action, Answer, Deed, Mode
from devices.simulator.bedside import Cuff
from devices.simulator.drugs import Dose
from devices.simulator.therapy import Pacer

NEWS_SHOWN_S = 6.0
FINDING_SHOWN_S = 15.0


class Twist(Enum):
    """A change by the instructor that makes the words of the drill's file untrue."""

    COLLAPSED = auto()
    REVIVED = auto()


class News(Enum):
    """What the team is told in answer to something that it did."""

    FEELING = auto()
    CANNOT_FEEL = auto()
    PULSE = auto()
    NO_PULSE = auto()
    ADRENALINE = auto()
    AMIODARONE = auto()
    AIRWAY = auto()
    CHANGE = auto()
    RIGHT_CAUSE = auto()
    WRONG_CAUSE = auto()
    SAFE = auto()
    NO_RESPONSE = auto()
    RESPONDS = auto()
    HELP_COMING = auto()
    NOT_BREATHING = auto()
    BREATHES = auto()
    NOT_HERE = auto()  # the defibrillator
    HERE = auto()
    NOT_READY = auto()  # an AED that is off, or has no pads on
    DONE = auto()  # this and the next are about something
    FOUND = auto()
    NO_ACCESS = auto()
    NOT_DURING_CPR = auto()
    NO_R_WAVES = auto()
    CAUSE_NOTED = auto()
    PAUSED = auto()


class Discovery(NamedTuple):
    """The answer to something that the team asked for. `sign` is what the drill or its cause adds, in words."""

    enquiry: Enquiry
    picture: Picture
    sign: str


class CareState(NamedTuple):
    """How a patient with vital signs is, and what has been done for them. Only the first three are hidden truths."""

    picture: Picture
    has_capture: bool
    is_cause_treated: bool
    done: frozenset[Task]  # the sensors that are attached, and the procedures that last
    cuff: Cuff
    doses: tuple[tuple[float, Dose], ...]  # each with its time
    infusions: tuple[Dose, ...]  # that are running
    found: tuple[Discovery, ...]
    awaited: tuple[Enquiry, ...]


@dataclass(frozen=True)
class Situation:
    """One instant of a drill. It never changes, so any thread may keep it.

    The window, the phones and the remote show it. Its changes are logged as events, for the coach and the debrief.
    """

    time_s: float
    left_s: float  # at the most
    phase_began_s: float
    is_over: bool

    # The truth
    rhythm: str  # by its name in the simulator
    apparent_rhythm: str  # which just after a shock is not yet the one that is coming
    has_pulse: bool
    cpr_wanted: bool

    # The defibrillator
    mode: Mode
    energy_j: float
    is_charging: bool
    is_charged: bool

    # What the team has been told
    story: str | Twist  # the words of the drill's file, while they hold
    answer: Answer | None = None  # to the question of a quiz
    news: News | None = None
    news_s: float = -math.inf
    last_wrong: Answer | None = None  # until the next answer, so that there is time to read why
    has_found_arrest: bool = False  # by the first steps
    temperature_c: float | None = None

    # The steps of basic life support
    steps_left: tuple[Action, ...] = ()
    next_step: Action | None = None  # which may be the first breaths
    has_defibrillator: bool = True  # it is not still on its way

    # The patient with a pulse
    care: CareState | None = None  # in a drill with vital signs
    has_known_slow_pulse: bool = False  # for which a child needs CPR
    news_about: Deed | Discovery | None = None
    is_synchronised: bool = False
    r_waves_at: tuple[int, ...] = ()  # the sample numbers that the defibrillator has marked
    pacer: Pacer | None = None

    # The instructor's
    phase_number: int = 0  # its place in the drill's file, from 0
    phases_seen: tuple[int, ...] = ()
    is_paused: bool = False
    roles: tuple[tuple[Role, str], ...] = ()

    @property
    def fresh_news(self) -> News | None:
        shown_s = FINDING_SHOWN_S if self.news is News.FOUND else NEWS_SHOWN_S
        return self.news if self.time_s - self.news_s < shown_s else None
