"""One serial device as an input of the monitor."""

import time
from collections.abc import Callable

import numpy as np

from devices.errors import InputError
from devices.problems import Problem, Trouble
from devices.serial.counting import Counter, RateMeter, Run
from devices.serial.link import Link
from devices.serial.listener import BOOT_S, Listener
from devices.serial.profiles import load_profile
from devices.serial.protocols import Frame
from devices.serial.retimer import Retimer
from devices.serial.setup import Converter, Setup
from devices.serial.variant import IF_SLOW, SLOWEST_ECG_HZ, Variant
from dsp.pipeline import RATE_SLACK, SHORT_KERNEL
from dsp.signals import Block, Channel, Samples, gap, to_samples

SLOWEST_OTHER_HZ = 15
WRONG_RATE = 0.15  # the share by which the measured rate may differ from the expected one
ECG_LOBES = 4
DEPTH_LOBES = 1  # distance sensors are slow, and each lobe delays the tone by one of their samples


def listen_to(setup: Setup) -> Listener:
    """Opens the setup's port with its profile.

    Raises InputError if the profile is wrong, or the port cannot be opened.
    """
    profile = load_profile(setup.profile)
    link = Link(setup.port, setup.baud or profile.bauds[0])
    if not link.open():
        raise InputError(setup.port, link.problem)
    return Listener(link, profile, fixed_baud=setup.baud is not None)


def channels_in(listener: Listener, frames: list[Frame]) -> list[Channel]:
    """The profile's channels, less the optional ones that these frames lack."""
    signals = {channel: signal for variant in listener.profile.variants for channel, signal in variant.channels.items()}
    fields = {field for frame in frames for field in frame.values}
    present = [c for c in listener.profile.channels if not signals[c].optional or fields & set(signals[c].fields)]
    return present or listener.profile.channels[:1]


def open_device(setup: Setup, alone: bool = True, sleep: Callable[[float], None] = time.sleep) -> "SerialDevice":
    """Opens a device as an input. Pass `alone=False` if it must stay in step with another.

    Where the profile has optional channels, this first waits a moment to hear which the board sends.
    """
    listener = listen_to(setup)
    frames = []
    if any(signal.optional for variant in listener.profile.variants for signal in variant.channels.values()):
        for tick in range(round(BOOT_S / 0.02)):
            frames += [frame for frame in listener.poll(0.02 * tick) if frame.values]
            if len(frames) >= 5:
                break
            sleep(0.02)
    listener.restart_clock()
    return SerialDevice(setup, listener, channels_in(listener, frames), alone)


def _lobes_for(channels: list[Channel]) -> int:
    if Channel.ECG in channels:
        return ECG_LOBES
    return DEPTH_LOBES if channels == [Channel.DEPTH] else SHORT_KERNEL


