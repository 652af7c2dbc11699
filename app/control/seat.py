"""One trainee of a class: their sensor, their session, and what their tile and their phone show."""

import math
import time
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from app.coaching.coach import faults_of
from app.control import partner, remote
from app.control.controller import View
from app.control.drills import DrillSteering
from app.control.opener import Opener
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
from app.review import history
from app.review.debrief import Debrief
from app.review.drill_log import DrillLog
from app.review.gatherer import Gatherer
from app.review.grading import BRIEF_TITLES, PASS_MARK, Grading, Outcome, grade_drill
from app.review.performance import CprPerformance
from app.settings import Settings
from app.wording.units import depth_unit
from devices.audio.sound_queue import SoundQueue
from devices.errors import InputError
from devices.events import Choice, Mode
from devices.phones.motion import Motion
from devices.phones.partner import Partner
from devices.phones.roster import Phone
from devices.problems import in_brief
from devices.serial.setup import Setup
from devices.source import Source

NEXT = "In the next round"
NEXT_ROUND = "You are in the next round"
AED_WARNS_S = 2.0
SCORE_EVERY_S = 3.0
SCORE_EVERY = 0.03  # of the time so far, if that is longer: the work grows, and the score changes less
MOST_OF_THE_LAST = 4  # of five compressions, as for the coach


class SeatView(NamedTuple):
    """What a trainee's tile shows. `mood` says at a glance whether they need help, and `words` why."""

    name: str = ""
    mood: Mood = Mood.IDLE
    words: str = ""
    depth: Reading = Reading()
    rate: Reading = Reading()
    hands_off: Reading = Reading()
    score: Reading = Reading()
    has_partner: bool = False


def _mean(value: float) -> Reading:
    return Reading(f"{value:.0f}", mood=Mood.PLAIN) if math.isfinite(value) else Reading()


