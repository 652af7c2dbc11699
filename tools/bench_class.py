"""Measures a full class in the real window, with stalls and reloads: python -m tools.bench_class [MINUTES].

The phones are bare clients in another process, since so many browsers would need the processor for themselves. The
class is held to one core, and the phones and the screen's server to the others.
"""

import multiprocessing
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import count
from threading import Thread
from typing import Any

import numpy as np
from PyQt6 import sip

from app.control.classroom import PLACES, Classroom, Round
from app.drills.drill_file import load_drill
from app.settings import Settings
from app.ui.classroom.window import ClassWindow
from devices.phones.messages import MOST_READINGS
from devices.phones.routes import SEND_EVERY_MS
from tools.bench_phones import HERE, PAGE, made_up
from tools.manual import write_table
from tools.phones import BarePhone, axes_of, readings_of
from tools.rig import SIZE, held, room, spin

TROUBLE_EVERY_S = 90.0  # on average, for each phone
STALLS_S = (1.0, 8.0)
RELOAD_S = 3.0
SPARE_S = 30.0
CALM_S = 15.0
OWN_CORE = {0}
OTHER_CORES = set(range(1, os.cpu_count() or 2))


def be_a_phone(link: str, duration_s: float, results_s: dict[int, float], number: int) -> tuple[int, int, int]:
    """Plays one trainee's phone, and returns its counts of readings sent, stalls and reloads.

    It notes in `results_s` when its result came. It has no trouble near the round's end, which would wait for it.
    """
    rng = np.random.default_rng(number)
    minute = readings_of(axes_of(made_up([40 + number], 57)[0], rng), rng, rng.choice([50, 60, 100]))
    readings = np.concatenate([minute + np.eye(7)[0] * 60_000 * n for n in range(int(duration_s // 60) + 2)])
    phone = BarePhone(link)
    began_s = time.perf_counter()
    first = sent = stalls = 0
    for run in count():
        assert phone.join(f"Trainee {number + 1}") == 200
        Thread(target=_watch, args=(link, phone.key, partial(results_s.setdefault, number)), daemon=True).start()
        while time.perf_counter() - began_s < duration_s:
            time.sleep(SEND_EVERY_MS[True] / 1000)
            trouble = rng.random() * TROUBLE_EVERY_S / (SEND_EVERY_MS[True] / 1000)
            trouble += abs(duration_s - SPARE_S - (time.perf_counter() - began_s)) < CALM_S
            if trouble < 0.5:
                stalls += 1
                time.sleep(rng.uniform(*STALLS_S))
            due = min(
                first + MOST_READINGS, int(np.searchsorted(readings[:, 0], 1000 * (time.perf_counter() - began_s)))
            )
            assert phone.send(readings[first:due], str(run), idle=0.5 <= trouble < 1) == 204
            sent += due - first
            first = due
            if 0.5 <= trouble < 1:
                break
        else:
            return sent, stalls, run
        time.sleep(RELOAD_S)
        first = int(np.searchsorted(readings[:, 0], 1000 * (time.perf_counter() - began_s)))
    raise AssertionError("counting never ends")


def _watch(link: str, key: str, note_result: Callable[[float], object]) -> None:
    watcher = BarePhone(link)
    watcher.key = key
    for view in watcher.views():
        if "result" in view:
            note_result(time.perf_counter())


def be_a_class(link: str, duration_s: float, results: Any) -> None:
    os.sched_setaffinity(0, OTHER_CORES)
    results_s: dict[int, float] = {}
    with ThreadPoolExecutor(PLACES) as pool:
        counts = list(pool.map(partial(be_a_phone, link, duration_s, results_s), range(PLACES)))
    results.put((*np.sum(counts, axis=0).tolist(), max(results_s[number] for number in range(PLACES))))


def main(minutes: float) -> None:
    drill = load_drill("compressions")
    drill = replace(drill, phases=(replace(drill.phases[-1], seconds=60 * minutes),))
    context = multiprocessing.get_context("spawn")
    results = context.Queue()
    os.sched_setaffinity(0, OTHER_CORES)
    with room():
        os.sched_setaffinity(0, OWN_CORE)
        classroom = Classroom(drill, Settings(), HERE)
        classroom.starts_at = PLACES
        window = ClassWindow(classroom)
        frames_s: list[float] = []
        window.timer.timeout.connect(lambda: frames_s.append(time.perf_counter()))
        window.resize(*SIZE)
        window.show()
        context.Process(target=be_a_class, args=(classroom.server.link, 60 * minutes + SPARE_S, results)).start()
        while classroom.round is Round.GATHERING:
            spin(0.1)
        frames_s.clear()
        ends_s = time.perf_counter() + 60 * minutes
        began_cpu_s = time.process_time()
        spin(60 * minutes)
        load = (time.process_time() - began_cpu_s) / (60 * minutes)
        each_second = np.bincount((np.array(frames_s) - frames_s[0]).astype(int))[:-1]
        while classroom.round is not Round.SCORED or results.empty():
            spin(0.5)
        sent, stalls, reloads, last_result_s = results.get()
        motions = [phone.motion for phone in classroom.server.roster.phones]
        row = {
            "Minutes": f"{minutes:g}",
            "Stalls, reloads": f"{stalls}, {reloads}",
            "Frames a second: mean, worst second": f"{each_second.mean():.0f}, {each_second.min()}",
            "Share of a core": f"{load:.0%}",
            "Readings sent": f"{sent:,}",
            "Lost": str(sent - sum(motion.taken - motion.too_late for motion in motions)),
            "Last result after": f"{last_result_s - ends_s:.1f} s",
            "Peak memory": f"{held().peak_megabytes:.0f} MB",
        }
        window.close()
        sip.delete(window)
    write_table(PAGE, "class", [list(row), list(row.values())])


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 5.0)
