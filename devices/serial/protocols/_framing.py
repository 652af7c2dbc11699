"""Finds binary frames, or lines of text, in a stream of bytes."""

import re

from devices.serial.protocols import Frame, Protocol

LONGEST_LINE = 500
NUMBER = r"[-+]?(?:\d{1,12}(?:\.\d{0,15})?|\.\d{1,15})(?:[eE][-+]?\d{1,2})?"


class Packets(Protocol):
    """Parses binary frames that begin with `sync`. After a bad one the search goes on from its second byte."""

    sync = b""
    header = 0  # bytes needed to tell the size
    _held = b""

    def size(self, header: bytes) -> int:
        """How many bytes `decode` needs; 0 if no frame starts like this."""
        raise NotImplementedError

    def decode(self, packet: bytes) -> list[Frame] | None:
        """The frames in one packet, or None if it is not valid."""
        raise NotImplementedError

    def step(self, size: int) -> int:
        """How many bytes a valid packet uses up, of the `size` that were needed to decode it."""
        return size

    def feed(self, data: bytes) -> list[Frame]:
        held = self._held + data
        frames = list[Frame]()
        at = 0
        while (found := held.find(self.sync, at)) >= 0:
            has_header = found + self.header <= len(held)
            size = self.size(held[found : found + self.header]) if has_header else self.header
            if found + size > len(held):
                self._held = held[found:]
                return frames
            decoded = self.decode(held[found : found + size]) if size else None
            frames += decoded or ()
            at = found + (1 if decoded is None else self.step(size))
        self._held = held[max(at, len(held) - len(self.sync) + 1) :]  # what could be the start of a sync
        return frames


class TextLines(Protocol):
    """Parses a frame from each line. The first line is dropped, for it may be partial; so is one that never ends."""

    _held = b""
    _skipping = True

    def parse(self, line: str) -> Frame | None:
        """The line's frame, or None if it does not stand for a sample."""
        raise NotImplementedError

    def feed(self, data: bytes) -> list[Frame]:
        *lines, self._held = re.split(rb"[\r\n]", self._held + data)
        if lines and self._skipping:
            lines = lines[1:]
            self._skipping = False
        if len(self._held) > LONGEST_LINE:
            self._held = b""
            self._skipping = True
        texts = (line.decode("latin-1").strip() for line in lines if len(line) <= LONGEST_LINE)
        return [frame for text in texts if text and (frame := self.parse(text))]