class SerialDevice:
    """An `Input` that converts a board's frames to real units, and retimes them to 250 Hz on the shared clock."""

    def __init__(self, setup: Setup, listener: Listener, channels: list[Channel], alone: bool = True) -> None:
        self.setup = setup
        self.channels = channels
        self.name = listener.profile.title
        self._listener = listener
        self._convert = Converter(setup, channels)
        self._retimer = Retimer(len(channels), _lobes_for(channels), alone)
        self._counter = Counter(listener.parser.counter_wraps)
        self._meter = RateMeter()
        self._expected_hz: float | None = None
        self._has_clock = False
        self._alone = alone
        self._variant: Variant | None = None  # the one that sent the last frame
        self._advanced = dict.fromkeys(channels, 0)  # samples by which each channel has been moved earlier

    @property
    def rate_hz(self) -> float | None:
        return self._retimer.rate_hz

    @property
    def problem(self) -> Problem | None:
        problem = self._listener.problem or self._rate_problem()
        return problem.on(self.setup.port) if problem else None

    @property
    def caveat(self) -> str:
        """What the user should know before trusting its advice; empty if there is nothing."""
        if Channel.ECG not in self.channels or self.setup.scale:
            return ""
        variants = [self._variant] if self._variant else self._listener.profile.variants
        verified = any(v.channels[Channel.ECG].verified for v in variants if Channel.ECG in v.channels)
        return "" if verified else "The ECG's scale is unverified for this board"

    def poll(self, now_s: float) -> Block:
        runs = [run for run in self._counter(self._listener.poll(now_s)) if run.frames]
        parts = [*self._place(runs, now_s), self._retimer.wait(now_s)]
        columns = zip(self.channels, np.vstack(parts).T, strict=True)
        return {channel: self._make_up_delay(channel, samples) for channel, samples in columns}

    def close(self) -> None:
        self._listener.close()

    def _make_up_delay(self, channel: Channel, samples: Samples) -> Samples:
        """Beside another device, drops a late channel's first samples, so that the rest fall at their true times."""
        if self._alone or not self._variant or channel not in self._variant.channels:
            return samples
        surplus = min(to_samples(self._variant.channels[channel].delay_s) - self._advanced[channel], len(samples))
        self._advanced[channel] += surplus
        # It is negative if a prompter board has taken this one's place.
        return samples[surplus:] if surplus >= 0 else np.concatenate((gap(-surplus), samples))

    def _place(self, runs: list[Run], now_s: float) -> list[Samples]:
        """Passes these frames to the retimer, with NaN for lost ones, and returns its (samples, channels), if any."""
        if not runs:
            return []
        variant = self._listener.variant_of(runs[-1].frames[-1])
        self._variant = variant
        nominal_hz = self.setup.rate_hz or variant.rate_hz
        counted = runs[-1].frames[-1].counter is not None
        if not (nominal_hz or counted) and any(frame.lead_off for frame in runs[0].frames):
            self._interrupt()  # without a clock, lead-off marks come at a pace of their own
            return []
        if any(run.lost is None for run in runs):
            self._interrupt()
        parts = [self._convert(run.frames, variant) for run in runs]
        gaps = [np.full((run.lost or 0, len(self.channels)), np.nan) for run in runs[1:]]
        rows = np.vstack([parts[0], *(part for pair in zip(gaps, parts[1:], strict=True) for part in pair)])
        lost = runs[0].lost
        self._meter.add(len(rows) + (lost or 0), now_s)
        if not self._follow_rate(nominal_hz):
            return []
        wraps = self._listener.parser.counter_wraps if counted and lost is not None else 0
        return [self._retimer.add(rows, now_s, lost or 0, wraps)]

    def _interrupt(self) -> None:
        self._retimer.interrupt()
        self._meter.interrupt()

    def _follow_rate(self, nominal_hz: float | None) -> bool:
        """Tells the retimer the rate, and returns whether it is known and fast enough.

        A measured rate is taken up anew only if it has really changed.
        """
        self._has_clock = nominal_hz is not None
        if nominal_hz or self._rate_is_off():
            self._expected_hz = nominal_hz or self._meter.rate_hz
        if self._expected_hz is None or self._expected_hz < self._slowest_hz:
            return False
        self._retimer.expect(self._expected_hz)
        return True

    @property
    def _slowest_hz(self) -> float:
        return SLOWEST_ECG_HZ if Channel.ECG in self.channels else RATE_SLACK * SLOWEST_OTHER_HZ

    def _rate_is_off(self) -> bool:
        measured_hz = self._meter.rate_hz
        expected_hz = self._expected_hz
        return measured_hz is not None and (expected_hz is None or abs(measured_hz / expected_hz - 1) > WRONG_RATE)

    def _rate_problem(self) -> Problem | None:
        if self._expected_hz and self._expected_hz < self._slowest_hz:
            cure = self._variant.if_slow if self._variant else IF_SLOW
            return Problem(Trouble.TOO_SLOW, rate_hz=self._expected_hz, cure=cure)
        if self._has_clock and self._rate_is_off():
            return Problem(Trouble.WRONG_RATE, rate_hz=self._meter.rate_hz, expected_hz=self._expected_hz)
        return None
