"""Where a drill stands: what is true of its patient, and what its team has been told."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from devices.events import Action, Answer, Mode

NEWS_SHOWN_S = 6.0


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

    @property
    def fresh_news(self) -> News | None:
        return self.news if self.time_s - self.news_s < NEWS_SHOWN_S else None
