"""The pipeline, which turns blocks of samples into results. It is the one place where the stages are wired."""

import copy
import math
from dataclasses import dataclass, field

import numpy as np

from dsp.airflow import FlowMeter, Inflation
from dsp.beats.terms import Beat
from dsp.cancellers import Canceller, Reference
from dsp.capnography import Breath, Capnograph
from dsp.channels import FOR_REVIEW, UNCLEANED, waveforms_in
from dsp.cleaning import Cleaner
from dsp.compressions.events import Compression
from dsp.compressions.relay import RelayedTracker
from dsp.compressions.tracker import TIMING_ONLY, CompressionTracker, sensor_channels
from dsp.conditioning.ecg import EcgConditioner
from dsp.conditioning.resample import Resampler
from dsp.conditioning.spikes import SpikeSplitter
from dsp.judging import Interpreter, Measured
from dsp.numerics import BEDSIDE, Numerics, NumericsMeter
from dsp.pressure import Pressure, PressureMeter
from dsp.rhythm.advice import Cleaned
from dsp.rhythm.misfit import MisfitWatch, unless
from dsp.rhythm.terms import Assessment
from dsp.rhythm.without_ecg import WithoutEcg
from dsp.signals import RATE_HZ, Block, Channel, Rates, Samples, Trace, gap
from dsp.stream import Join, ticks
from dsp.vitals import VITALS, SurrogateReference, VitalCleaner

ECG_RATES_HZ = (100, 2000)
OTHER_RATES_HZ = (15, 2000)
RATE_SLACK = 0.98  # a sensor that is meant for the lowest rate may be measured a little under it
SHORT_KERNEL = 2  # lobes; feedback must leave at once
FLUSH_S = 2.0  # longer than any stage's delay
LIVE_STEP = 25  # samples gathered live for each run of the slow path, whose cost is mostly per call
UNWATCHED_STEP = 500
MOST_DELAY = int(0.75 * RATE_HZ)  # of the cleaned trace
QUICK_TRACES = (Trace.DEPTH, *(waveform.trace for waveform in UNCLEANED.values()))
SLOW_TRACES = (Trace.ECG, Trace.CLEAN, Trace.DOUBT, Trace.ATRIAL)
LARGEST = 1e6  # no channel holds such a value in its unit


@dataclass
class Results:
    """What became known during one block. Each trace goes on from where it stood in the results before."""

    traces: dict[Trace, Samples] = field(default_factory=dict)
    compressions: list[Compression] = field(default_factory=list)
    assessments: list[Assessment] = field(default_factory=list)
    sensor_lost: bool = False  # as the block ends
    beats: list[Beat] = field(default_factory=list)
    in_hand: int = 0  # samples of each trace but depth that a screen keeps back, to sweep evenly until more come
    sensor_gaps: list[range] = field(default_factory=list)  # the samples in which the compression sensor was lost
    breaths: list[Breath] = field(default_factory=list)
    pressures: list[Pressure] = field(default_factory=list)
    paced_at: list[int] = field(default_factory=list)  # the samples at which a pacemaker is now known to have fired
    inflations: list[Inflation] = field(default_factory=list)
    flow_sensed: list[range] = field(default_factory=list)  # the samples in which a flow sensor would show a breath
    sensor_moving: list[range] = field(default_factory=list)  # those in which the compression sensor plainly moved
    impedance_ohm: Samples = field(default_factory=lambda: gap(0))  # the next of it, at 250 Hz, if there is any
    numerics: list[Numerics] = field(default_factory=list)


def check_rates(rates_hz: Rates) -> None:
    """Raises ValueError unless the pipeline can read these channels."""
    if not sensor_channels(rates_hz):
        raise ValueError("there is neither an ECG nor a compression sensor")
    for channel, rate_hz in rates_hz.items():
        low, high = ECG_RATES_HZ if channel is Channel.ECG else OTHER_RATES_HZ
        least_hz = low if channel is Channel.ECG else RATE_SLACK * low
        if channel not in UNCLEANED and not least_hz <= rate_hz <= high:  # one that is too slow is only left out
            raise ValueError(f"{channel.name} is sampled at {rate_hz:g} Hz; it must be from {low} to {high} Hz")


def has_only_breaths(rates_hz: Rates) -> bool:
    return Channel.FLOW in rates_hz and not sensor_channels(rates_hz)


def with_a_clock(rates_hz: Rates) -> Rates:
    """The channels that the pipeline runs. It keeps time by an ECG or a sensor, so breaths alone get a blank ECG."""
    return {**rates_hz, Channel.ECG: RATE_HZ} if has_only_breaths(rates_hz) else rates_hz


