"""A drill as a source: real or simulated compressions, and the ECG of the patient who gets them."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from app.drills.drill_file import Drill
from app.drills.hands import SimulatedHands
from app.drills.scenario import Scenario
from app.drills.script import Line, ScriptPlayer, needs_a_helper
from app.drills.team import Team
from app.monitor.abilities import Abilities, EcgView, Keeping
from app.resuscitation.algorithm import algorithm_named
from app.wording.deeds import STEPS
from devices.care import Role
from devices.events import Mode
from devices.live import Input, Live, sensors_among
from devices.sessions.schema import as_stored
from devices.simulator.parts import Wander
from devices.source import Paced
from dsp.compressions.relay import RelayingTracker
from dsp.compressions.tracker import sensor_channels
from dsp.signals import RATE_HZ, Block, Channel, Rates, Samples, to_samples
from dsp.stream import Hold, SampleBuffer, butterworth

STEP = to_samples(0.04)  # the stretch between the scenario's decisions
SENSOR_NOISE_MM = 0.15
STILL_MM = 2.0
TOP_WITHIN = to_samples(0.8)


class Simulated:
    """A feed in which a script or a simulated team does it all, on a manikin with a depth sensor."""

    start_s = 0.0

    def __init__(
        self, scenario: Scenario, rng: np.random.Generator, style: str, script: Sequence[Line] | None = None
    ) -> None:
        self.rates_hz: Rates = dict.fromkeys((Channel.ECG, Channel.DEPTH, *scenario.waveforms), RATE_HZ)
        self._scenario = scenario
        self._noise = Wander(rng, 0.02)
        self._owed = 0.0  # samples that are due; a fraction waits for the next call
        self._hands = SimulatedHands(rng, style, scenario.guideline, scenario.drill.ratio)
        self.player = Team(scenario, self._hands) if script is None else ScriptPlayer(scenario, self._hands, script)
        self.tracker = RelayingTracker((Channel.DEPTH,))

    def take(self, duration_s: float) -> Block | None:
        if self._scenario.over:
            return None
        if self._scenario.is_paused:
            return {}
        self._owed += duration_s * RATE_HZ
        steps = []
        while self._owed >= STEP and not self._scenario.over:  # whole steps, so that a seed gives one play at any speed
            steps.append(self._step())
            self._owed -= STEP
        return {channel: np.concatenate([[], *(step[channel] for step in steps)]) for channel in self.rates_hz}

    def _step(self) -> Block:
        chest_mm = self._hands(STEP, self.player.step())
        self.player.breathe()
        measured = as_stored({Channel.DEPTH: chest_mm + SENSOR_NOISE_MM * self._noise(STEP)})
        compressions = self.tracker(measured)[0].compressions
        for compression in compressions:
            self._hands.feel(compression)
        ecg_mv = self._scenario.advance(chest_mm, compressions)
        return {Channel.ECG: ecg_mv, **measured, **self._scenario.waveforms}


class Play(NamedTuple):
    """How a drill is played, beyond who compresses. A script and a speed need simulated hands."""

    algorithm: str = "aha"
    script: Sequence[Line] | None = None
    speed: float = 1.0
    seed: int | None = None  # of the patient's luck
    helper: bool = False  # nobody can log the steps of basic life support, as in a class
    assessor: str = ""
    team: Sequence[tuple[Role, str]] = ()  # who has each place at the start
    judges_drugs: bool = True


USUAL_PLAY = Play()


class DrillSource:
    """A source that runs a drill, and gives its compressions and its virtual patient's ECG.

    `hands` is a live source whose compressions shake the ECG, or else the style of a simulated rescuer.
    """

    start_s = 0.0

    def __init__(
        self,
        drill: Drill,
        hands: Live | str,
        trainee: str = "",
        exam: bool = False,
        seed: int | None = None,
        clock: Callable[[], float] = time.perf_counter,
        sleep: Callable[[float], None] = time.sleep,
        play: Play = USUAL_PLAY,
    ) -> None:
        seed = play.seed if seed is None else seed
        is_fixed = bool(play.script) and seed is None  # so that a script always plays out the same
        rng = np.random.default_rng(0 if is_fixed else seed)
        helper = play.helper or needs_a_helper(play.script)
        self.scenario = Scenario(drill, rng, algorithm_named(play.algorithm), not is_fixed, helper, play.judges_drugs)
        self.exam = exam or drill.exam
        self.name = "Exam" if self.exam else f"Drill: {drill.title}"  # a title may give the rhythm away
        self._assessor = play.assessor
        self._clock = clock
        for role, name in play.team:
            self.scenario.assign(role, name)
        self.trainee = trainee
        self.speed = play.speed
        self.is_trainees = not isinstance(hands, str) or play.script == ()  # whether a person makes the decisions
        self.stand_in = hands if isinstance(hands, str) else None
        self._source: Paced | Live
        if isinstance(hands, str):
            feed = Simulated(self.scenario, rng, hands, play.script)
            self._source = Paced(self.name, feed, play.speed, clock, sleep)
            self.inputs: Sequence[Input] = ()
            self._sensor: tuple[Channel, ...] = (Channel.DEPTH,)
            self._tracker = feed.tracker
        else:
            self._source = hands
            self.inputs = hands.inputs
            self._sensor = sensor_channels(set(hands.rates_hz) - {Channel.ECG})
            self._tracker = RelayingTracker(self._sensor, is_polled=sensors_among(hands.inputs).phone is not None)
        self._sensors = sensors_among(self.inputs)
        self.scenario.lag_s = partial(getattr, self._sensors, "lag_s")  # read anew at each call
        has_flow = Channel.FLOW in self._source.rates_hz
        self._sensed = (*self._sensor, Channel.FLOW) if has_flow else self._sensor
        self.rates_hz: Rates = dict.fromkeys((Channel.ECG, *self._sensed, *self.scenario.waveforms), RATE_HZ)
        self._hold = Hold(0.0)
        self._positions = SampleBuffer(TOP_WITHIN, blank=0.0)
        self._smooth_top = butterworth(2, 1.5, "lowpass")

    @property
    def abilities(self) -> Abilities:
        scenario = self.scenario
        drill = scenario.drill
        return Abilities(
            sensors=self._sensors,
            scenario=scenario,
            guideline=scenario.guideline,
            ratio=drill.ratio,
            hides_feedback=self.exam,
            asks_rhythm=drill.is_quiz,
            ecg=self._ecg_view(),
            tracker=self._tracker.relay,
            keeping=Keeping.ALWAYS,
            facts=self._facts(),
            trainee=self.trainee,
            rules="" if drill.defibrillator is Mode.NONE else scenario.algorithm.title,
        )

    @property
    def problem(self) -> str | None:
        return self._source.problem

    def read(self) -> Block | None:
        if self.scenario.is_paused:
            return self._stand_still()
        if self.stand_in:
            return self._source.read()
        if self.scenario.over or (block := self._source.read()) is None:
            return None
        if not block:
            return {}
        sensed = as_stored({channel: block[channel] for channel in self._sensed})  # as a replay will see it
        movement, _ = self._tracker(sensed)
        self.scenario.sensor_is_lost = self._tracker.lost
        is_depth = self._sensor == (Channel.DEPTH,)
        chest_mm = self._hold(movement.depth_mm) if is_depth else self._from_top(self._hold(movement.position))
        chest_mm = chest_mm - chest_mm.clip(-STILL_MM, STILL_MM)  # a resting sensor's noise moves no chest
        if not len(chest_mm):
            return dict.fromkeys(self.rates_hz, chest_mm) | dict(sensed)
        ecg_mv = self.scenario.advance(chest_mm, movement.compressions, self._tracker.gaps)
        return {Channel.ECG: ecg_mv, **sensed, **self.scenario.waveforms}

    def _stand_still(self) -> Block:
        """Drops what the sensor gives meanwhile. Time is the sample count, so none of a pause can be judged."""
        began_s = self._clock()
        self._source.read()
        self.scenario.stand_still(self._clock() - began_s)
        return {}

    def _ecg_view(self) -> EcgView:
        drill = self.scenario.drill
        if drill.is_quiz:
            return EcgView.ON_PAPER
        if drill.is_lay:
            return EcgView.HIDDEN
        return EcgView.PLAIN if self.exam and not drill.reads_through_cpr else EcgView.CLEANED

    def _facts(self) -> dict[str, object]:
        """What its session must store, so that it can be judged later."""
        drill = self.scenario.drill
        conditions = self.scenario.conditions
        unlogged = [STEPS[step] for step in drill.steps if step not in conditions.required]
        return {
            "source": f"Drill: {drill.title}",
            "drill": drill.title,
            "quiz": drill.is_quiz,
            "questions": sum(phase.ask for phase in drill.phases),
            "exam": self.exam,
            "trainee": self.trainee,
            "stand_in": None if self.is_trainees else self.stand_in,
            "hands": drill.hands,
            "rate_only": Channel.KEY in self.rates_hz,
            "checklist": [*unlogged, *drill.checklist],
            "assessor": self._assessor,
            **conditions.as_facts(),
        }

    def _from_top(self, position_mm: Samples) -> Samples:
        """Turns a position, which swings about zero, into a depth from the top of its swing."""
        self._positions.append(position_mm)
        top_mm = self._positions[self._positions.end - TOP_WITHIN :].min()
        return np.maximum(0.0, position_mm - self._smooth_top(np.full(len(position_mm), top_mm)))

    def close(self) -> None:
        self._source.close()