class Seat:
    """One trainee's place in a class, with their sensor and their session.

    Between rounds the trainee practises, and is not recorded. A seat makes no sound: a phone has its own metronome.
    """

    def __init__(self, name: str, sensor: Phone | Setup, settings: Settings, drill: Drill) -> None:
        self.name = name
        self.sensor = sensor
        self.joined_phone = sensor if isinstance(sensor, Phone) else None
        self.board = sensor if isinstance(sensor, Setup) else None
        self.partner = Partner(name, sensor.motion.clock if isinstance(sensor, Phone) else time.perf_counter)
        self.settings = settings
        self.drills = DrillSteering(self)
        self.opener = Opener()
        self.is_watched = False
        self.is_muted = False
        self.sits_out = False  # of a round that began before they joined
        self.starts_in_s = 0  # while a round is counted down
        self.problem = ""  # why it cannot run, or has no result
        self.grading: Grading | None = None  # as it stands, until the result has come
        self._result: PhoneView | None = None
        self._debrief: Debrief | None = None
        self._means = Readout()  # of a round that has its result
        self._graded_s = -math.inf
        self._aed_fires_s: float | None = None
        self.session = self._session(Unconnected(), drill, record=False)

    @property
    def phone(self) -> Motion | None:
        return self.joined_phone.motion if self.joined_phone else None

    @property
    def has_result(self) -> bool:
        return self._result is not None

    def rename(self, name: str) -> None:
        """Gives them this name from the next round on. A session keeps the one that it began with."""
        self.name = name
        if self.joined_phone:
            self.joined_phone.name = name

    def prepare(self, drill: Drill, seed: int | None = None, record: bool = False) -> None:
        """Makes a new session, not yet started: for a round with this `seed`, or else for practice.

        Practice has the drill's targets.
        """
        self.begin_preparing(drill, seed, record)
        self.opener.wait()

    def begin_preparing(self, drill: Drill, seed: int | None = None, record: bool = False) -> None:
        """As `prepare`, without waiting for a port. The new session is there once `opener.follow` says so."""
        self.session.stop()
        setups = [self.board] if self.board else []
        self.problem = ""
        self.grading = None
        self._result = None
        self._debrief = None
        self._graded_s = -math.inf
        if self.board:  # the last round must not stand on its tile meanwhile
            self.session = self._session(Unconnected(), drill, record=False)

        def done(source: Source) -> None:
            self.session = self._session(source, drill, record)
            self.session.gathered = None if seed is None else Gatherer()

        def failed(error: InputError) -> None:
            self.problem = error.cause
            done(Unconnected())

        play = Play(
            self.settings.algorithm, seed=seed, helper=True, assessor=self.settings.assessor, judges_drugs=False
        )
        for_a_round = partial(drill_source, drill, setups, None, self.name, self.settings.exam, play, self.phone)
        for_practice = partial(live_source, setups, False, self.phone)
        self.opener.open(setups, for_practice if seed is None else for_a_round, done, failed)

    def stop(self) -> None:
        """Stops the session, and gives up the port if that is still being opened."""
        self.opener.abandon()
        self.session.stop()

    def work_out_result(self) -> Debrief:
        """Debriefs the round that has ended, from what was gathered live if that is whole. Any thread may call it."""
        session = self.session
        if session.gathered and session.engine.has_finished:
            return history.keep_result(Debrief(session.case(), session.gathered, session.pipeline))
        return history.conclude(session.case().path)

    def conclude(self, debrief: Debrief) -> None:
        self._debrief = debrief
        if checklist := self.drills.checklist:
            checklist.facts["result"] = debrief.summary()
        self.grading = debrief.grading
        self._result = result_view(debrief)
        figures = debrief.performance.figures
        depth, rate = (_mean(figures[key]) for key in ("mean_depth_mm", "mean_rate_per_min"))
        if depth.mood is Mood.PLAIN:
            shown = depth_unit().number(figures["mean_depth_mm"], debrief.performance.guideline.depth_mm)
            depth = Reading(shown, mood=Mood.PLAIN)
        self._means = Readout(rate, depth)

    def follow_assessor(self) -> Debrief | None:
        """The result anew, if an assessor has entered something since it was worked out."""
        if not (self._debrief and (checklist := self.drills.checklist)):
            return None
        if revised := self._debrief.reassessed(checklist.facts):
            self.conclude(revised)
        return revised

    def obey_partner(self) -> None:
        while self.partner.orders:
            remote.obey(self.partner.orders.popleft(), self.drills)

    def work_the_aed(self) -> None:
        """With no partner to press its button, an AED shocks by itself, as a fully automatic one does."""
        scenario = self.drills.scenario if self.drills.running and not self.partner.is_present else None
        if not (scenario and scenario.situation.mode is Mode.AED and scenario.situation.is_charged):
            self._aed_fires_s = None
        elif self._aed_fires_s is None:
            self._aed_fires_s = scenario.situation.time_s + AED_WARNS_S
        elif scenario.situation.time_s >= self._aed_fires_s:
            self._aed_fires_s = math.inf
            scenario.shock_if_charged()

    def refresh(self) -> SeatView:
        session = self.session
        session.pipeline.is_watched = self.is_watched
        snapshot = session.state.glance()
        session.sounds.follow(snapshot, session.audible, resting=snapshot.moment.cpr_wanted is False)
        self._show_on_phone(session, snapshot)
        self.partner.name = self.name
        self.partner.is_in_a_drill = self.drills.running
        if self.partner.key:
            partner.show(self.partner, self._waiting_view() or partner.partners_view(session, snapshot))
        return self._tile(snapshot)._replace(has_partner=self.partner.is_present)

    def _tile(self, snapshot: Snapshot) -> SeatView:
        session = self.session
        if self.opener.setups:
            return SeatView(self.name, Mood.PLAIN, "Opening the port" if self.opener.is_waiting else "Ready")
        if self.sits_out:
            why = self._why_not_ready()
            return SeatView(self.name, Mood.CAUTION if why else Mood.PLAIN, f"Sits out: {why}" if why else NEXT)
        is_due = snapshot.time_s - self._graded_s >= max(SCORE_EVERY_S, SCORE_EVERY * snapshot.time_s)
        if self.drills.running and is_due:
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
        self.sound_queue = SoundQueue()  # which nothing plays
        session = MonitorSession(source, {Choice.GUIDELINE: drill.guideline}, settings, self.sound_queue, record)
        session.on_compression = lambda: self._show_on_phone(session, session.state.glance())
        return session

    def _show_on_phone(self, session: MonitorSession, snapshot: Snapshot) -> None:
        if self.joined_phone:
            self.joined_phone.is_in_a_drill = self.drills.running
            self.joined_phone.mailbox.post(self._phone_view(session, snapshot))

    def _waiting_view(self) -> PhoneView | None:
        """What both phones of a place show just before a round, and after it."""
        return (
            {"title": self.name, "instruction": f"Get ready: {self.starts_in_s}"} if self.starts_in_s else self._result
        )

    def _phone_view(self, session: MonitorSession, snapshot: Snapshot) -> PhoneView:
        if waiting := self._waiting_view():
            return waiting
        if self.sits_out and self.settings.exam:  # gauges would coach whoever is being examined beside them
            return {"title": self.name, "instruction": NEXT_ROUND}
        if self.problem:
            return {"title": self.name, "instruction": f"Tell your instructor: {self.problem}"}
        is_quiet = self.is_muted or not snapshot.situation  # a room of phones need not tick while the rest join
        view = live_view(session, snapshot, self.name, is_quiet)
        return view | {"instruction": NEXT_ROUND} if self.sits_out else view

    def _grade(self, course: Retrospect) -> Grading:
        """Grades the drill as if it ended now."""
        session = self.session
        log = DrillLog(sorted(session.log, key=lambda event: event.time_s), course.seen.now_s)
        pushes_s = course.by_person.times_s.tolist()
        facts = facts_of(session.source)
        return grade_drill(CprPerformance(course, ()), log, pushes_s, RATIOS[session.ratio], facts, ended_early=False)

    def _score(self) -> Reading:
        """The score; while the drill runs, as if no step were still to come."""
        if not self.grading or math.isnan(self.grading.shown_points):
            return Reading()
        points = self.grading.shown_points if self.has_result else self.grading.basis.points
        is_good = self.grading.outcome is Outcome.PASSED if self.has_result else points >= PASS_MARK
        mood = Mood.GOOD if is_good else Mood.CAUTION
        return Reading(f"{points:.0f}", mood=Mood.ALARM if self.grading.outcome is Outcome.FAILED else mood)

    @property
    def is_placing(self) -> bool:
        """Whether the phone is yet to be laid on the chest."""
        return bool(self.joined_phone and self.joined_phone.page.is_placing)

    @property
    def is_ready(self) -> bool:
        """Whether a round could measure them now. Whoever is not sits it out, and gets no result."""
        return not self._why_not_ready()

    def _why_not_ready(self) -> str:
        if not (phone := self.joined_phone):
            return ""
        if not phone.page.has_motion:
            return "the phone gives no motion"
        if self.is_placing:
            return "laying the phone down"
        if phone.motion.is_too_slow:
            return "the phone is too slow"
        return "the phone is away" if phone.motion.taken and not phone.is_sending else ""

    def _trouble(self) -> str:
        session = self.session
        if (phone := self.joined_phone) and (self.is_placing or not phone.page.has_motion):
            return self._why_not_ready()
        problem = self.problem or (session.engine.running and session.source.problem)
        return in_brief(problem) if problem else ""

    def _ready_text(self) -> str:
        return "Ready, with no sound" if self.joined_phone and not self.joined_phone.page.has_sound else "Ready"

    def _need(self, snapshot: Snapshot, readout: Readout) -> tuple[Mood, str]:
        if self.has_result and self.grading:
            outcome = self.grading.outcome
            words = f"{BRIEF_TITLES[outcome]}: the sensor was lost" if self.grading.unseen else BRIEF_TITLES[outcome]
            if why := self._why_not_ready():  # which the instructor must know before the next round
                return Mood.CAUTION, f"{BRIEF_TITLES[outcome]}; {why}"
            return Mood.GOOD if outcome is Outcome.PASSED else Mood.CAUTION, words
        if trouble := snapshot.failure or self._trouble():
            return Mood.IDLE, trouble[0].upper() + trouble[1:]
        if snapshot.status is Status.ENDED:
            return Mood.PLAIN, "Finished"
        if snapshot.status is Status.STALLED:
            return Mood.PLAIN, "Waiting for readings"
        if snapshot.situation and snapshot.moment.phase in (Phase.OVERDUE, Phase.BEFORE_CPR):
            return (Mood.ALARM if snapshot.moment.hands_off_s > OVERDUE_S else Mood.PLAIN), "Not compressing"
        if not snapshot.moment.is_compressing:
            return Mood.PLAIN, "Hands off" if snapshot.situation else self._ready_text()
        faults = Counter(fault for one in snapshot.compressions for fault in faults_of(one, snapshot.guideline))
        if faults:
            commonest, count = faults.most_common(1)[0]
            if count >= MOST_OF_THE_LAST:
                return Mood.CAUTION, commonest.value
        is_off_target = Mood.CAUTION in (readout.depth.mood, readout.rate.mood)
        return (Mood.PLAIN if is_off_target else Mood.GOOD), "Compressing"
