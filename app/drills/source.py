"""A drill as a source: real or simulated compressions, and the ECG of the patient who gets them."""

import time
from collections.abc import Callable

import numpy as np

from app.drills.drill_file import Drill
from app.drills.scenario import Scenario
from app.drills.stand_in import StandIn
from devices.live import Live
from devices.simulator.parts import Wander
from devices.source import Paced
from dsp.compressions.tracker import CompressionTracker, sensor_channels
from dsp.signals import RATE_HZ, Block, Channel, Rates, Samples, to_samples
from dsp.stream import Hold, SampleBuffer, butterworth

STEP = to_samples(0.04)  # the longest stretch between the scenario's decisions
SENSOR_NOISE_MM = 0.15
STILL_MM = 2.0
TOP_WITHIN = to_samples(0.8)


class Simulated:
    """A feed in which a stand-in does the compressions, on a manikin with a depth sensor."""

    start_s = 0.0

    def __init__(self, scenario: Scenario, rng: np.random.Generator, style: str) -> None:
        self.rates_hz: Rates = {Channel.ECG: RATE_HZ, Channel.DEPTH: RATE_HZ}
        self._scenario = scenario
        self._noise = Wander(rng, 0.02)
        self._owed = 0.0  # samples that are due; a fraction waits for the next call
        self._hands = StandIn(rng, style, scenario.guideline, scenario.drill.ratio)
        self._tracker = CompressionTracker((Channel.DEPTH,))

    def take(self, duration_s: float) -> Block | None:
        if self._scenario.over:
            return None
        self._owed += duration_s * RATE_HZ
        steps = [(np.empty(0), np.empty(0))]
        while self._owed >= 1 and not self._scenario.over:
            steps.append(self._step(min(STEP, int(self._owed))))
            self._owed -= len(steps[-1][0])
        return dict(zip(self.rates_hz, map(np.concatenate, zip(*steps, strict=True)), strict=True))

    def _step(self, count: int) -> tuple[Samples, Samples]:
        scenario = self._scenario
        if self._hands.wants_to_shock(count / RATE_HZ, scenario.shockable and not scenario.drill.is_quiz):
            scenario.shock()
        chest_mm = self._hands(count, scenario.phase.cpr)
        measured_mm = chest_mm + SENSOR_NOISE_MM * self._noise(count)
        compressions = self._tracker({Channel.DEPTH: measured_mm})[0].compressions
        for compression in compressions:
            self._hands.feel(compression)
        return scenario.advance(chest_mm, compressions), measured_mm


class DrillSource:
    """With `hands` a live source, its compressions shake the ECG. With a rescuer's style, a stand-in's do."""

    start_s = 0.0
    speed = 1.0

    def __init__(
        self,
        drill: Drill,
        hands: Live | str,
        trainee: str = "",
        exam: bool = False,
        seed: int | None = None,
        clock: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        rng = np.random.default_rng(seed)
        self.scenario = Scenario(drill, rng)
        self.name = f"Drill: {drill.title}"
        self.exam = exam or drill.exam
        self.trainee = trainee
        self.stand_in = hands if isinstance(hands, str) else None
        self._source = (
            Paced(self.name, Simulated(self.scenario, rng, hands), 1, clock, sleep) if isinstance(hands, str) else hands
        )
        self.inputs = () if isinstance(hands, str) else hands.inputs
        self._sensor = sensor_channels(set(self._source.rates_hz) - {Channel.ECG})
        self.rates_hz: Rates = dict.fromkeys((Channel.ECG, *self._sensor), RATE_HZ)
        self._tracker = CompressionTracker(self._sensor)
        self._hold = Hold(0.0)
        self._positions = SampleBuffer(TOP_WITHIN, blank=0.0)
        self._smooth_top = butterworth(2, 1.5, "lowpass")

    @property
    def problem(self) -> str | None:
        return self._source.problem

    def read(self) -> Block | None:
        if self.stand_in:
            return self._source.read()
        if self.scenario.over or (block := self._source.read()) is None:
            return None
        movement, _ = self._tracker(block)
        is_depth = self._sensor == (Channel.DEPTH,)
        chest_mm = self._hold(movement.depth_mm) if is_depth else self._from_top(self._hold(movement.position))
        chest_mm = chest_mm - chest_mm.clip(-STILL_MM, STILL_MM)  # a resting sensor's noise moves no chest
        ecg_mv = self.scenario.advance(chest_mm, movement.compressions) if len(chest_mm) else chest_mm
        return {Channel.ECG: ecg_mv} | {channel: block[channel] for channel in self._sensor}

    def _from_top(self, position_mm: Samples) -> Samples:
        """A position swings about zero, but a chest rests at the top of the swing."""
        self._positions.append(position_mm)
        top_mm = self._positions[self._positions.end - TOP_WITHIN :].min()
        return np.maximum(0.0, position_mm - self._smooth_top(np.full(len(position_mm), top_mm)))

    def close(self) -> None:
        self._source.close()
