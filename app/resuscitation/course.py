"""The course of one resuscitation: its phase, its episodes, and its sets, pauses, cycles and shocks.

The live screen, the coach, the virtual patient and the debrief each read a `Course`, so they cannot disagree. It has no
thread and no clock. Each kind of input must come in time order, but the kinds may run ahead of one another, as they do
live: the figures come out the same.
"""

import math
import statistics
from bisect import bisect_right, insort
from collections.abc import Iterable, Mapping, Sequence

from app.resuscitation import ventilation
from app.resuscitation.algorithm import CYCLE_S
from app.resuscitation.breaths import BreathAims, BreathLog, Known, with_its_breaths
from app.resuscitation.conditions import Conditions
from app.resuscitation.cycle_clock import CycleClock, CycleTime
from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.guidelines import LONGEST_PAUSE_S, Guideline, Target
from app.resuscitation.moment import Breathing, Moment, Phase, PulseCheck
from app.resuscitation.pauses import PauseKind, is_before_breaths, sensed_in
from app.resuscitation.proposal import BEATS_ALONE_S, Observations, propose
from app.resuscitation.readings import is_beating
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.sets import Hands, Sets, with_entered
from app.resuscitation.spans import Periods, Span, span_of_samples
from app.resuscitation.timeline import Timeline
from app.resuscitation.unmeasured import LONG_MOVEMENT_S
from devices.events import Action, CprCall, Deed, Event, EventKind
from devices.simulator.rhythms import PULSELESS, RHYTHMS
from dsp.airflow import Inflation
from dsp.capnography import Breath
from dsp.compressions.events import PAUSE_S, Compression
from dsp.pipeline import Results
from dsp.pressure import Pressure
from dsp.rhythm.advice import IN_ARREST_S
from dsp.rhythm.terms import Advice, Assessment, Rhythm, Verdict

OVERDUE_S = LONGEST_PAUSE_S - 3  # told then, a rescuer is back on the chest in time
PULSE_CHECK_S = 4.0  # for which nobody is told to resume
BREAK_S = 40.0  # after a longer wait, CPR begins anew
JUDGED_BREATHS = 3  # of whose volumes the median is shown
MOVEMENT_LAG_S = 0.7  # within which the pipeline tells of movement
LAST_BREATH_S = 1.0  # after a collapse, within which the breath before it ends
TRUTH_LAG_S = 1.0  # a true rhythm that is logged this soon after an arrest's end says how it ended


