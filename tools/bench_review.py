"""How long a reviewer waits: for an hour's case, for a correction, and for an audit. It takes about five minutes.

python -m tools.bench_review
"""

import os
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import TypeVar

from PyQt6.QtWidgets import QApplication, QWidget

from app.review.case import Case
from app.review.debrief import Debrief, debrief
from app.review.entries import EntryKind, LogEntry, enter
from app.review.identity import Identity
from app.ui.debrief.contents import contents
from app.ui.debrief.dialog import DebriefDialog
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.simulator.demo import Demo
from dsp.signals import RATE_HZ, Channel
from tools.long_demo import write_demo
from tools.manual import write_table
from tools.rig import CPRSCOPE, status_megabytes

CASES = 200
CASE_S = 120.0  # short, to save time: an audit reads at most 1 MB of a case that it knows
PADDED_BYTES = 4_000_000  # the size of an hour's file
T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, list[str]]:
    """The result, with the seconds on the clock and those of the processor."""
    clock_s, cpu_s = time.perf_counter(), time.process_time()
    result = work()
    return result, [f"{time.perf_counter() - clock_s:.2f} s", f"{time.process_time() - cpu_s:.2f} s"]


def case_rows(folder: Path) -> Iterator[list[str]]:
    path = write_demo(folder / "hour.hea", 3600)
    parent = QWidget()
    parent.resize(1280, 640)

    def drawn(found: Debrief) -> Debrief:
        DebriefDialog(parent, contents(found), "").grab()
        return found

    def corrected() -> None:
        enter(found.case.review, [LogEntry(EntryKind.SHOCK, 1234.0, "200 J")])
        drawn(found.revised())

    first, cost = timed(lambda: debrief(Case(path)))
    yield ["An hour's case is analysed", "15 s", *cost, ""]
    yield ["Its debrief is drawn for the first time", "", *timed(lambda: drawn(first))[1], ""]
    found, cost = timed(lambda: drawn(debrief(Case(path))))
    yield ["It is opened again, up to the drawn debrief", "1 s", *cost, ""]
    yield ["The same, up to a replay's whole overview", "1 s", *timed(lambda: Case(path).survey(lambda: True))[1], ""]
    yield ["A shock is entered, and the debrief redrawn", "1 s", *timed(corrected)[1], ""]


def write_cases(folder: Path) -> None:
    """Cases that all differ, each with a review that gives its date, place and team."""
    block = Demo().take(CASE_S + CASES / RATE_HZ)
    for number in range(CASES):
        channels = (("ECG", "mV", block[Channel.ECG]), ("DEPTH", "mm", block[Channel.DEPTH]))
        signals = [ExportedSignal(name, unit, x[number:][: round(CASE_S * RATE_HZ)]) for name, unit, x in channels]
        WRITERS["hea"](path := folder / f"case{number}.hea", Export(RATE_HZ, signals, []))
        os.truncate(path.with_suffix(".dat"), PADDED_BYTES)
        started = datetime(2025, 1, 1) + timedelta(days=1.8 * number)
        Case(path).set_identity(Identity(str(number), started, f"Ward {number % 7}", f"Team {number % 4}"))


def audit_row(folder: Path) -> list[str]:
    """The whole command, with its start and its three files."""
    (cases := folder / "cases").mkdir()
    write_cases(cases)
    command = [CPRSCOPE, "audit", str(cases), "--out", str(folder / "audit")]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    clock_s, cpu_s = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    megabytes = 0.0
    with subprocess.Popen(command) as program:
        while program.poll() is None:
            megabytes = max(megabytes, status_megabytes(program.pid, "VmHWM"))
            time.sleep(0.02)
    if program.returncode:
        raise RuntimeError("the audit failed")
    cost_s = (time.perf_counter() - clock_s, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - cpu_s)
    what = f"`cprscope audit` of {CASES} cases that were analysed before"
    return [what, "5 s, 300 MB", *(f"{one:.2f} s" for one in cost_s), f"{megabytes:.0f} MB"]


def main() -> None:
    _application = QApplication(["cprscope", "-platform", "offscreen"])
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["CPRSCOPE_HOME"] = str(Path(scratch, "home"))
        rows = [*case_rows(Path(scratch)), audit_row(Path(scratch))]
    write_table("performance.md", "review", [["", "Goal", "On the clock", "Processor", "Peak memory"], *rows])


if __name__ == "__main__":
    main()
