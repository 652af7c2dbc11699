"""Runs the real window through random faults, then switches what it does over and over. It fails on any harm.

python -m tools.soak [--minutes 30] [--switches 1000] [--seed 0] [--no-manual]
"""

import argparse
import ctypes
import gc
import random
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import cycle

from PyQt6.QtCore import QTimer

from app.drills.drill_file import all_drills
from app.monitor.sources import demo_source, live_source, replay_source
from app.monitor.state import Status
from app.review.case import Case
from app.ui.main_window import MainWindow
from devices.events import Choice
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.simulator.demo import GOOD, TIRED, Demo, Scene
from devices.simulator.heart import ASYSTOLE, SINUS
from dsp.cancellers import CANCELLERS
from dsp.rhythm.terms import Advice
from dsp.signals import RATE_HZ, Channel
from tools.bench_phones import HERE
from tools.manual import write_table
from tools.plugged import PluggedBoard, State
from tools.plugged_phone import PluggedPhone
from tools.rig import Held, Room, held, room, spin, window_on

NEVER_SHOCKABLE = (Scene(12, SINUS), Scene(25, ASYSTOLE, GOOD), Scene(5, ASYSTOLE), Scene(20, SINUS, TIRED))
FAULTS = (State.UNPLUGGED, State.CORRUPT, State.LEAD_OFF, State.WELL)
FROZEN_S = 1.0
RECOVERS_WITHIN_S = 30.0
SPARE_S = 150.0  # for the last round of faults, and the recovery
WARM_UP = 60
MOST_GROWTH_MB = 15.0


class Watch:
    """Checks the window twenty times a second, and notes its failures and its longest freeze."""

    def __init__(self, window: MainWindow) -> None:
        self.harms: set[str] = set()
        self.longest_s = 0.0
        self._window = window
        self._looked_s = time.perf_counter()
        sys.excepthook = lambda _kind, error, _trace: self.harms.add(f"uncaught: {error!r}")
        self._timer = QTimer(window)
        self._timer.timeout.connect(self._look)
        self._timer.start(50)

    @property
    def is_well(self) -> bool:
        snapshot = self._window.controller.session.state.snapshot()
        troubled = self._window.controller.session.source.problem
        advising = snapshot.status is Status.RUNNING and snapshot.assessment.verdict.advice is Advice.NO_SHOCK
        return advising and not troubled and not self._window.controller.speaker.report.problem

    def _look(self) -> None:
        self.longest_s = max(self.longest_s, time.perf_counter() - self._looked_s)
        self._looked_s = time.perf_counter()
        if failure := self._window.controller.session.state.snapshot().failure:
            self.harms.add(f"stopped: {failure}")


@contextmanager
def fault(state: State, boards: list[PluggedBoard | PluggedPhone], place: Room, rng: random.Random) -> Iterator[None]:
    """A context in which a board has this fault. With `State.WELL`, it is the sound that is lost."""
    board = boards[0] if state is State.LEAD_OFF else rng.choice(boards)
    board.set(state, corrupt_share=rng.choice((0.003, 0.03, 0.3, 1.0)))
    if state is State.WELL:
        place.sound.stop()
    yield
    board.set(State.WELL)
    if state is State.WELL:
        place.sound.start()


def plug_in(stack: ExitStack, place: Room, window: MainWindow, phone_for_s: float) -> list[PluggedBoard | PluggedPhone]:
    """Puts the window on an ECG board and an accelerometer, which is a phone unless `phone_for_s` is zero."""
    started_s = time.perf_counter()
    names = ["ad8232"] if phone_for_s else ["ad8232", "mpu6050"]
    boards = [stack.enter_context(closing(PluggedBoard(place.folder, n, NEVER_SHOCKABLE, started_s))) for n in names]
    setups = [board.setup for board in boards]
    if not phone_for_s:
        window.controller.play(live_source(setups, False))
        return [*boards]
    window.controller.phones.address = HERE
    server = window.controller.phones.open(as_sensor=True)
    window.controller.play(live_source(setups, False, server.roster.phones[0].motion))
    return [*boards, stack.enter_context(closing(PluggedPhone(server.link, NEVER_SHOCKABLE, started_s, phone_for_s)))]


