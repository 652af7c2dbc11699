"""An emulated board in a process of its own, so that making its signal takes no time from the monitor's threads."""

import multiprocessing
import random
import time
from collections.abc import MutableSequence, Sequence
from enum import IntEnum
from pathlib import Path

from devices.serial.emulator import LAG, Board, Terminal
from devices.serial.profiles import load_profile
from devices.serial.setup import Setup
from devices.simulator.demo import SCRIPT, Demo, Scene
from dsp.signals import RATE_HZ

TICK_S = 0.004


class State(IntEnum):
    """How the emulated board is behaving: well, with one of its faults, or shut down."""

    WELL = 0
    UNPLUGGED = 1
    CORRUPT = 2
    LEAD_OFF = 3
    CLOSED = 4


class PluggedBoard:
    """Sends a demo in real time. Its first sample belongs to `started_s` on `time.perf_counter`."""

    def __init__(self, folder: Path, profile: str, script: Sequence[Scene] = SCRIPT, started_s: float = 0.0) -> None:
        self.setup = Setup(str(folder / profile), profile)
        self.started_s = started_s or time.perf_counter()
        context = multiprocessing.get_context("spawn")
        self._orders = context.RawArray("d", 2)
        self._process = context.Process(
            target=_serve, args=(self.setup, script, self.started_s, self._orders), daemon=True
        )
        self._process.start()
        while not Path(self.setup.port).exists() and self._process.is_alive():
            time.sleep(0.02)

    def set(self, state: State, corrupt_share: float = 0.0) -> None:
        self._orders[:] = [state, corrupt_share]

    def close(self) -> None:
        self.set(State.CLOSED)
        self._process.join()
        self._process.close()


def _serve(setup: Setup, script: Sequence[Scene], started_s: float, orders: MutableSequence[float]) -> None:
    board = Board(load_profile(setup.profile), demo=Demo(script=script))
    rng = random.Random(0)
    served_s = time.perf_counter()
    terminal = None
    board.skip(served_s - started_s + LAG / RATE_HZ)
    while (state := orders[0]) != State.CLOSED:
        time.sleep(TICK_S)
        elapsed_s = (now_s := time.perf_counter()) - served_s
        served_s = now_s
        data = board.take(elapsed_s)
        if state == State.CORRUPT:
            data = bytes(rng.randrange(256) if rng.random() < orders[1] else byte for byte in data)
        if state != State.UNPLUGGED:
            terminal = terminal or Terminal(Path(setup.port))
            terminal.write(b"!\r\n" * data.count(b"\n") if state == State.LEAD_OFF else data)
        elif terminal:
            terminal.close()
            terminal = None
    if terminal:
        terminal.close()
