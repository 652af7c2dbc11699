"""Frames and memory in a drill with every trace on, and how soon an order shows on the team's screen.

It takes about four minutes.

python -m tools.bench_drill
"""

import multiprocessing
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial

import numpy as np
from PyQt6.QtCore import QEvent, QObject, QTimer
from PyQt6.QtWidgets import QLabel

from app.drills.drill_file import Drill, DrillPhase, load_drill
from app.monitor.sources import drill_source
from app.ui.drills.team_window import TeamWindow
from app.ui.main_window import MainWindow
from devices.care import Probe
from devices.events import Action
from devices.simulator.demo import GOOD, Scene
from devices.simulator.heart import ASYSTOLE
from tools.bench_window import Paints
from tools.manual import write_table
from tools.plugged import PluggedBoard
from tools.rig import SIZE, held, room, spin, window_on

WATCHED_S = 30.0
ORDERS = 50
WITH_A_PULSE = DrillPhase(600, "complete-block", cpr=False)
IN_ARREST = DrillPhase(600, "pea")


def drill_of(*phases: DrillPhase) -> Drill:
    return replace(load_drill("free-form"), free_form=False, attached=tuple(Probe), phases=phases)


def teams_screen(window: MainWindow) -> TeamWindow:
    window.second_screen.set_open(True)
    team = window.second_screen.window
    assert team
    team.setGeometry(SIZE[0], 0, *SIZE)
    return team


def load(in_arrest: bool, has_teams_screen: bool) -> list[str]:
    """The frames in which each window's ECG moved, the share of a core, and the memory."""
    drill = drill_of(IN_ARREST if in_arrest else WITH_A_PULSE)
    with room(screens=2) as place, ExitStack() as stack:
        hands = [Scene(600, ASYSTOLE, GOOD if in_arrest else None)]
        board = stack.enter_context(closing(PluggedBoard(place.folder, "mpu6050", hands)))
        window = stack.enter_context(window_on(drill_source(drill, [board.setup])))
        lanes = [window.face.traces.raw if in_arrest else window.face.traces.plain]
        lanes += [teams_screen(window).traces.plain] if has_teams_screen else []
        if not in_arrest:
            window.controller.drills.do(Action.PACE, "70 100")
            window.controller.drills.do(Action.SYNC)
        spin(10)  # until a whole sweep is drawn
        counters = [Paints() for _ in lanes]
        for lane, counter in zip(lanes, counters, strict=True):
            lane.viewport().installEventFilter(counter)
        before_s = time.process_time()
        spin(WATCHED_S)
        share = (time.process_time() - before_s) / WATCHED_S
        assert len(window.face.traces.vitals) == 3
        assert not window.has_failed
        memory = held()
        frames = " and ".join(f"{counter.count / WATCHED_S:.0f}" for counter in counters)
    return [frames, f"{share:.0%}", f"{memory.megabytes:.0f}", f"{memory.peak_megabytes:.0f}"]


class Shown(QObject):
    """An event filter that notes when a label's every text was first on the screen."""

    def __init__(self, label: QLabel) -> None:
        super().__init__()
        self.at_s: dict[str, float] = {}
        self._label = label
        label.installEventFilter(self)

    def eventFilter(self, _watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, partial(self._note, self._label.text()))  # once the frame has gone to the server
        return False

    def _note(self, text: str) -> None:
        self.at_s.setdefault(text, time.perf_counter())


def order() -> list[str]:
    drill = drill_of(*(replace(WITH_A_PULSE, say=f"Phase {number}") for number in range(ORDERS + 1)))
    with room(screens=2), window_on(drill_source(drill, [])) as window:
        shown = Shown(teams_screen(window).bar.instruction)
        spin(10)
        ordered_s = {}
        for phase, wait_s in zip(drill.phases[1:], np.random.default_rng(0).uniform(0.6, 0.9, ORDERS), strict=True):
            ordered_s[phase.say] = time.perf_counter()
            window.controller.console.go_to()
            spin(wait_s)
        delays_s = [shown.at_s[words] - at_s for words, at_s in ordered_s.items()]
    return [str(ORDERS), *(f"{1000 * pick(delays_s):.0f} ms" for pick in (statistics.median, max))]


def alone(measure: Callable[[], list[str]]) -> list[str]:
    """In a process of its own, whose peak of memory is then this measurement's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure).result()


def main() -> None:
    rows = [["Patient", "Team's screen", "Frames a second", "All threads", "Data, MB", "Peak, MB"]]
    for in_arrest, patient in ((False, "With a pulse"), (True, "In arrest")):
        for has_screen, screen in ((False, "No"), (True, "Yes")):
            rows.append([patient, screen, *alone(partial(load, in_arrest, has_screen))])
    write_table("performance.md", "drill", rows)
    write_table("performance.md", "order", [["Orders", "Median", "Slowest"], alone(order)])


if __name__ == "__main__":
    main()