def endure(place: Room, minutes: float, rng: random.Random, with_phone: bool = False) -> tuple[list[str], set[str]]:
    """Runs the window through random faults, and returns the table's figures and any harms.

    The patient is never shockable, so any shock advice came from bad signal.
    """
    with ExitStack() as stack:
        started_s = time.perf_counter()
        faults = 0
        window = stack.enter_context(window_on(demo_source(), every_pane=True))
        boards = plug_in(stack, place, window, 60 * minutes + SPARE_S if with_phone else 0)
        frozen_s = FROZEN_S if minutes > 1 else 10 * FROZEN_S  # the short form may share its computer with tests
        watch = Watch(window)
        longest_s = min(10.0, 6 * minutes)
        while not faults or time.perf_counter() - started_s < 60 * minutes:
            for state in rng.sample(FAULTS, len(FAULTS)):
                spin(rng.uniform(0, longest_s))
                with fault(state, boards, place, rng):
                    spin(rng.uniform(0.1, longest_s))
                faults += 1
        calm_s = time.perf_counter()
        spin(1)
        while not watch.is_well and time.perf_counter() - calm_s < RECOVERS_WITHIN_S:
            spin(0.2)
        harms = set(watch.harms)
        if not watch.is_well:
            harms.add("it did not recover")
        path = window.controller.session.path
        shown_s = window.controller.session.time_s
    assert path is not None
    case = Case(path)
    shock_s = sum(one.stop_s - one.start_s for one in case.stretches if one.advice is Advice.SHOCK)
    if shock_s:
        harms.add(f"shock advice for {shock_s:.1f} s")
    if watch.longest_s > frozen_s:
        harms.add(f"frozen for {watch.longest_s:.1f} s")
    if len(case.recording.read(0, case.duration_s)[Channel.ECG]) < (shown_s - 1) * RATE_HZ:
        harms.add("the recording is cut short")
    figures = [
        f"{case.duration_s / 60:.1f}",
        str(faults),
        f"{1000 * watch.longest_s:.0f} ms",
        f"{shock_s:.0f} s",
    ]
    return figures, harms


def switch(place: Room, count: int) -> tuple[Held, Held, set[str]]:
    """Changes the source or the drill, and the canceller, `count` times.

    Returns what is held before and after, counted on the demo, and any harms.
    """
    path = place.folder / "case.edf"
    WRITERS["edf"](path, Export(RATE_HZ, [ExportedSignal("ECG", "mV", Demo().take(60)[Channel.ECG])], []))
    drills = cycle(drill.name for drill in all_drills()[0])
    cancellers = cycle(CANCELLERS.names)
    with (
        closing(PluggedBoard(place.folder, "cprscope")) as board,
        window_on(demo_source()) as window,
    ):
        watch = Watch(window)
        counted = []
        changes = cycle(
            (
                lambda: window.controller.play(replay_source(path, start_s=10)),
                lambda: window.controller.drills.start(next(drills), "good"),
                lambda: window.controller.play(live_source([board.setup], keyboard=True)),
                lambda: window.controller.drills.start(next(drills)),
                window.controller.run_demo,
            )
        )
        for turns in (min(WARM_UP, count), count):
            for _ in range(turns):
                next(changes)()
                window.controller.choose(Choice.FILTER, next(cancellers))
                spin(0.04)
            window.controller.run_demo()
            spin(1.5)
            gc.collect()
            ctypes.CDLL(None).malloc_trim(0)  # memory that the allocator keeps for reuse is no leak
            counted.append(held())
    before, after = counted
    leaked = (
        after.threads > before.threads
        or after.files > before.files
        or after.megabytes > before.megabytes + MOST_GROWTH_MB
    )
    return before, after, watch.harms | ({f"a leak: from {before} to {after}"} if leaked else set())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("minutes", 30.0), ("switches", 1000), ("seed", 0)):
        parser.add_argument(f"--{name}", type=type(default), default=default)
    parser.add_argument("--no-manual", action="store_true", help="leave the manual's tables as they are")
    options = parser.parse_args()
    with room() as place:
        before, after, leaks = switch(place, options.switches)
        rng = random.Random(options.seed)
        runs = {name: endure(place, options.minutes / 2, rng, name == "A phone") for name in ("A board", "A phone")}
    rows = [[name, *figures] for name, (figures, _) in runs.items()]
    harms = {f"{name}: {harm}" for name, (_, found) in runs.items() for harm in found}
    holdings = [
        [when, str(h.threads), str(h.files), f"{h.megabytes:.0f}"] for when, h in (("Before", before), ("After", after))
    ]
    if options.no_manual:
        print(rows, holdings)
    else:
        write_table(
            "performance.md",
            "soak",
            [["Sensor", "Minutes", "Faults", "Longest wait for the screen", "Shock advice"], *rows],
        )
        write_table(
            "performance.md",
            "leaks",
            [[f"{options.switches:,} switches", "Threads", "Open files", "Data, MB"], *holdings],
        )
    sys.exit("; ".join(sorted(harms | leaks)) or 0)


if __name__ == "__main__":
    main()
