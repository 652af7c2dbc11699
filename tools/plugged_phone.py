"""A stand-in for a phone on the demo's chest, in a process of its own, with the faults of an emulated board."""

import contextlib
import http.client
import multiprocessing
import time
from collections.abc import MutableSequence, Sequence

import numpy as np

from devices.phones.messages import MOST_READINGS
from devices.simulator.demo import Demo, Scene
from devices.simulator.sensors import SimulatedAccelerometer
from dsp.signals import Samples
from tools.phones import BarePhone, axes_of, readings_of
from tools.plugged import State

TICK_S = 0.03


class PluggedPhone:
    """Sends the demo's acceleration to the server at `link` in real time, as a phone would.

    Unplugged, it stalls, and then catches up or reloads its page. Corrupt, it also sends nonsense.
    """

    def __init__(self, link: str, script: Sequence[Scene], started_s: float, duration_s: float) -> None:
        context = multiprocessing.get_context("spawn")
        self._state = context.RawArray("d", 1)
        self._process = context.Process(
            target=_serve, args=(link, script, started_s, duration_s, self._state), daemon=True
        )
        self._process.start()

    def set(self, state: State, corrupt_share: float = 0.0) -> None:
        self._state[0] = state

    def close(self) -> None:
        self.set(State.CLOSED)
        self._process.join()
        self._process.close()


def _readings(script: Sequence[Scene], duration_s: float, rng: np.random.Generator) -> Samples:
    demo = Demo(script=script)
    demo.take(duration_s)
    return readings_of(axes_of(SimulatedAccelerometer(rng)(demo.true_depth_mm), rng), rng)


def _serve(
    link: str, script: Sequence[Scene], started_s: float, duration_s: float, state: MutableSequence[float]
) -> None:
    rng = np.random.default_rng(0)
    readings = _readings(script, duration_s, rng)
    phone = BarePhone(link)
    first = run = 0
    is_loaded = False
    while state[0] != State.CLOSED:
        time.sleep(TICK_S)
        due = int(np.searchsorted(readings[:, 0], 1000 * (time.perf_counter() - started_s)))
        if state[0] == State.UNPLUGGED:
            is_loaded = is_loaded and rng.random() > TICK_S / 5
            phone.connection.close()
            continue
        with contextlib.suppress(OSError, http.client.HTTPException):  # a page would try again too
            if not is_loaded:
                is_loaded = phone.join() == 200
                first = due
                run += 1
            if state[0] == State.CORRUPT and rng.random() < 0.2:
                phone.status_of(f"readings?key={phone.key}", rng.bytes(200))
            if phone.send(batch := readings[first:due][:MOST_READINGS], str(run)) == 204:
                first += len(batch)
            continue
        phone.connection.close()
