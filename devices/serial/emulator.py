"""Plays the demo as a board would send it, on a pseudo-terminal."""

import contextlib
import os
from pathlib import Path

import numpy as np

from devices.serial.profiles import Profile
from devices.serial.protocols import PROTOCOLS, Frame
from devices.simulator.demo import Demo
from devices.simulator.sensors import SimulatedAccelerometer
from dsp.conditioning.resample import Interpolator
from dsp.signals import RATE_HZ, Channel, to_samples
from dsp.stream import Delay

PEAK_MV = 2.2
LAG = 3  # samples of the demo by which the frames trail it
REST_COUNTS = 120.0  # how far a distance sensor is from the chest plate


class Board:
    """Turns the demo into the bytes of one variant of a profile."""

    def __init__(
        self, profile: Profile, variant: int = 0, rate_hz: float | None = None, demo: Demo | None = None
    ) -> None:
        self.variant = profile.variants[variant]
        self._number = variant
        self.rate_hz = rate_hz or self.variant.usual_hz
        self._parser = PROTOCOLS[profile.protocol](profile.variants)
        self._demo = demo or Demo()
        self._accelerometer = SimulatedAccelerometer(np.random.default_rng(0))
        self._interpolators = {channel: Interpolator(RATE_HZ, LAG) for channel in self.variant.channels}
        self._delays = {c: Delay(to_samples(s.delay_s), 0.0) for c, s in self.variant.channels.items() if s.delay_s}
        self._frames = 0
        self._made = 0  # samples of the demo
        ecg = self.variant.channels.get(Channel.ECG)
        room_mv = abs(ecg.scale) * min(abs(limit - (ecg.zero or 0)) for limit in ecg.valid) if ecg else PEAK_MV
        self.gain = min(1.0, room_mv / PEAK_MV)  # as one would turn a board down rather than let it saturate

    def skip(self, duration_s: float) -> None:
        """Moves on in the demo without making frames."""
        for step_s in np.diff([*np.arange(0, duration_s, 60.0), duration_s]):
            self._demo.take(step_s)
            self._accelerometer(self._demo.true_depth_mm)

    def take(self, duration_s: float) -> bytes:
        """The bytes that the board sends in the next `duration_s`."""
        block = dict(self._demo.take(duration_s))
        count = len(block[Channel.ECG])
        depth_mm = block[Channel.DEPTH]
        block[Channel.ACC] = self._accelerometer(self._demo.true_depth_mm)
        block[Channel.ACC_Z] = block[Channel.ACC]
        block[Channel.FORCE] = 7 * depth_mm
        block[Channel.IMP] = 0.02 * depth_mm
        block[Channel.ECG] = self.gain * block[Channel.ECG]
        for channel, delay in self._delays.items():
            block[channel] = delay(block.get(channel, np.zeros(count)))
        self._made += count
        # Where the board's new frames fall among the demo's samples.
        places = np.arange(self._frames, self._made * self.rate_hz / RATE_HZ, dtype=float) * RATE_HZ / self.rate_hz
        places = places[places < self._made - LAG]
        columns = {}
        for channel, signal in self.variant.channels.items():
            if channel is Channel.FLOW and signal.optional:  # the demo has no breaths, which a drill would fail
                continue
            values = self._interpolators[channel](block.get(channel, np.zeros(count)), places)
            raw = np.clip(values / signal.scale + (REST_COUNTS if signal.zero is None else signal.zero), *signal.valid)
            if signal.multiples:
                raw = np.trunc(raw / signal.multiples[0]) * signal.multiples[0]
            columns[signal.fields[0]] = raw.round(0 if np.isfinite(signal.valid).all() else 3).tolist()
        first = self._frames
        self._frames += len(places)
        rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
        return b"".join(self._parser.encode(Frame(row, self._number, number)) for number, row in enumerate(rows, first))


class Terminal:
    """A pseudo-terminal under a steady name, so that closing and opening it is like replugging a board."""

    def __init__(self, link: Path) -> None:
        import tty  # not on Windows

        self.link = link
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.path = os.ttyname(self._theirs)
        link.parent.mkdir(parents=True, exist_ok=True)
        if link.is_symlink():
            link.unlink()
        link.symlink_to(self.path)

    def story_began_s(self) -> float:
        """When the oldest running emulator started: two of them must show the same patient at the same moment."""
        began_s = min(link.lstat().st_mtime for link in self.link.parent.iterdir() if link.exists())
        os.utime(self.link, (began_s, began_s), follow_symlinks=False)
        return began_s

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):  # nobody is listening, and a real board would not care either
            os.write(self._ours, data)

    def read(self) -> bytes:
        try:
            return os.read(self._ours, 4096)
        except BlockingIOError:
            return b""

    def close(self) -> None:
        if self.link.is_symlink() and str(self.link.readlink()) == self.path:
            self.link.unlink()
        os.close(self._ours)
        os.close(self._theirs)
