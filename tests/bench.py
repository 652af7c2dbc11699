"""A board on a real pseudo-terminal, read through pyserial, on a clock that the test turns."""

import select

import numpy as np

from devices.serial.device import open_device
from devices.serial.emulator import Board, Terminal
from devices.serial.profiles import load_profile
from devices.serial.setup import Setup
from dsp.signals import Channel

TICK_S = 0.02


class Bench:
    def __init__(self, folder, profile, variant=0, alone=True, board_hz=None, **overrides):
        self.terminal = Terminal(folder / f"port-{profile}")
        self.board, self.now_s, self.blocks, self.problems = (
            Board(load_profile(profile), variant, board_hz),
            0.0,
            [],
            [],
        )
        setup = Setup(str(self.terminal.link), profile, **overrides)
        self.device = open_device(setup, alone, sleep=lambda seconds: self.send(self.board.take(seconds)))

    def send(self, data):
        """Returns once the bytes can be read at the other end."""
        self.terminal.write(data)
        if data:
            select.select([self.terminal._theirs], [], [], 0.05)

    def heard(self, count):
        """What the board has been sent. The kernel passes bytes on in its own time, so this waits for `count`."""
        data = b""
        while len(data) < count and select.select([self.terminal._ours], [], [], 5)[0]:
            data += self.terminal.read()
        return data

    def tick(self, data=b"", seconds=TICK_S):
        if self.terminal:
            self.send(data)
        self.now_s += seconds
        self.blocks.append(self.device.poll(self.now_s))
        if self.device.problem and self.device.problem not in self.problems:
            self.problems.append(self.device.problem)

    def run(self, seconds, spoil=lambda data: data):
        for _ in range(round(seconds / TICK_S)):
            self.tick(spoil(self.board.take(TICK_S)))
        return self

    def unplug(self):
        self._link, self.terminal = self.terminal.link, self.terminal.close()

    def replug(self):
        self.terminal = Terminal(self._link)

    def signal(self, channel=Channel.ECG):
        return np.concatenate([block[channel] for block in self.blocks])

    def gaps_s(self, channel=Channel.ECG, after_s=3):
        """The start and length of each gap."""
        lost = np.isnan(self.signal(channel))
        edges = np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2) / 250
        return [(start, stop - start) for start, stop in edges if start >= after_s]

    def close(self):
        self.device.close()
        if self.terminal:
            self.terminal.close()
