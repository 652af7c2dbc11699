"""How soon a compression's tone is heard, and how steady the metronome is. It takes about fifteen minutes.

python -m tools.bench_sound [tone] [metronome]
"""

import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing

import numpy as np
from PyQt6.QtWidgets import QDialog
from scipy import signal

from app.monitor.sources import demo_source, live_source
from app.ui.debrief.commands import show_debrief
from app.ui.main_window import MainWindow
from devices.audio.tones import AUDIO_RATE_HZ
from devices.simulator.demo import GOOD, Demo, Scene
from devices.simulator.heart import ASYSTOLE
from dsp.signals import RATE_HZ, Samples
from tools.manual import write_table
from tools.plugged import PluggedBoard
from tools.rig import SIZE, Room, room, spin, window_on

SCRIPT = (Scene(8.0, ASYSTOLE), Scene(1000.0, ASYSTOLE, GOOD))
COMPRESSING_S = 70.0
METRONOME_S = 600.0
SENSORS = ("cprscope", "mpu6050", "distance")


class Ear:
    """Notes each sound's first sample in the sound server's output, and when that sample arrived."""

    def __init__(self) -> None:
        self.samples: list[int] = []
        self.times_s: list[float] = []
        command = ["parec", "--device=room.monitor", "--format=s16le", "--channels=1", f"--rate={AUDIO_RATE_HZ}"]
        self._parec = subprocess.Popen([*command, "--latency-msec=5"], stdout=subprocess.PIPE, bufsize=0)
        self._thread = threading.Thread(target=self._listen)
        self._thread.start()

    def close(self) -> None:
        self._parec.terminate()
        self._thread.join()
        self._parec.communicate()

    def _listen(self) -> None:
        assert self._parec.stdout is not None
        count = 0
        last_loud = 0
        while data := self._parec.stdout.read(1 << 16):
            if len(loud := count + np.flatnonzero(np.abs(np.frombuffer(data, "<i2")) > 300)):
                for onset in loud[np.diff(loud, prepend=last_loud) > AUDIO_RATE_HZ // 10].tolist():
                    self.samples.append(onset)
                    self.times_s.append(time.perf_counter())
                last_loud = loud[-1]
            count += len(data) // 2


def tone_delays_ms(place: Room, profile: str) -> Samples:
    """The delay from each true deepest point to its tone, through a serial port and the whole monitor.

    A missed tone is infinite.
    """
    twin = Demo(script=SCRIPT)
    twin.take(COMPRESSING_S)
    started_s = time.perf_counter()
    deepest_s = started_s + signal.find_peaks(twin.true_depth_mm, prominence=20)[0][8:] / RATE_HZ
    with (
        closing(PluggedBoard(place.folder, profile, SCRIPT, started_s)) as board,
        window_on(live_source([board.setup], keyboard=False)) as window,
        closing(Ear()) as ear,
    ):
        window.controller.settings.tones = True
        window.controller.settings.metronome = False
        window.controller.settings.voice = False
        spin(COMPRESSING_S + 1)
    heard_s = np.append(ear.times_s, np.inf)
    delays_s = heard_s[np.searchsorted(heard_s, deepest_s - 0.1)] - deepest_s
    return 1000 * np.where(delays_s < 0.4, delays_s, np.inf)


def keep_busy(window: MainWindow, turn: int) -> None:
    """Repaints everything, and now and then works out the debrief of the session so far."""
    window.resize(SIZE[0] - 200 * (turn % 2), SIZE[1])
    if turn % 40 == 20:
        show_debrief(window, window.controller)
    if turn % 40 == 39:
        for dialog in window.findChildren(QDialog):
            dialog.close()


def metronome_row(seconds: float) -> list[str]:
    with window_on(demo_source(), every_pane=True) as window:
        window.controller.settings.metronome = True
        window.controller.settings.voice = False
        window.controller.settings.tones_volume = 0
        period = 60 * AUDIO_RATE_HZ / window.controller.session.state.guideline.rate_per_min.middle
        with closing(Ear()) as ear:
            spin(5)
            first = len(ear.samples)
            turn = 0
            stop_s = time.perf_counter() + seconds
            while time.perf_counter() < stop_s:
                turn += 1
                keep_busy(window, turn)
                spin(0.5)
    clicks = np.array(ear.samples[first:])
    off_ms = (clicks - clicks[0] - period * np.arange(len(clicks))) * 1000 / AUDIO_RATE_HZ
    return [
        f"{len(clicks)} in {seconds:.0f} s",
        f"{np.abs(off_ms).max():.2f} ms",
        str((np.abs(np.diff(off_ms)) > 0.5).sum()),
    ]


def tone_rows(place: Room) -> Iterator[list[str]]:
    yield ["Profile", "Compressions", "Median", "95th percentile"]
    for profile in SENSORS:
        delays_ms = tone_delays_ms(place, profile)
        middles_ms = np.percentile(delays_ms, (50, 95), method="higher")
        yield [f"`{profile}`", str(len(delays_ms)), *(f"{ms:.0f} ms" for ms in middles_ms)]


def main() -> None:
    wanted = sys.argv[1:] or ["tone", "metronome"]
    with room() as place:
        if "tone" in wanted:
            write_table("performance.md", "tone", list(tone_rows(place)))
        if "metronome" in wanted:
            write_table(
                "performance.md", "metronome", [["Clicks", "Largest drift", "Dropouts"], metronome_row(METRONOME_S)]
            )


if __name__ == "__main__":
    main()
