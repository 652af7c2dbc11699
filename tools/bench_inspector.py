"""Measures how soon Inspect shows an hour's case, and how long its moves take.

`python -m tools.bench_inspector [FILE]` uses that recording, or else a simulated hour.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from PyQt6 import sip
from PyQt6.QtWidgets import QApplication, QWidget

from app.review.case import Case
from app.ui.kit import theme
from app.ui.replay.inspector import Inspector
from devices.files.writers import WRITERS, Export, ExportedSignal
from devices.simulator.demo import Demo
from dsp.signals import RATE_HZ, Channel
from tools.screen_server import ScreenServer

SIZE = (1280, 640)


def an_hour(folder: Path) -> Path:
    block = Demo().take(3600)
    signals = [ExportedSignal("ECG", "mV", block[Channel.ECG]), ExportedSignal("DEPTH", "mm", block[Channel.DEPTH])]
    WRITERS["edf"](folder / "hour.edf", Export(RATE_HZ, signals, []))
    return folder / "hour.edf"


def report(what: str, since_s: float, is_so: Callable[[], object] = lambda: True) -> None:
    QApplication.processEvents()
    while not is_so():
        time.sleep(0.01)
        QApplication.processEvents()
    print(f"{what}: {time.perf_counter() - since_s:.2f} s", flush=True)


def measure(path: Path) -> None:
    parent = QWidget()
    parent.resize(*SIZE)
    began_s = time.perf_counter()
    case = Case(path)
    report(f"{case.duration_s / 60:.0f} minutes are read", began_s)
    inspector = Inspector(parent, case, case.duration_s / 2, "auto")
    inspector.show()
    report("The first traces are shown", began_s)
    report("The raw outline is whole", began_s, lambda: inspector.filling.doing[:1] not in ("", "R"))
    report("The pauses are there", began_s, lambda: inspector.debrief or inspector.is_filled)
    report("All has filled in", began_s, lambda: inspector.is_filled)
    for width_s in (case.duration_s, 300, 8):
        began_s = time.perf_counter()
        inspector.go_to(case.duration_s / 3, width_s)
        report(f"A jump to {width_s:.0f} s across", began_s)


def main(path: Path | None) -> None:
    with closing(ScreenServer(*SIZE)) as screen, tempfile.TemporaryDirectory() as folder:
        os.environ.update(screen.env, CPRSCOPE_HOME=folder)
        application = QApplication(["cprscope"])
        theme.apply(application)
        measure(path or an_hour(Path(folder)))
        sip.delete(application)  # Qt aborts if its server goes first


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