class Course:
    """Follows a resuscitation from its compressions, rhythms and events, and says where it stands.

    Without `has_sensor`, compressions come from the ECG, which misses some, so nobody is told to resume.

    Set `marks` to a reviewer's. While it is None, the episodes are a drill's own, or else proposed.
    """

    def __init__(self, guideline: Guideline, has_sensor: bool = True, hands: Hands = Hands.UNKNOWN) -> None:
        self.guideline = guideline  # a new one is held to the whole course
        self.has_sensor = has_sensor
        self.marks: Sequence[Mark] | None = None
        self.machine_spans: Sequence[Span] = ()  # known beforehand, as in a replay that begins among them
        self.entered_cpr: Sequence[Span] = ()  # by a reviewer, where the sensor shows none
        self.pause_kinds: Mapping[float, PauseKind] = {}  # a reviewer's, each by a time within its pause
        self.time_s = 0.0
        self.is_assessing = False  # a drill says so, while its first steps are under way
        self.breath_log = BreathLog()
        self.cpr_in_ecg = Periods()  # when it showed compressions that no sensor reported
        self._breath_aims: BreathAims | None = None  # a drill's
        self._breath_pause: Span | None = None  # the latest pause for breaths that is over
        self._checks_s: list[float] = []
        self._sets = Sets(hands)
        self._timeline = Timeline(keep_s=math.inf)
        self._sensor_gaps = Periods()
        self._moving = Periods()
        self._wanted = Periods()
        self._calls: list[Event] = []
        self._truths: list[Event] = []
        self._clock = CycleClock()
        self._shocks: list[Event] = []
        self._breaths: list[Breath] = []
        self._etco2_trend: list[Breath] = []
        self._pressures: list[Pressure] = []
        self._assessment = Assessment(0.0, Verdict())
        self._sensor_is_lost = False
        self._has_vitals = False
        self._cpr_began_s = -math.inf
        self._beats_ended_s = -math.inf  # those of a returned circulation, whose time is no part of a pause
        self._machine: tuple[bool, bool] | None = None  # whether one is likely, and whether sure; cached by `moment`

    # What goes in

    def hold_to(self, conditions: Conditions) -> None:
        """Takes in what a drill's algorithm asks for this patient."""
        self._clock.most_shocks = conditions.most_shocks
        self._breath_aims = conditions.breath_aims

    def follow(self, results: Results, time_s: float) -> None:
        """Takes in all that the pipeline found up to `time_s`."""
        self.follow_chest(results.compressions, results.sensor_gaps, results.sensor_lost)
        self.follow_heart_and_lungs(results)
        self.advance(time_s)

    def follow_chest(self, compressions: Sequence[Compression], sensor_gaps: Sequence[range], is_lost: bool) -> None:
        """Takes in what a compression sensor found in one block."""
        for gap in sensor_gaps:
            self.add_sensor_gap(span_of_samples(gap))
        for compression in compressions:
            self.add_compression(compression)
        self._sensor_is_lost = is_lost

    def follow_heart_and_lungs(self, results: Results) -> None:
        """Takes in the rest of what the pipeline found."""
        for assessment in results.assessments:
            self.add_assessment(assessment)
        self.add_movement(map(span_of_samples, results.sensor_moving))
        self.add_breaths(results.breaths)
        self.breath_log.add_measured(results.inflations, map(span_of_samples, results.flow_sensed))
        self.add_pressures(results.pressures)

    def advance(self, time_s: float) -> None:
        self.time_s = max(self.time_s, time_s)

    def add_compression(self, compression: Compression, is_cpr: bool = False) -> None:
        """Takes in a compression. With `is_cpr`, it counts as CPR even if it stands alone."""
        before = self._sets.latest_of_cpr
        if not before or compression.time_s - before.time_s > BREAK_S:
            self._cpr_began_s = compression.time_s
        if (latest := self._sets.latest) and compression.time_s - latest.time_s > self._sets.longest_wait_s:
            wait = Span(latest.time_s, compression.time_s)
            self._clock.add_wait(wait, self._sets.in_run, self._wanted.since_s(wait.stop_s), self._is_vf(wait.stop_s))
            if self._is_for_breaths(wait):
                self._breath_pause = wait
        self._sets.add(compression, is_cpr)
        self._machine = None
        self.advance(compression.time_s)

    def add_assessment(self, assessment: Assessment) -> None:
        was_beating = self._is_beating()
        self._assessment = assessment
        self._timeline.add(assessment)
        self.cpr_in_ecg.switch(assessment.time_s, assessment.verdict.unsensed_cpr)
        last = self._sets.latest_of_cpr
        if was_beating and not self._is_beating() and last and assessment.time_s - last.time_s >= BEATS_ALONE_S:
            self._beats_ended_s = assessment.time_s

    def add_sensor_gap(self, gap: Span) -> None:
        self._sensor_gaps.add(gap)

    def add_movement(self, spans: Iterable[Span]) -> None:
        """Takes in the times at which the compression sensor plainly moved."""
        for span in spans:
            self._moving.add(span)

    def add_breaths(self, breaths: Sequence[Breath]) -> None:
        self._breaths += breaths

    def add_etco2_trend(self, readings: Sequence[Breath]) -> None:
        """Takes in a device's own EtCO₂ figures. They stand in where the capnogram gives no breaths."""
        self._etco2_trend += readings

    def add_pressures(self, pressures: Sequence[Pressure]) -> None:
        for pressure in pressures:
            insort(self._pressures, pressure)  # a cuff's readings and an arterial line's arrive separately

    def add_event(self, event: Event) -> None:
        """Takes a shock, a deed, a true rhythm, or a call for CPR, which makes this a drill. It may lie ahead."""
        if event.kind is EventKind.SHOCK:
            self._shocks.append(event)
            self._clock.add_shock(event.time_s)
        elif deed := Deed.from_event(event):
            self._add_deed(deed)
        elif event.kind is EventKind.BREATH:
            self.breath_log.logged.append(Inflation(event.time_s))
        elif event.kind is EventKind.VITALS:
            self._has_vitals = True
        elif event.kind is EventKind.TRUTH:
            self._truths.append(event)
        elif event.kind is EventKind.CPR:
            self._calls.append(event)
            self._wanted.switch(event.time_s, event.text == CprCall.WANTED)

    def _add_deed(self, deed: Deed) -> None:
        if deed.action in (Action.BREATH, Action.COUNT):
            self.breath_log.add_deed(deed)
            return
        self._clock.add_deed(deed)
        if deed.action in (Action.PULSE_CHECK, Action.ADVISE_NONE):
            self._checks_s.append(deed.time_s)

    # What comes out

    @property
    def cpr_wanted(self) -> bool | None:
        """Whether a drill asks for CPR now; None outside a drill."""
        return self.cpr_wanted_at(self.time_s)

    def cpr_wanted_at(self, time_s: float) -> bool | None:
        return self._wanted.holds_at(time_s) if self._calls else None

    @property
    def moment(self) -> Moment:
        """Where the resuscitation stands now. It is quick enough to be read for each block of samples."""
        shocks_given = bisect_right(self._shocks, self.time_s, key=lambda shock: shock.time_s)
        cpr_wanted = self.cpr_wanted
        compression = self._current_compression()
        is_unmeasurable = self._is_unmeasurable(compression)
        phase = Phase.UNMEASURED if is_unmeasurable else self._phase(compression, cpr_wanted)
        since_shock_s = self.time_s - self._shocks[shocks_given - 1].time_s if shocks_given else math.inf
        cycle = self._clock.time(self.time_s, self._wanted.since_s(self.time_s))
        sees_vf = self._assessment.verdict.advice is Advice.SHOCK
        if self._machine is None:
            self._machine = (self._sets.machine_is_likely, self._sets.machine_is_running)
        machine_is_likely, machine_is_running = self._machine
        is_known_machine = any(span.holds(self.time_s) for span in self.machine_spans)
        airway_s = self._clock.last_s(Action.AIRWAY, self.time_s)
        given = self.breath_log.given
        return Moment(
            time_s=self.time_s,
            phase=phase,
            pulse_check=self._pulse_check(phase, since_shock_s, cycle),
            assessment=self._assessment,
            compression=compression,
            in_set=self._sets.in_run,
            hands_off_s=0.0 if is_unmeasurable else self._hands_off_s(compression),
            cpr_began_s=self._cpr_began_s,
            may_be_machine=machine_is_likely or is_known_machine,
            by_machine=machine_is_running or is_known_machine,
            since_shock_s=since_shock_s,
            cpr_wanted=cpr_wanted,
            etco2_mmhg=self._latest_etco2_mmhg(),
            breaths_per_min=ventilation.rate_per_min(given if given or self._calls else self._breaths, self.time_s),
            cue=self._clock.cue(self.time_s, cycle, sees_vf, phase is Phase.COMPRESSING, bool(cpr_wanted)),
            cycle_left_s=cycle.left_s,
            is_first_cycle=cycle.is_first,
            since_adrenaline_s=self.time_s - self._clock.last_s(Action.ADRENALINE, self.time_s),
            has_airway=math.isfinite(airway_s),
            breathing=self._breathing(compression, airway_s),
            is_assessing=self.is_assessing,
            patience_s=self._patience_s(compression),
            is_unmeasurable=is_unmeasurable,
            has_vitals=self._has_vitals,
            capnogram_per_min=ventilation.rate_per_min(self._breaths, self.time_s) if self._has_vitals else math.nan,
        )

    def look_back(self) -> Retrospect:
        """The whole course so far. It is worked out anew, since what comes later can change what a wait was."""
        sets = with_entered(self._sets.all(), self.entered_cpr)
        shocks = [shock for shock in self._shocks if shock.time_s <= self.time_s]
        seen = Observations(
            now_s=self.time_s,
            sets=[one.span for one in sets],
            stretches=self._timeline.until(self.time_s),
            shocks_s=[shock.time_s for shock in shocks],
            etco2=self._etco2(),
            pressures=self._pressures,
            cpr_in_ecg=None
            if self.has_sensor or self.entered_cpr
            else list(self.cpr_in_ecg.inside(Span(0.0, self.time_s))),
        )
        marks = self.marks
        if marks is None:
            marks = self._marks_of_drill() if self._calls else propose(seen)
        return Retrospect(
            self.guideline,
            marks,
            seen,
            self._sets,
            sets,
            shocks,
            self._breaths,
            self._sensor_gaps,
            bool(self._calls),
            self.breath_log,
            self._checks_s,
            self._moving,
            self.pause_kinds,
        )

    def _latest_etco2_mmhg(self) -> float:
        """A value from before a drill's collapse is not shown after it, where it would pass for a sign of ROSC."""
        from_s = self.time_s - ventilation.STALE_S
        if self._has_vitals and (onset_s := self._wanted.since_s(self.time_s)) is not None:
            from_s = max(from_s, onset_s + LAST_BREATH_S)
        fresh = ventilation.breaths_in(self._breaths, Span(from_s, self.time_s))
        return fresh[-1].etco2_mmhg if fresh else math.nan

    def _breathing(self, compression: Compression | None, airway_s: float) -> Breathing | None:
        log = self.breath_log
        if log.known is Known.NOT or not any(log.watched.inside(Span(self.time_s - PAUSE_S, self.time_s))):
            return None
        recent = ventilation.breaths_in(log.given, Span(self.time_s - ventilation.STALE_S, self.time_s))
        pause = self._breath_pause
        wait = Span(compression.time_s if compression else self.time_s, self.time_s)
        if wait.length_s > self._patience_s(compression) and self._is_for_breaths(wait):
            pause = wait
        given = ventilation.breaths_in(log.given, with_its_breaths(pause)) if pause else ()
        return Breathing(
            aims=self._breath_aims or BreathAims(Target(0, self.guideline.most_breaths_per_min)),
            idle_s=self.time_s - max(airway_s, recent[-1].time_s if recent else -math.inf),
            in_pause=sum(one.time_s <= self.time_s for one in given) if pause else None,
            is_pause_over=bool(pause and self.time_s > with_its_breaths(pause).stop_s),
            volume_ml=statistics.median([one.volume_ml for one in recent[-JUDGED_BREATHS:]] or [math.nan]),
        )

    def _is_for_breaths(self, wait: Span) -> bool:
        """Whether the wait after the latest compression follows a full set, and has no shock or check in it."""
        others_s = (*self._checks_s, *(shock.time_s for shock in self._shocks))
        return wait.length_s > PAUSE_S and is_before_breaths(self._sets.in_run) and not any(map(wait.holds, others_s))

    def _is_vf(self, time_s: float) -> bool:
        """Whether a drill's true rhythm is shockable at this time."""
        truth = next((one.text for one in reversed(self._truths) if one.time_s <= time_s), "")
        return truth in RHYTHMS and RHYTHMS[truth].shockable

    def _etco2(self) -> list[Breath]:
        near_s = ventilation.STALE_S
        alone = [
            reading
            for reading in self._etco2_trend
            if reading.etco2_mmhg
            and not ventilation.breaths_in(self._breaths, Span(reading.time_s - near_s, reading.time_s + near_s))
        ]
        return sorted(self._breaths + alone) if alone else self._breaths

    def _marks_of_drill(self) -> list[Mark]:
        marks = []
        for start_s, stop_s in self._wanted.inside(Span(-math.inf, math.inf)):
            is_over = any(call.time_s == stop_s and call.text == CprCall.OVER for call in self._calls)
            truths = [truth.text for truth in self._truths if truth.time_s <= stop_s + TRUTH_LAG_S]
            has_pulse = not is_over and bool(truths) and truths[-1] not in PULSELESS
            marks += [Mark(start_s, Stage.ARREST), Mark(stop_s, Stage.ROSC if has_pulse else Stage.END)]
        return [mark for mark in marks if mark.time_s <= self.time_s]

    def _current_compression(self) -> Compression | None:
        """The latest compression that counts.

        One that may begin a set counts for now. If it stays a lone jolt, the pause goes on as if it had not been.
        """
        latest = self._sets.latest
        return latest if latest and self.time_s - latest.time_s <= self._sets.patience_s else self._sets.latest_of_cpr

    def _patience_s(self, compression: Compression | None) -> float:
        return self._sets.patience_s if compression is self._sets.latest else PAUSE_S

    def _is_unmeasurable(self, compression: Compression | None) -> bool:
        """Whether the sensor has been moving for a while, and still is, with no compression that counts."""
        moving_since_s = self._moving.since_s(self.time_s - MOVEMENT_LAG_S)
        if moving_since_s is None:
            return False
        return self.time_s - max(moving_since_s, compression.time_s if compression else 0.0) >= LONG_MOVEMENT_S

    def _hands_off_s(self, compression: Compression | None) -> float:
        if compression and self.time_s - compression.time_s <= self._patience_s(compression):
            return 0.0
        if self._calls:
            wait = Span(compression.time_s if compression else 0.0, self.time_s)
            parts = [part for sensed in self._sensed_in(wait) for part in self._wanted.inside(sensed)]
        elif compression:
            parts = self._sensed_in(Span(max(compression.time_s, self._beats_ended_s), self.time_s))
        else:
            return 0.0
        goes_on = bool(parts) and parts[-1].stop_s == self.time_s and parts[-1].length_s > PAUSE_S
        return parts[-1].length_s if goes_on else 0.0

    def _sensed_in(self, wait: Span) -> list[Span]:
        """The parts of a wait, since any long movement of the sensor, in which it would have shown a compression."""
        moved = [span for span in self._moving.inside(wait) if span.length_s >= LONG_MOVEMENT_S]
        return sensed_in(Span(moved[-1].stop_s, wait.stop_s) if moved else wait, self._sensor_gaps)

    def _phase(self, compression: Compression | None, cpr_wanted: bool | None) -> Phase:
        if self._sensor_is_lost or not self.has_sensor:
            return Phase.UNMEASURED
        if cpr_wanted is False:
            return Phase.NOT_WANTED
        if compression is None:
            return Phase.BEFORE_CPR
        wait = Span(compression.time_s, self.time_s)
        if wait.length_s <= self._patience_s(compression):
            return Phase.COMPRESSING
        if cpr_wanted is None and self._may_have_pulse(wait):
            return Phase.MAY_HAVE_PULSE
        sensed = self._sensed_in(wait)
        is_feeling = self.time_s - self._clock.last_s(Action.PULSE_CHECK, self.time_s) < PULSE_CHECK_S
        return Phase.OVERDUE if sensed and sensed[-1].length_s >= OVERDUE_S and not is_feeling else Phase.PAUSED

    def _pulse_check(self, phase: Phase, since_shock_s: float, cycle: CycleTime) -> PulseCheck:
        if phase is Phase.OVERDUE:
            return PulseCheck.OVER
        if phase in (Phase.NOT_WANTED, Phase.MAY_HAVE_PULSE):
            return PulseCheck.NOW
        if phase is Phase.PAUSED and math.isfinite(cycle.left_s):
            return PulseCheck.NOW if cycle.left_s <= 0 else PulseCheck.LATER
        # A pause for breaths is none for a pulse check, and nor is any in the cycle after a shock.
        is_mid_cycle = phase is Phase.PAUSED and (is_before_breaths(self._sets.in_run) or since_shock_s < CYCLE_S)
        is_under_way = phase is Phase.COMPRESSING or self._assessment.under_cpr
        return PulseCheck.LATER if is_mid_cycle or is_under_way else PulseCheck.NOW

    def _may_have_pulse(self, wait: Span) -> bool:
        """Whether the rhythm in this wait could give a pulse.

        The detector reads beats as pulseless (EMD) for a while after CPR. Slow VT gets the same time.
        """
        is_organised = self._assessment.verdict.rhythm is Rhythm.ORGANISED
        return is_organised or (self._is_beating() and wait.length_s > IN_ARREST_S)

    def _is_beating(self) -> bool:
        return bool(self._timeline.stretches) and is_beating(self._timeline.stretches[-1])
