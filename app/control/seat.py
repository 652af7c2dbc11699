"""One trainee of a class: their sensor, their session, and what their tile and their phone show."""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from app.coaching.coach import faults_of
from app.control.controller import View
from app.control.drills import DrillSteering
from app.drills.drill_file import Drill
from app.monitor.display import display_of, traces_of
from app.monitor.drill_source import Play
from app.monitor.phone_view import PhoneView, live_view, result_view
from app.monitor.readout import Mood, Reading, Readout, read_out
from app.monitor.session import MonitorSession
from app.monitor.session_file import facts_of
from app.monitor.sources import Unconnected, drill_source, live_source
from app.monitor.state import Snapshot, Status
from app.resuscitation.course import OVERDUE_S
from app.resuscitation.guidelines import RATIOS
from app.resuscitation.moment import Phase
from app.resuscitation.retrospect import Retrospect
from app.review.debrief import Debrief
from app.review.drill_log import DrillLog
from app.review.grading import BRIEF_TITLES, Grading, Outcome, grade_drill
from app.review.performance import CprPerformance
from app.settings import Settings
from devices.audio.sound_queue import SoundQueue
from devices.errors import InputError
from devices.events import Choice
from devices.phones.motion import Motion
from devices.phones.roster import Phone
from devices.problems import in_brief
from devices.serial.setup import Setup
from devices.source import Source

SCORE_EVERY_S = 3.0
MOST_OF_THE_LAST = 4  # of five compressions, as for the coach


class SeatView(NamedTuple):
    """A tile. `mood` says at a glance whether the trainee needs help, and `words` why."""

    name: str = ""
    mood: Mood = Mood.IDLE
    words: str = ""
    depth: Reading = Reading()
    rate: Reading = Reading()
    hands_off: Reading = Reading()
    score: Reading = Reading()


def _mean(value: float) -> Reading:
    return Reading(f"{value:.0f}", mood=Mood.PLAIN) if math.isfinite(value) else Reading()


