"""Playing a recording: opening it, pausing, stepping, seeking, and its speed."""

import threading
from typing import NamedTuple

from app.control.host import Host
from app.monitor.abilities import Seekable
from app.monitor.replay import Replay
from app.monitor.state import Status
from app.review.case import Case

STEP_S = 1.0
JUMP_S = 10.0
LEAD_IN_S = 3.0
BEFORE_END_S = 0.1  # a seek stops this far short of the end, so that there is something to play
SURVEY_REST_S = 0.02  # between its chunks, to let the screen have its turn


class PlaybackState(NamedTuple):
    """What the replay's controls show."""

    is_playing: bool
    speed: float
    time_s: float
    duration_s: float


class Playback:
    """The commands that play a recording. All but `open` and `survey` do nothing unless one is on the monitor."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._surveyed: Case | None = None
        self._call_off = threading.Event()

    @property
    def state(self) -> PlaybackState | None:
        session = self._host.session
        if not (replay := self._replay):
            return None
        return PlaybackState(
            not (replay.paused or self._has_ended()), replay.speed, session.time_s, replay.case.duration_s
        )

    @property
    def _replay(self) -> Seekable | None:
        return self._host.session.abilities.playback

    @property
    def speed(self) -> float:
        return self._host.session.source.speed

    def open(self, case: Case, moment_s: float = 0.0) -> None:
        """Plays a recording from a little before this moment."""
        self._host.play(Replay(case, max(0.0, moment_s - LEAD_IN_S)))

    def pause(self) -> None:
        if replay := self._replay:
            replay.paused = True

    def toggle(self) -> None:
        """Pauses, or plays on. At the end it begins again."""
        if not (replay := self._replay):
            return
        if self._has_ended():
            replay.paused = False
            self.seek(0.0)
        else:
            replay.paused = not replay.paused

    def set_speed(self, speed: float) -> None:
        if replay := self._replay:
            replay.speed = speed

    def step(self, by_s: float) -> None:
        """Moves on or back by `by_s`. A step of a second also pauses, so that what it reached stays to be seen."""
        if not (replay := self._replay):
            return
        if abs(by_s) <= STEP_S:
            replay.paused = True
        if by_s > 0:
            replay.step(by_s)
        else:  # the filters run only forward; and a seek just before this one may still be on its way to `at_s`
            self.seek(max(replay.at_s, self._host.session.time_s) + by_s)

    def seek(self, time_s: float) -> None:
        if replay := self._replay:
            time_s = min(max(0.0, time_s), max(0.0, replay.case.duration_s - BEFORE_END_S))
            self._host.play(Replay(replay.case, time_s, replay.speed, replay.paused))

    def survey(self, case: Case | None) -> None:
        """Fills in this case's overview in the background, and stops work on any other."""
        if case is self._surveyed:
            return
        self._call_off.set()
        self._surveyed = case
        self._call_off = threading.Event()
        if case and not case.surveyed:
            threading.Thread(target=_survey, args=(case, self._call_off), name="survey", daemon=True).start()

    def _has_ended(self) -> bool:
        return self._host.session.state.status is Status.ENDED


def _survey(case: Case, called_off: threading.Event) -> None:
    case.survey(going_on=lambda: not called_off.wait(SURVEY_REST_S))