class Pipeline:
    """Turns blocks of sensor samples into cleaned traces, compressions, rhythm assessments and beats.

    `rates_hz` gives the source's channels, and the other arguments name a method from each catalog. Call `process` with
    each block in turn, and `finish` after the last. `tracker` is for a source that finds its compressions itself.

    The quick path resamples and finds compressions, for feedback that must not wait. The slow path conditions, cleans
    and judges the ECG.
    """

    def __init__(
        self,
        rates_hz: Rates,
        canceller: str = "auto",
        detector: str = "auto",
        atrial: str = "auto",
        tracker: RelayedTracker | None = None,
        *,
        is_polled: bool = False,
    ) -> None:
        self.has_ecg = Channel.ECG in rates_hz
        self._has_only_breaths = has_only_breaths(rates_hz)
        rates_hz = with_a_clock(rates_hz)
        check_rates(rates_hz)
        self.sensor = sensor_channels(rates_hz)
        self.has_sensor = self.sensor != (Channel.ECG,)
        self.measures_depth = self.sensor[0] not in TIMING_ONLY
        self._vitals = {channel: VitalCleaner(canceller) for channel in VITALS if channel in rates_hz}
        self._rates_hz = {c: hz for c, hz in rates_hz.items() if c in (Channel.ECG, *self.sensor, *self._vitals)}
        self._resamplers = {
            channel: Resampler(hz) if channel is Channel.ECG else Resampler(hz, SHORT_KERNEL)
            for channel, hz in self._rates_hz.items()
        }
        self._tracker = tracker or CompressionTracker(self.sensor, is_polled)
        self._conditioner = EcgConditioner()
        self._lag = max(r.delay_samples for r in self._resamplers.values()) + self._conditioner.delay_samples
        self._uncleaned = {channel: one.trace for channel, one in waveforms_in(rates_hz).items() if not one.is_cleaned}
        for channel in self._uncleaned:  # added only now, since the ECG need not wait for them
            self._rates_hz[channel] = rates_hz[channel]
            self._resamplers[channel] = Resampler(rates_hz[channel], lobes=1)
        self._impedance = next((c for c in (Channel.IMP, Channel.PADS_IMP) if rates_hz.get(c)), None)
        if self._impedance and self._impedance not in self._rates_hz:  # beside a better sensor, it still shows breaths
            self._rates_hz[self._impedance] = rates_hz[self._impedance]
            self._resamplers[self._impedance] = Resampler(rates_hz[self._impedance], lobes=1)
        self._capnograph = Capnograph()
        self._flow_meter = FlowMeter()
        self._pressure_meter = PressureMeter()
        self._numerics_meter = NumericsMeter()
        self._join = Join(3 + len(Reference._fields) + len(self._vitals))
        # With no sensor, the ECG and the first vital sign are each other's reference.
        self._surrogates = (
            (SurrogateReference(), SurrogateReference()) if self._vitals and not self.has_sensor else None
        )
        self._misfit = MisfitWatch()
        self._default = Cleaner("auto")
        self._cleaner = self._default if canceller == "auto" else Cleaner(canceller)
        self._interpreter = Interpreter(detector, atrial, self._lag, self._default.delay_samples, self.has_sensor)
        input_lag = self._lag - self._conditioner.delay_samples
        self._without_ecg = WithoutEcg(self._lag + SpikeSplitter.delay_samples, input_lag)
        self._gathered: list[tuple[Samples, ...]] = []
        # The ECG samples that have arrived, and that the slow path took. The offset makes steps end on assessments.
        self._reached = input_lag
        self._taken = self._reached
        self._received = dict.fromkeys(self._rates_hz, 0)
        self._sent = dict.fromkeys(Trace, 0)
        self._joined = 0
        self.is_watched = True  # if not, a live run gathers for longer, since nobody waits for its traces
        self.stagger = 0.0  # the share of that wait by which it runs early, so that many pipelines take turns

    @property
    def vitals(self) -> list[Trace]:
        return [VITALS[channel] for channel in self._vitals]

    @property
    def other_traces(self) -> list[Trace]:
        """The traces that only some sources have: the cleaned vital signs, and waveforms such as the capnogram."""
        return [*self.vitals, *(trace for trace in self._uncleaned.values() if trace not in FOR_REVIEW)]

    @property
    def has_co2(self) -> bool:
        return Channel.CO2 in self._uncleaned

    @property
    def has_flow(self) -> bool:
        return Channel.FLOW in self._uncleaned

    @property
    def canceller(self) -> str:
        return self._cleaner.name

    @property
    def detector(self) -> str:
        return self._interpreter.advisor.name

    @property
    def atrial(self) -> str:
        return self._interpreter.reader.extraction.name

    @property
    def latency_s(self) -> float:
        """How far the cleaned trace trails the input on a live screen."""
        return (self._lag + self._cleaner.delay_samples + self._live_step - 1) / RATE_HZ

    @property
    def _live_step(self) -> int:
        """The samples to gather for the slow path: fewer behind a canceller that has used up the allowed delay."""
        room = MOST_DELAY + 1 - self._lag - self._cleaner.delay_samples
        return next(step for step in (LIVE_STEP, LIVE_STEP // 5, 1) if step <= max(1, room))

    @property
    def duration_s(self) -> float:
        """How much input there has been, on the channel that is furthest on."""
        return max(count / self._rates_hz[channel] for channel, count in self._received.items())

    @property
    def cleaned_s(self) -> float:
        """How much input the cancellers have had. Channels that arrive apart make it less than `duration_s`."""
        return (self._joined + self._lag) / RATE_HZ if self._joined else 0.0

    @property
    def mains_hz(self) -> int | None:
        return self._conditioner.mains_hz

    def use_canceller(self, name: str) -> None:
        if self._cleaner is self._default:  # which must go on undisturbed, for the default detector
            self._cleaner = copy.deepcopy(self._default)
        self._cleaner.switch(name)
        for cleaner in self._vitals.values():
            cleaner.switch(name)

    def use_own_canceller(self, name: str, own: Canceller) -> None:
        """Cleans the ECG by a canceller that is in no catalog. Call it before the first block."""
        self._cleaner = Cleaner("none")
        self._cleaner.switch(name, own)

    def use_detector(self, name: str) -> None:
        self._interpreter.advisor.switch(name)

    def use_atrial(self, name: str) -> None:
        self._interpreter.reader.extraction.switch(name)

    def process(self, block: Block, live: bool = False) -> Results:
        """Takes the next samples of each channel, at its own rate. A channel that the block lacks has nothing new.

        `live` saves time on short blocks by running the slow path less often. Its results come later, but are the same.
        """
        block = {channel: np.array(block.get(channel, ()), float) for channel in self._rates_hz}
        for channel, samples in block.items():
            self._received[channel] += len(samples)
        if self._has_only_breaths:
            block[Channel.ECG] = gap(max(0, math.floor(self.duration_s * RATE_HZ) - self._received[Channel.ECG]))
            self._received[Channel.ECG] += len(block[Channel.ECG])
        # Absurd and infinite values become gaps. The test is written so that NaN takes this branch too.
        if not np.abs(np.concatenate([*block.values()])).max(initial=0) < LARGEST:
            block = {
                channel: np.where(np.abs(samples) < LARGEST, samples, np.nan) for channel, samples in block.items()
            }
        if not live:
            return self._run(block)
        return self._run(block, self._live_step if self.is_watched else UNWATCHED_STEP)

    def finish(self) -> Results:
        """Brings every trace up to the last input sample, by following the input with a gap."""
        end_s = self.duration_s
        before = dict(self._sent)
        total = math.ceil(round(end_s * RATE_HZ, 6))
        lengths = {channel: math.ceil((end_s + FLUSH_S) * hz) for channel, hz in self._rates_hz.items()}
        results = self._run({channel: gap(length - self._received[channel]) for channel, length in lengths.items()})
        return Results(
            {trace: samples[: total - before[trace]] for trace, samples in results.traces.items()},
            [compression for compression in results.compressions if compression.reported_at < total],
            [assessment for assessment in results.assessments if assessment.time_s <= end_s],
            beats=[beat for beat in results.beats if beat.at < total],
            paced_at=[at for at in results.paced_at if at < total],
        )

    def _run(self, block: Block, step: int = 1) -> Results:
        """Runs the quick path on a block, and the slow path each time that the ECG passes a multiple of `step`.

        Until then, the slow path's input is gathered.
        """
        resampled = {channel: self._resamplers[channel](samples) for channel, samples in block.items()}
        movement, last_deepest = self._tracker(resampled)
        results = Results({Trace.DEPTH: movement.depth_mm}, movement.compressions, sensor_lost=self._tracker.lost)
        results.sensor_gaps = self._tracker.gaps
        results.sensor_moving = self._tracker.moving
        results.traces |= {trace: resampled[channel] for channel, trace in self._uncleaned.items()}
        self._measure_waveforms(resampled, results)
        raw_mv = resampled[Channel.ECG] if self.has_ecg else gap(len(last_deepest))
        self._gathered.append(
            (raw_mv, movement.position, movement.velocity, last_deepest, *(resampled[c] for c in self._vitals))
        )
        self._reached += len(raw_mv)
        early = 0 if self.is_watched else round(self.stagger * step)
        if step == 1 or ticks(self._taken + early, self._reached + early, step):
            take = self._take_slow_path if self.has_ecg else self._take_path_without_ecg
            take(results, *map(np.concatenate, zip(*self._gathered, strict=True)))
            self._gathered = []
            self._taken = self._reached
        else:
            results.traces |= dict.fromkeys((*SLOW_TRACES, *self.vitals), gap(0))
        results.in_hand = max(0, step - 1 - (self._reached - self._taken))
        for trace, samples in results.traces.items():
            self._sent[trace] += len(samples)
        return results

    def _measure_waveforms(self, resampled: Block, results: Results) -> None:
        """Adds what is measured from the waveforms that this source has."""
        if Channel.CO2 in resampled:
            results.breaths = self._capnograph(resampled[Channel.CO2], [one.time_s for one in results.compressions])
        if self._impedance:
            results.impedance_ohm = resampled[self._impedance]
        if Channel.FLOW in resampled:
            results.inflations = self._flow_meter(resampled[Channel.FLOW])
            changes = np.diff(np.isfinite(resampled[Channel.FLOW]), prepend=False, append=False)
            edges = self._sent[Trace.FLOW] + np.flatnonzero(changes)
            results.flow_sensed = [range(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]
        if Channel.ABP in resampled:
            results.pressures = self._pressure_meter(resampled[Channel.ABP])
        if any(channel in resampled for channel in BEDSIDE):
            results.numerics = self._numerics_meter(resampled)

    def _take_slow_path(self, results: Results, raw_mv: Samples, *others: Samples) -> None:
        """Adds the slow traces, assessments and beats. `others` are the reference's signals, then the vitals."""
        results.traces[Trace.ECG], wide_mv = self._conditioner.both(raw_mv)
        raw_mv, ecg_mv, wide_mv, *beside = self._join(raw_mv, results.traces[Trace.ECG], wide_mv, *others)
        sensed = for_vitals = Reference(*beside[:3])
        misfit = self._misfit(ecg_mv, sensed) if self.has_sensor else np.zeros(len(ecg_mv), bool)
        for_ecg = unless(misfit, sensed)
        vitals = beside[3:]
        self._joined += len(ecg_mv)
        if self._surrogates:
            sensed = for_ecg = self._surrogates[0](vitals[0], for_ecg.last_deepest)
            for_vitals = self._surrogates[1](ecg_mv, for_ecg.last_deepest)
        self._clean_vitals(results, vitals, for_vitals)
        default = Cleaned(self._default(ecg_mv, for_ecg), self._default.delay_samples)
        shown = default
        if self._cleaner is not self._default:
            shown = Cleaned(self._cleaner(ecg_mv, for_ecg), self._cleaner.delay_samples)
        measured = Measured(raw_mv, ecg_mv, wide_mv, sensed, misfit)
        judged = self._interpreter(measured, shown, default)
        results.traces |= {Trace.CLEAN: shown.clean_mv, Trace.DOUBT: judged.doubts}
        results.beats, results.traces[Trace.ATRIAL], results.assessments = judged.read
        results.paced_at = judged.paced_at

    def _take_path_without_ecg(self, results: Results, raw_mv: Samples, *others: Samples) -> None:
        """Stands in for the slow path: the ECG's traces are blank, and only the vitals are cleaned."""
        blank_mv, _, _, *beside = self._join(raw_mv, raw_mv, raw_mv, *others)
        sensed = Reference(*beside[:3])
        self._joined += len(blank_mv)
        self._clean_vitals(results, beside[3:], sensed)
        results.traces |= dict.fromkeys(SLOW_TRACES, blank_mv) | {Trace.DOUBT: np.zeros(len(blank_mv))}
        results.assessments = self._without_ecg(sensed.last_deepest)

    def _clean_vitals(self, results: Results, vitals: list[Samples], reference: Reference) -> None:
        for (channel, cleaner), samples in zip(self._vitals.items(), vitals, strict=True):
            results.traces[VITALS[channel]] = cleaner(samples, reference)