class Seat:
    """Between rounds it practises, and is not recorded. It makes no sound: a phone has its own metronome."""

    def __init__(self, name: str, sensor: Phone | Setup, settings: Settings, drill: Drill) -> None:
        self.name = name
        self.sensor = sensor
        self.joined_phone = sensor if isinstance(sensor, Phone) else None
        self.board = sensor if isinstance(sensor, Setup) else None
        self.settings = settings
        self.drills = DrillSteering(self)
        self.is_watched = False
        self.is_muted = False
        self.problem = ""  # that keeps it from running, or from having a result
        self.grading: Grading | None = None  # as it stands, until the result has come
        self._result: PhoneView | None = None
        self._means = Readout()  # of a round that has its result
        self._graded_s = -math.inf
        self.session = self._session(Unconnected(), drill, record=False)

    @property
    def phone(self) -> Motion | None:
        return self.joined_phone.motion if self.joined_phone else None

    @property
    def has_result(self) -> bool:
        return self._result is not None

    def prepare(self, drill: Drill, seed: int | None = None, record: bool = False) -> None:
        """For a round with this `seed`, or else for practice with the drill's targets. Its session is not started."""
        self.session.stop()
        setups = [self.board] if self.board else []
        self.problem = ""
        self.grading = None
        self._result = None
        self._graded_s = -math.inf
        source: Source
        try:
            if seed is None:
                source = live_source(setups, False, self.phone)
            else:
                play = Play(self.settings.algorithm, seed=seed)
                source = drill_source(drill, setups, None, self.name, self.settings.exam, play, self.phone)
        except InputError as error:
            self.problem = error.cause
            source = Unconnected()
        self.session = self._session(source, drill, record)

    def conclude(self, debrief: Debrief) -> None:
        self.grading = debrief.grading
        self._result = result_view(debrief)
        figures = debrief.performance.figures
        depth, rate = (_mean(figures[key]) for key in ("mean_depth_mm", "mean_rate_per_min"))
        self._means = Readout(rate, depth)

    def refresh(self) -> SeatView:
        session = self.session
        session.pipeline.is_watched = self.is_watched
        snapshot = session.state.glance()
        session.sounds.follow(snapshot, session.audible, resting=snapshot.moment.cpr_wanted is False)
        self._show_on_phone(session, snapshot)
        if self.drills.running and snapshot.time_s - self._graded_s >= SCORE_EVERY_S:
            self._graded_s = snapshot.time_s
            self.grading = session.state.review(self._grade)
        readout = read_out(snapshot, has_sensor=True)
        readout = self._means if self.has_result else readout
        mood, words = self._need(snapshot, readout)
        if session.abilities.hides_feedback and not self.has_result:  # the trainees may see this screen
            return SeatView(self.name, Mood.PLAIN, "Exam") if not self._trouble() else SeatView(self.name, mood, words)
        return SeatView(self.name, mood, words, readout.depth, readout.rate, readout.hands_off, self._score())

    def monitor(self) -> View:
        snapshot = self.session.refresh()
        return View(
            display_of(self.session, snapshot, self.settings, ()),
            traces_of(self.session, snapshot, self.settings, frozen=False),
            None,
            self.drills.state_in(snapshot),
        )

    def _session(self, source: Source, drill: Drill, record: bool) -> MonitorSession:
        settings = replace(self.settings, ratio=drill.ratio)
        session = MonitorSession(source, {Choice.GUIDELINE: drill.guideline}, settings, SoundQueue(), record)
        session.on_compression = lambda: self._show_on_phone(session, session.state.glance())
        return session

    def _show_on_phone(self, session: MonitorSession, snapshot: Snapshot) -> None:
        if self.joined_phone and not self.joined_phone.mailbox.is_closed:
            is_quiet = self.is_muted or not snapshot.situation  # a room of phones need not tick while the rest join
            self.joined_phone.mailbox.post(self._result or live_view(session, snapshot, self.name, is_quiet))

    def _grade(self, course: Retrospect) -> Grading:
        """As if the drill ended now."""
        session = self.session
        log = DrillLog(sorted(session.log, key=lambda event: event.time_s), course.seen.now_s)
        pushes_s = course.by_person.times_s.tolist()
        facts = facts_of(session.source)
        return grade_drill(CprPerformance(course, ()), log, pushes_s, RATIOS[session.ratio], facts, ended_early=False)

    def _score(self) -> Reading:
        if not self.grading or math.isnan(self.grading.score.points):
            return Reading()
        moods = {Outcome.PASSED: Mood.GOOD, Outcome.FAILED: Mood.ALARM}
        return Reading(f"{self.grading.score.points:.0f}", mood=moods.get(self.grading.outcome, Mood.CAUTION))

    def _trouble(self) -> str:
        session = self.session
        problem = self.problem or session.file.problem or (session.engine.running and session.source.problem)
        return in_brief(problem) if problem else ""

    def _need(self, snapshot: Snapshot, readout: Readout) -> tuple[Mood, str]:
        if self.has_result and self.grading:
            outcome = self.grading.outcome
            words = f"{BRIEF_TITLES[outcome]}: the sensor was lost" if self.grading.unseen else BRIEF_TITLES[outcome]
            return Mood.GOOD if outcome is Outcome.PASSED else Mood.CAUTION, words
        if trouble := snapshot.failure or self._trouble():
            return Mood.IDLE, trouble[0].upper() + trouble[1:]
        if snapshot.status is Status.ENDED:
            return Mood.PLAIN, "Finished"
        if snapshot.situation and snapshot.moment.phase in (Phase.OVERDUE, Phase.BEFORE_CPR):
            return (Mood.ALARM if snapshot.moment.hands_off_s > OVERDUE_S else Mood.PLAIN), "Not compressing"
        if not snapshot.moment.is_compressing:
            return Mood.PLAIN, "Hands off" if snapshot.situation else "Ready"
        faults = Counter(fault for one in snapshot.compressions for fault in faults_of(one, snapshot.guideline))
        if faults and (worst := faults.most_common(1)[0])[1] >= MOST_OF_THE_LAST:
            return Mood.CAUTION, worst[0].value
        return Mood.GOOD if Mood.CAUTION not in (readout.depth.mood, readout.rate.mood) else Mood.PLAIN, "Compressing"
