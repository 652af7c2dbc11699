"""Times the opening of a large centre's records, and writes the figures into docs/developers/performance.md."""

import json
import os
import shutil
import sqlite3
import statistics
import sys
import time
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from PyQt6.QtWidgets import QApplication

from app.drills.drill_file import load_drill
from app.monitor.drill_source import DrillSource, Play
from app.monitor.session_file import facts_of
from app.records import courses
from app.records.database import open_records
from app.records.learners import all_learners
from app.review.history import conclude
from app.settings import Settings
from app.ui.records.window import RecordsDialog, caught_up
from devices.home import home
from devices.progress import ignore_progress
from devices.sessions.recorder import Recorder
from dsp.signals import RATE_HZ, Channel
from tools.manual import write_table

LEARNERS = 1000
DRILLS = 20_000
STATIONS = ("Compressions", "30:2", "Infant")
OPENINGS = 5


def one_session(path: Path) -> None:
    """Records ten seconds of a drill, with its result. The records never read a session's samples."""
    source = DrillSource(load_drill("compressions"), "good", play=Play(speed=100))
    recorder = Recorder(path, {Channel.DEPTH: RATE_HZ}, facts_of(source) | {"stand_in": None})
    while source.scenario.time_s < 10 and (block := source.read()) is not None:
        recorder.add(block)
    recorder.close()
    conclude(path)


def fill_library(model: Path) -> None:
    (home() / "sessions").mkdir(parents=True)
    for number in range(DRILLS):
        path = Path(shutil.copy(model, home() / "sessions" / f"{number}.cprs"))
        facts = {
            "trainee": f"Learner {number % LEARNERS}",
            "drill": STATIONS[number // LEARNERS % len(STATIONS)],
            "started": (datetime(2025, 1, 1, tzinfo=UTC) + timedelta(minutes=40 * number)).isoformat(),
        }
        with closing(sqlite3.connect(path)) as file, file:
            file.execute("PRAGMA synchronous = OFF")
            file.executemany(
                "INSERT OR REPLACE INTO facts VALUES (?, ?)", [(k, json.dumps(v)) for k, v in facts.items()]
            )


def opening_s(application: QApplication) -> float:
    began_s = time.perf_counter()
    dialog = RecordsDialog(None, Settings(), lambda _: None)
    dialog.present(caught_up(ignore_progress))
    dialog.show()
    application.processEvents()
    taken_s = time.perf_counter() - began_s
    if len(dialog.courses.grid.things) not in (0, LEARNERS) or len(dialog.learners.table.things) != LEARNERS:
        sys.exit("Some learners are missing.")
    dialog.close()
    return taken_s


def main() -> None:
    with TemporaryDirectory() as folder:
        os.environ["CPRSCOPE_HOME"] = str(Path(folder) / "home")
        application = QApplication(["cprscope", "-platform", "offscreen"])
        one_session(Path(folder) / "model.cprs")
        fill_library(Path(folder) / "model.cprs")
        first_s = opening_s(application)
        with open_records() as records:
            course = courses.save_course(records, courses.TrainingCourse("Everyone", STATIONS))
            courses.enrol(records, course, (learner.id for learner in all_learners(records)))
        later_s = [opening_s(application) for _ in range(OPENINGS)]
    rows = [
        ["Learners", "Drills", "Median", "Slowest", "The first time, reading every session"],
        [
            f"{LEARNERS:,}",
            f"{DRILLS:,}",
            f"{statistics.median(later_s):.2f} s",
            f"{max(later_s):.2f} s",
            f"{first_s:.0f} s",
        ],
    ]
    write_table("performance.md", "records", rows)


if __name__ == "__main__":
    main()
