"""Several inputs on one clock, as one source."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from devices.keypad import Keypad
from devices.phones.sensor import PhoneInput
from devices.serial.device import SerialDevice
from devices.serial.setup import Setup
from devices.slow_sensor import if_slow_hz
from dsp.signals import RATE_HZ, Block, Channel, Rates

POLL_S = 0.02  # waking costs more than the bytes do, so twice as often would double the load
QUICK_POLL_S = 0.01  # worth that load where a feedback tone waits for a board


class Input(Protocol):
    """A device that `Live` polls. `problem` says what is wrong with it right now, if anything."""

    name: str
    channels: list[Channel]

    @property
    def problem(self) -> str | None: ...

    def poll(self, now_s: float) -> Block:
        """The device's next samples at 250 Hz. Sample n belongs to n / 250 on the clock that gives `now_s`."""

    def close(self) -> None: ...


class Sensors(NamedTuple):
    """The inputs of a source, by what the user can do with them."""

    keypad: Keypad | None = None
    phone: PhoneInput | None = None
    boards: Sequence[SerialDevice] = ()

    @property
    def setups(self) -> list[Setup]:
        """The setup of each board, with which it can be connected again."""
        return [board.setup for board in self.boards]

    @property
    def slow_sensor_hz(self) -> float | None:
        """The readings a second of the board that measures depth, if it is slow."""
        return next(filter(None, (if_slow_hz(board.channels, board.rate_hz) for board in self.boards)), None)

    @property
    def lag_s(self) -> float:
        """How far the samples trail the present."""
        return self.phone.lag_s if self.phone else 0.0


def sensors_among(inputs: Sequence[Input]) -> Sensors:
    return Sensors(
        keypad=next((one for one in inputs if isinstance(one, Keypad)), None),
        phone=next((one for one in inputs if isinstance(one, PhoneInput)), None),
        boards=[one for one in inputs if isinstance(one, SerialDevice)],
    )


class Live:
    """A `Source` that polls its inputs. Where two of them have the same channel, the first one's is used."""

    start_s = 0.0
    speed = 1.0
    poll_s = POLL_S

    def __init__(
        self,
        inputs: Sequence[Input],
        clock: Callable[[], float] = time.perf_counter,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self.inputs = inputs
        self.sensors = sensors_among(inputs)
        self._clock = clock
        self._sleep = sleep
        self.name = "Live: " + " + ".join(one.name for one in inputs)
        self.rates_hz: Rates = {channel: RATE_HZ for one in inputs for channel in one.channels}
        self._started_s: float | None = None

    @property
    def problem(self) -> str | None:
        return next(filter(None, (one.problem for one in self.inputs)), None)

    def read(self) -> Block:
        if self._started_s is None:
            self._started_s = self._clock()
        self._sleep(self.poll_s)
        blocks = [one.poll(self._clock() - self._started_s) for one in self.inputs]
        return {channel: samples for block in reversed(blocks) for channel, samples in block.items()}

    def close(self) -> None:
        for one in self.inputs:
            one.close()
