"""What a source can do besides giving samples. The rest of the program asks this, and never what kind it is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

from app.drills.scenario import Scenario
from app.resuscitation.episodes import Mark
from app.resuscitation.guidelines import Guideline
from app.resuscitation.sets import Hands
from app.resuscitation.spans import Span
from app.review.case import Case
from devices.events import Event
from devices.live import Live, Sensors
from devices.source import Source
from dsp.compressions.relay import RelayedTracker
from dsp.pressure import Pressure


class Keeping(Enum):
    """When a source is recorded, unless the user has named a file for it."""

    NEVER = auto()
    IF_WANTED = auto()
    ALWAYS = auto()  # for its debrief; if it is not wanted, only until the program ends


class EcgView(Enum):
    """How the ECG is shown."""

    CLEANED = auto()
    PLAIN = auto()  # as on any monitor, with the artifact left in
    ON_PAPER = auto()
    HIDDEN = auto()  # from a lay rescuer, who gets no word of the rhythm but an AED's


class Seekable(Protocol):
    """A recording that can be paused and stepped, and that knows what lies ahead. Times are the source's own."""

    case: Case
    at_s: float
    paused: bool
    speed: float

    @property
    def events(self) -> list[Event]: ...

    @property
    def pressures(self) -> list[Pressure]: ...

    @property
    def marks(self) -> list[Mark] | None: ...

    @property
    def machine_spans(self) -> list[Span]: ...

    @property
    def choices(self) -> list[Event]: ...

    def step(self, duration_s: float) -> None: ...


@dataclass(frozen=True)
class Abilities:
    """What a source can do, and what it settles. The defaults are those of one that only gives samples."""

    # What the user can do with it
    sensors: Sensors = field(default_factory=Sensors)
    playback: Seekable | None = None
    scenario: Scenario | None = None  # a virtual patient to treat and to steer

    # What it settles, whatever the user has chosen
    guideline: Guideline | None = None
    ratio: str | None = None
    hands: Hands = Hands.UNKNOWN
    hides_feedback: bool = False
    asks_rhythm: bool = False
    ecg: EcgView = EcgView.CLEANED

    # How it is processed and recorded
    tracker: Callable[[], RelayedTracker] | None = None  # if it finds its compressions itself
    keeping: Keeping = Keeping.NEVER
    facts: Mapping[str, object] = field(default_factory=dict)  # to store with it

    # What the screen says of it
    trainee: str = ""
    rules: str = ""  # the title of the algorithm whose cycle it keeps
    warnings: Callable[[], Sequence[str]] = tuple  # what the user should know before trusting it

    @property
    def hides_rhythm(self) -> bool:
        """Whether nothing but the ECG itself may give the rhythm away."""
        return self.hides_feedback or self.asks_rhythm

    @property
    def is_lay(self) -> bool:
        return self.ecg is EcgView.HIDDEN

    @property
    def is_polled(self) -> bool:
        """Whether its compressions are sensed through a phone's browser."""
        return self.playback.case.recording.is_polled if self.playback else self.sensors.phone is not None

    @property
    def is_paused(self) -> bool:
        return bool((self.playback and self.playback.paused) or (self.scenario and self.scenario.is_paused))


def abilities_of(source: Source) -> Abilities:
    """What the source says that it can do. `Live` lies in a lower layer, so it says only which sensors it has."""
    if isinstance(source, Live):
        boards = source.sensors.boards
        return Abilities(
            source.sensors, keeping=Keeping.IF_WANTED, warnings=lambda: [one.caveat for one in boards if one.caveat]
        )
    return getattr(source, "abilities", Abilities())
