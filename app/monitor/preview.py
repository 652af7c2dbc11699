"""One device in the connect dialog: recognised, then previewed."""

from collections import deque
from dataclasses import replace

import numpy as np

from app.monitor.state import Recent
from devices.serial.device import SerialDevice, channels_in
from devices.serial.link import Link
from devices.serial.listener import Listener
from devices.serial.profiles import Profile
from devices.serial.protocols import Frame
from devices.serial.recognise import Recogniser
from devices.serial.setup import Setup, raw_values
from devices.serial.variant import ChannelSpec
from dsp.signals import Channel, Samples, to_samples
from dsp.stream import SampleBuffer

SHOWN = to_samples(4.0)
STEADY_S = 1.0
USUAL_BAUD = 115_200
SHOWN_FIRST = (Channel.ECG, Channel.DEPTH, Channel.ACC_Z)


class RecentFramesListener(Listener):
    """Keeps the last second of frames, for calibration."""

    def __init__(self, link: Link, profile: Profile, fixed_baud: bool) -> None:
        super().__init__(link, profile, fixed_baud)
        self.recent: deque[tuple[float, Frame]] = deque()

    def poll(self, now_s: float) -> list[Frame]:
        frames = super().poll(now_s)
        self.recent.extend((now_s, frame) for frame in frames)
        while self.recent and self.recent[0][0] < now_s - STEADY_S:
            self.recent.popleft()
        return frames

    @property
    def frames(self) -> list[Frame]:
        return [frame for _, frame in self.recent]


class Preview:
    """Shows one device's signal before it is connected. A set-up without a profile has its profile recognised.

    With a `ThreadedLink` as its `link_class`, no call waits for the port.
    """

    def __init__(self, setup: Setup, profiles: list[Profile], link_class: type[Link] = Link) -> None:
        self.setup = setup
        self._shown = SampleBuffer(SHOWN)
        self.profile = next((profile for profile in profiles if profile.name == setup.profile), None)
        self._link = link_class(setup.port, setup.baud or (self.profile.bauds[0] if self.profile else USUAL_BAUD))
        self._recogniser = Recogniser(self._link, profiles)
        self._listener = (
            RecentFramesListener(self._link, self.profile, setup.baud is not None) if self.profile else None
        )
        self._device: SerialDevice | None = None
        self._started_s: float | None = None

    @property
    def channels(self) -> list[Channel]:
        return self._device.channels if self._device else []

    @property
    def shown(self) -> Channel | None:
        return next((channel for channel in (*SHOWN_FIRST, *self.channels) if channel in self.channels), None)

    @property
    def trace(self) -> Recent:
        return Recent(self._shown[self._shown.end - SHOWN :], self._shown.end)

    @property
    def problem(self) -> str | None:
        if self._device and (problem := self._device.problem):
            return problem.on(port="")  # the dialog shows the port above it
        return self._listener.problem if self._listener and self._link.openings else self._link.problem

    @property
    def status(self) -> str:
        if self.problem:
            return self.problem[0].upper() + self.problem[1:]
        if not self._link.openings:
            return "Opening the port…"
        if self.profile and self._device and self._device.rate_hz:
            return f"{self.profile.title}: {self._device.rate_hz:.0f} samples a second"
        return (
            f"{self.profile.title}: waiting for samples…" if self.profile else "Listening, to tell which board this is…"
        )

    def poll(self, now_s: float) -> None:
        self._started_s = now_s if self._started_s is None else self._started_s
        now_s -= self._started_s
        if self._device and self.shown:
            self._shown.append(self._device.poll(now_s)[self.shown])
        elif self._listener:
            self._listener.poll(now_s)
            if any(frame.values for frame in self._listener.frames):
                self.adjust(self.setup)
        elif profile := self._recogniser.poll(now_s):
            self.profile = profile
            self.setup = replace(self.setup, profile=profile.name)
            self._listener = RecentFramesListener(self._link, profile, fixed_baud=False)

    def adjust(self, setup: Setup) -> None:
        """Takes a new scale, zero or sign, and leaves the port open."""
        self.setup = setup
        if self._listener and self._listener.frames:
            self._device = SerialDevice(setup, self._listener, channels_in(self._listener, self._listener.frames))
            self._shown = SampleBuffer(SHOWN)

    def signal(self, channel: Channel) -> ChannelSpec:
        assert self._listener is not None
        frames = self._listener.frames
        variant = self._listener.variant_of(frames[-1]) if frames else self._listener.profile.variants[0]
        return variant.channels[channel]

    def raw(self, channel: Channel) -> Samples:
        """A channel's last second, in the board's own counts."""
        return raw_values(self._listener.frames, [self.signal(channel)])[:, 0] if self._listener else np.empty(0)

    def close(self) -> None:
        (self._listener or self._link).close()
