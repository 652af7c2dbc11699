"""Reads frames from a board, and sends its start command or tries its other baud rates while none come."""

from devices.problems import Problem, Trouble
from devices.serial.link import Link
from devices.serial.profiles import Profile
from devices.serial.protocols import PROTOCOLS, Frame
from devices.serial.variant import Variant

NUDGE_S = 1.0  # without a frame, after which the board is told to start again
BOOT_S = 3.0  # opening its port reboots an Arduino
SILENT_S = 1.0


class Listener:
    """Parses a link's bytes by a profile. `problem` says why no readings come, if none do."""

    def __init__(self, link: Link, profile: Profile, fixed_baud: bool) -> None:
        self.link = link
        self.profile = profile
        self.parser = PROTOCOLS[profile.protocol](profile.variants)
        self.problem: Problem | None = None
        self._bauds = [link.baud] if fixed_baud else profile.bauds
        self._openings = 0
        self.restart_clock()

    def variant_of(self, frame: Frame) -> Variant:
        """The variant that sent this frame. Where the bytes do not tell variants apart, the baud rate does."""
        told = self.profile.variants[frame.variant]
        if told.baud == self.link.baud:
            return told
        alike = (
            v for v in self.profile.variants if (v.packet, v.line, v.baud) == (told.packet, told.line, self.link.baud)
        )
        return next(alike, told)

    def poll(self, now_s: float) -> list[Frame]:
        """The frames that have arrived since the last call."""
        data = self.link.read(now_s)
        if self.link.openings != self._openings:
            self._openings = self.link.openings
            self._grace_until_s = now_s + BOOT_S
            self.parser = PROTOCOLS[self.profile.protocol](self.profile.variants)
        frames = self.parser.feed(data)
        if data:
            self._heard_s = now_s
        if any(frame.values or frame.lead_off for frame in frames):
            self._understood_s = now_s
            self._grace_until_s = now_s + SILENT_S
        if any(frame.lead_off for frame in frames):
            self._lead_off_s = now_s
        if min(now_s - self._understood_s, now_s - self._retried_s) > NUDGE_S:
            self._retry(now_s)
        self.problem = self.link.problem or self._diagnose(now_s)
        return frames

    def restart_clock(self) -> None:
        """Forgets all past times, so that the next poll can be at time zero."""
        self._heard_s = -1e9  # when any bytes last came
        self._understood_s = -1e9  # when they last made a frame
        self._retried_s = -1e9
        self._lead_off_s = -1e9
        self._grace_until_s = BOOT_S

    def close(self) -> None:
        self.link.send(self.profile.variants[0].stop)
        self.link.close()

    def _retry(self, now_s: float) -> None:
        """Sends the start command; at the next baud rate, if bytes come that make no frames."""
        if now_s - self._heard_s < NUDGE_S and self._retried_s >= 0 and self.link.baud in self._bauds:
            self.link.use_baud(self._bauds[(self._bauds.index(self.link.baud) + 1) % len(self._bauds)])
        self.link.send(self.profile.variants[0].start)
        self._retried_s = now_s

    def _diagnose(self, now_s: float) -> Problem | None:
        if now_s - self._lead_off_s < SILENT_S / 2:
            return Problem(Trouble.LEAD_OFF)
        if now_s <= self._grace_until_s:
            return None
        if now_s - self._heard_s > SILENT_S:
            return Problem(Trouble.SILENT)
        return Problem(Trouble.NOT_UNDERSTOOD, profile=self.profile.title)
