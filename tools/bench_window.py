"""The real window's start, frame rate, load and memory. It takes about fifteen minutes.

python -m tools.bench_window [start] [load] [memory]
"""

import statistics
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing

import numpy as np
from PyQt6.QtCore import QEvent, QObject

from app.monitor.sources import demo_source, live_source
from app.ui.kit import theme
from devices.simulator.demo import Demo
from devices.source import Paced, Source
from tools.manual import write_table
from tools.plugged import PluggedBoard
from tools.rig import CPRSCOPE, SIZE, Held, Room, held, room, spin, window_on

STARTS = 7
WATCHED_S = 60.0
HOURS = 8


def start_s(place: Room) -> float:
    """From the command until the green trace has been seen to grow, on the X server itself."""
    started_s = time.perf_counter()
    counts = [0]
    with subprocess.Popen([CPRSCOPE]) as program:
        while len(counts) < 3 and program.poll() is None:
            time.sleep(0.02)
            lane = place.screen.pixels()[SIZE[1] // 3 : 2 * SIZE[1] // 3, : SIZE[0] // 4]
            if (count := int(np.count_nonzero(lane == theme.GREEN.rgb() & 0xFFFFFF))) > counts[-1]:
                counts.append(count)
        taken_s = time.perf_counter() - started_s
        program.terminate()
    if len(counts) < 3:
        raise RuntimeError("no trace appeared")
    return taken_s


class Paints(QObject):
    """An event filter that counts how often a widget is painted."""

    count = 0

    def eventFilter(self, _watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() == QEvent.Type.Paint:
            self.count += 1
        return False


def load(source: Source, every_pane: bool) -> list[str]:
    """The frames in which the measured ECG moved, and the share of a core: DSP worker, screen, and all threads."""
    with window_on(source, every_pane) as window:
        spin(3)
        paints = Paints()
        window.face.traces.raw.viewport().installEventFilter(paints)
        threads = [thread for name in ("dsp", "MainThread") for thread in threading.enumerate() if thread.name == name]
        clocks = [time.pthread_getcpuclockid(thread.ident or 0) for thread in threads]
        clocks.append(time.CLOCK_PROCESS_CPUTIME_ID)
        before_s = np.array([time.clock_gettime(clock) for clock in clocks])
        spin(WATCHED_S)
        used_s = [time.clock_gettime(clock) for clock in clocks] - before_s
    return [f"{paints.count / WATCHED_S:.0f}", *(f"{share:.1%}" for share in used_s / WATCHED_S)]


def load_of_boards(place: Room) -> list[str]:
    with ExitStack() as stack:
        now_s = time.perf_counter()
        boards = [
            stack.enter_context(closing(PluggedBoard(place.folder, name, started_s=now_s)))
            for name in ("ad8232", "mpu6050")
        ]
        return load(live_source([board.setup for board in boards], keyboard=False), every_pane=False)


def held_by_hour() -> list[Held]:
    """With every pane open, as fast as the pipeline goes."""
    found: list[Held] = []
    with window_on(Paced("Demo", Demo(), speed=1000), every_pane=True) as window:
        while len(found) < HOURS and window.controller.session.engine.running:
            spin(0.5)
            if window.controller.session.time_s > 3600 * (len(found) + 1):
                found.append(held())
    return found


def start_rows(place: Room) -> list[list[str]]:
    starts_s = [start_s(place) for _ in range(1 + STARTS)][1:]  # the very first shows a choice above the trace
    return [["Median", "Slowest"], [f"{pick(starts_s):.2f} s" for pick in (statistics.median, max)]]


def load_rows(place: Room) -> list[list[str]]:
    return [
        ["Source", "Frames a second", "DSP worker", "Screen", "All threads"],
        ["The demo", *load(demo_source(), every_pane=False)],
        ["The demo, every pane open", *load(demo_source(), every_pane=True)],
        ["Two serial boards", *load_of_boards(place)],
    ]


def memory_rows(_place: Room) -> list[list[str]]:
    hours = held_by_hour()
    return [
        ["Hours", *map(str, range(1, HOURS + 1))],
        ["Data, MB", *(f"{hour.megabytes:.0f}" for hour in hours)],
        ["Peak so far, with the libraries' code, MB", *(f"{hour.peak_megabytes:.0f}" for hour in hours)],
    ]


def main() -> None:
    tables = {"start": start_rows, "load": load_rows, "memory": memory_rows}
    with room() as place:
        for name in sys.argv[1:] or tables:
            write_table("performance.md", name, tables[name](place))


if __name__ == "__main__":
    main()
