"""What happens during a session or a recording, besides its signals.

Files store an event as a time and two texts. The enums here are those texts, so their values must never change.
"""

from enum import StrEnum
from typing import NamedTuple


class EventKind(StrEnum):
    """Something that happened to the patient, or that somebody noted."""

    SHOCK = "shock"  # in a drill, its text is a `ShockOutcome`
    MARKER = "marker"
    COMPRESSION = "compression"  # as the recording device logged it
    BREATH = "breath"  # likewise
    ANNOTATION = "annotation"
    TRUTH = "truth"  # a drill's patient has a new rhythm, which the text names
    CPR = "cpr"  # a drill's `CprCall`
    ANSWER = "answer"  # a quiz's `Answer`
    PULSE = "pulse"  # a drill's patient has one from now on if the text is `HAS_PULSE`
    DEED = "deed"  # a `Deed` of a drill's team or its defibrillator
    VITALS = "vitals"  # the true vital signs of a drill's patient


class Choice(StrEnum):
    """What the user can switch while the monitor runs. It is logged with the new name, so that a replay can follow."""

    FILTER = "filter"
    DETECTOR = "detector"
    ATRIAL = "atrial"
    GUIDELINE = "guideline"


KINDS: dict[str, EventKind | Choice] = {kind.value: kind for kind in (*EventKind, *Choice)}


class CprCall(StrEnum):
    """What a drill asks of the rescuer from now on."""

    WANTED = "wanted"
    NOT_WANTED = "not wanted"
    OVER = "over"  # the drill has run to its end


class DeviceNote(StrEnum):
    """What a real defibrillator logs of itself and of its compression machine, as an annotation's text."""

    ANALYSING = "Analysing"
    CHARGING = "Charging"
    CHARGED = "Charged"
    MACHINE_STARTED = "Machine started"
    MACHINE_STOPPED = "Machine stopped"


class ShockOutcome(StrEnum):
    """What a shock did to a virtual patient."""

    CONVERTED = "converted"
    NO_EFFECT = "no effect"
    NOT_INDICATED = "not indicated"


class Event(NamedTuple):
    """One entry in a recording's log, at a time from its first sample."""

    time_s: float
    kind: EventKind | Choice
    text: str = ""

    def label(self) -> str:
        """The event as one line of text. It begins with a plain word, so that no spreadsheet takes it for a formula."""
        return f"{self.kind}: {' '.join(self.text.split())}" if self.text else str(self.kind)

    @staticmethod
    def from_label(time_s: float, label: str) -> "Event":
        """The event for a line that `label` wrote. Another program's words become an annotation."""
        kind, _, text = label.partition(": ")
        return Event(time_s, KINDS[kind], text) if kind in KINDS else Event(time_s, EventKind.ANNOTATION, label)


HAS_PULSE = "present"
NO_PULSE = "absent"
NO_ANSWER = "nothing"
OFF = "off"


class Action(StrEnum):
    """What a drill's team does, and then what its defibrillator does by itself."""

    CHARGE = "charge"  # with the energy in joules
    DISARM = "disarm"
    PULSE_CHECK = "pulse-check"
    ADRENALINE = "adrenaline"
    AMIODARONE = "amiodarone"
    AIRWAY = "airway"  # an advanced one
    CHANGE = "change"  # of rescuer
    CAUSE = "cause"  # with the one that the team names
    SAFETY = "safety"
    RESPONSE = "response"
    CALL = "call-for-help"
    BREATHING = "check-breathing"
    AED_ON = "aed-on"
    PADS = "pads"
    BREATH = "breath"
    COUNT = "count-breaths"  # from now on, a breath that is not logged was not given
    ARRIVE = "defibrillator-here"
    SWITCH_ON = "switch-on"  # with the `Mode`
    CHARGED = "charged"
    CLEAR = "clear"  # a shock is about to go
    ANALYSE = "analyse"
    ADVISE_SHOCK = "advise-shock"
    ADVISE_NONE = "advise-none"
    AWAY = "defibrillator-away"  # it has yet to be fetched
    GIVE = "give"  # with a dose, such as "atropine 1 mg"
    TASK = "task"  # with one of `care.TASKS`
    SYNC = "sync"  # with `OFF`, or with nothing
    CARDIOVERT = "cardiovert"  # the shock at this time was a synchronised one
    PACE = "pace"  # with the rate and the current, such as "70 90", or with `OFF`
    CUFF_READ = "cuff-read"  # with both pressures, such as "120 80", or with nothing
    REACHED = "reached"  # with a `Milestone`, as is the next
    LOST = "lost"
    ROLE = "role"  # with a `Role`, and then the name of whoever has it from now on
    PHASE = "phase"  # with the number of the phase that begins, from 1, and then its name
    STEP_BACK = "step-back"  # with the time at which that phase began before
    PAUSED = "paused"  # with the seconds for which the drill stood still at this time


ADVANCED = (Action.ADRENALINE, Action.AMIODARONE, Action.AIRWAY)  # beyond basic life support
FIRST_STEPS = (Action.SAFETY, Action.RESPONSE, Action.CALL, Action.BREATHING)
AED_STEPS = (Action.AED_ON, Action.PADS)
SEQUENCE = (*FIRST_STEPS, *AED_STEPS)  # of basic life support


class Mode(StrEnum):
    """Who decides on a shock."""

    NONE = "none"  # in a drill of compressions alone, which keeps no cycle
    MANUAL = "manual"
    AED = "aed"


class Deed(NamedTuple):
    """One action of a drill's team or its defibrillator, with its time."""

    time_s: float
    action: Action
    detail: str = ""

    def as_event(self) -> Event:
        return Event(round(self.time_s, 3), EventKind.DEED, f"{self.action} {self.detail}".rstrip())

    @staticmethod
    def from_event(event: Event) -> "Deed | None":
        """The deed that an event records.

        None for another kind of event, or an action that only a newer release knows.
        """
        name, _, detail = event.text.partition(" ")
        is_known = event.kind is EventKind.DEED and name in list(Action)
        return Deed(event.time_s, Action(name), detail) if is_known else None


class Answer(NamedTuple):
    """A quiz's true rhythm and the trainee's answer, each by its name in the simulator."""

    time_s: float
    truth: str
    given: str = NO_ANSWER

    @property
    def is_right(self) -> bool:
        return self.given == self.truth

    def as_event(self) -> Event:
        return Event(self.time_s, EventKind.ANSWER, f"{self.truth} as {self.given}")

    @staticmethod
    def from_event(event: Event) -> "Answer":
        truth, _, given = event.text.partition(" as ")
        return Answer(event.time_s, truth, given)
