"""Trials of the installed program. Each raises CheckFailed, or returns what it saw."""

import csv
import re
import shutil
import subprocess
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import openpyxl

from devices.sessions.reader import SessionRecording
from devices.simulator.rescuer import Rescuer, Technique
from dsp.signals import GRAVITY_MM_S2, RATE_HZ, Channel
from tools.installer.commands import call
from tools.installer.laptop import IN_WINE, Laptop
from tools.installer.wine import expect, finish, wait_until
from tools.phones import BarePhone, axes_of, readings_of
from tools.plugged import PluggedBoard

TRAINEE = "Ольга"
TECHNIQUE = Technique()
PHONE_S = 20
WINDOWLESS = ("--jobs", "2", "--out", "no-console")


def imports(laptop: Laptop) -> str:
    return f"{laptop.run(laptop.runtime / 'python.exe', IN_WINE / 'import_all.py').split()[-1]} statements"


def demo(laptop: Laptop) -> str:
    laptop.cprscope("--duration", "12", "--screenshot", "демо.png")
    shutil.move(laptop.documents / "демо.png", laptop.pictures / "demo.png")
    return "its picture is demo.png"


def drill(laptop: Laptop) -> str:
    options = ("--rescuer", "good", "--trainee", TRAINEE, "--speed", "5", "--duration", "40")
    printed = laptop.cprscope("drill", "compressions", *options)
    scores = re.findall(r"Score: (\d+)", printed)
    expect(scores and int(scores[0]) >= 90, f"a good rescuer got:\n{printed}")
    expect(laptop.sessions(), "no session was recorded")
    return f"a score of {scores[0]}"


def phone(laptop: Laptop) -> str:
    options = ("--phone", "--listen", "127.0.0.1:0", "--duration", str(PHONE_S + 10))
    program = laptop.start(laptop.command, "drill", "compressions", *options)
    link = next((line.split()[1] for line in program.stdout or () if line.startswith("Phones: ")), "")
    expect(link, "it printed no link")
    wait_until(lambda: laptop.windows_of("python.exe"), "the window")
    time.sleep(3)
    laptop.show("phone-code")
    _compress(BarePhone(link))
    laptop.show("phone")
    finish(program)
    depth_mm = _median_depth_mm(laptop, laptop.sessions()[-1])
    expect(abs(depth_mm - TECHNIQUE.depth_mm) < 5, f"it measured {depth_mm:.0f} mm")
    return f"{depth_mm:.1f} mm measured for {TECHNIQUE.depth_mm:g} mm"


def _compress(handset: BarePhone) -> None:
    """Loads the page, joins, and sends good compressions in real time."""
    rng = np.random.default_rng(0)
    depth_mm = Rescuer(rng, TECHNIQUE)(round(PHONE_S * RATE_HZ))
    readings = readings_of(axes_of(1 - np.diff(depth_mm, 2) * RATE_HZ**2 / GRAVITY_MM_S2, rng), rng)
    expect(handset.status_of("") == 200 and handset.join() == 200, "the phone cannot join")
    began_s = time.perf_counter()
    for batch in np.array_split(readings, 10 * PHONE_S):
        time.sleep(max(0, began_s + batch[-1, 0] / 1000 - time.perf_counter()))
        expect(handset.send(batch) < 300, "readings were refused")


def _median_depth_mm(laptop: Laptop, session: Path) -> float:
    laptop.run(laptop.command, "analyze", laptop.name_of(session), "--out", "depths")
    rows = _rows(laptop.documents / "depths" / session.stem / "compressions.csv")
    depths_mm = [float(row["depth_mm"]) for row in rows if row["depth_mm"]]
    expect(len(depths_mm) > 20, f"it found {len(depths_mm)} compressions")
    return float(np.median(depths_mm))


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def com_port(laptop: Laptop) -> str:
    with closing(PluggedBoard(laptop.prefix, "cprscope")) as board:
        port = laptop.prefix / "dosdevices" / "com9"
        port.unlink(missing_ok=True)
        port.symlink_to(board.setup.port)
        options = ("--duration", "15", "--record", "плата.cprs")
        laptop.cprscope("monitor", "--serial", "COM9", "--profile", "cprscope", *options)
    ecg = SessionRecording(laptop.documents / "плата.cprs").read(0, 15)[Channel.ECG]
    known_s = np.isfinite(ecg).sum() / RATE_HZ
    expect(known_s > 10 and np.nanstd(ecg) > 0.05, f"it recorded {known_s:.1f} s of ECG")
    return f"{known_s:.1f} s of ECG in 15 s"


def analyze(laptop: Laptop) -> str:
    """Analyses one session in each format that takes a library of its own, with a console and without."""
    folder = laptop.documents
    shutil.copy(laptop.sessions()[0], folder / "случай-0.cprs")
    names = ["случай-0.cprs", "случай-1.edf", "случай-2.csv", "case-3.hea"]
    for name in names[1:]:
        laptop.cprscope("export", names[0], "--out", name)
    _write_workbook(folder / "случай-2.csv", folder / "случай-4.xlsx")
    names.append("случай-4.xlsx")
    laptop.cprscope("analyze", *names, "--jobs", "2", "--out", "console")
    pythonw = laptop.name_of(laptop.runtime / "pythonw.exe")
    _expect_no_console(laptop, laptop.start("start", "/wait", pythonw, "-m", "app", "analyze", *names, *WINDOWLESS))
    counts = [len(_rows(path)) for path in folder.glob("*console/*/compressions.csv")]
    expect(len(counts) == 2 * len(names) and min(counts) > max(20, max(counts) - 3), f"it counted {counts}")
    return f"{min(counts)} to {max(counts)} compressions in each of {len(names)} formats"


def _expect_no_console(laptop: Laptop, program: subprocess.Popen[str]) -> None:
    def has_ended() -> bool:
        expect(not laptop.windows_of("conhost.exe"), "a console is open")
        return program.poll() is not None

    wait_until(has_ended, "the analysis")
    finish(program)


def _write_workbook(table: Path, path: Path) -> None:
    rows = _rows(table)
    workbook = openpyxl.Workbook()
    workbook.active.append(list(rows[0]))
    for row in rows:
        workbook.active.append(list(row.values()))
    workbook.save(path)


def report(laptop: Laptop) -> str:
    laptop.run(laptop.command, "report", laptop.name_of(laptop.sessions()[0]), "--out", "отчёт.pdf")
    path = shutil.copy(laptop.documents / "отчёт.pdf", laptop.pictures / "report.pdf")
    expect(TRAINEE in call("pdftotext", path, "-"), "the PDF does not name the trainee")
    return "it names the trainee, in Cyrillic"
