"""What the menus offer."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from app.monitor.captions import method_title
from app.training.guidelines import guidelines
from app.ui import dialogs
from app.ui.menus import Menu
from dsp.cancellers import CANCELLERS
from dsp.rhythm.detectors import DETECTORS

if TYPE_CHECKING:
    from app.ui.window import MonitorWindow

GAINS = {0.0: "Automatic", 0.5: "× 0.5", 1.0: "× 1", 2.0: "× 2", 4.0: "× 4"}
SWEEPS_S = {16.0: "Slow: 16 s across", 8.0: "Normal: 8 s across", 4.0: "Fast: 4 s across"}


def bound(owner: object, name: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
    return partial(getattr, owner, name), partial(setattr, owner, name)


def add_menus(window: MonitorWindow) -> None:
    for add in (_file, _view, _analysis, _sound, _help):
        add(window)


def _file(window: MonitorWindow) -> None:
    menu = Menu(window, "&File")
    menu.command("&Connect sensors…", "Ctrl+N", window.choose_devices)
    menu.command("&Open recording…", "Ctrl+O", window.choose_recording)
    menu.command("Run the &demo", "Ctrl+D", window.run_demo)
    menu.separator()
    menu.command("&Quit", "Ctrl+Q", window.close)


def _view(window: MonitorWindow) -> None:
    menu = Menu(window, "&View")
    menu.toggle("&Freeze traces", "Space", *bound(window, "frozen"))
    menu.choice("ECG &gain", "G", GAINS, *bound(window.settings, "gain"))
    menu.choice("&Sweep speed", "S", SWEEPS_S, *bound(window.settings, "sweep_s"))
    menu.toggle("Show the &artifact", "A", *bound(window.settings, "show_artifact"))
    menu.toggle("Show the detector's &reasons", "R", *bound(window.settings, "show_teaching"))
    menu.separator()
    menu.toggle("F&ull screen", "F11", window.isFullScreen, window.set_full_screen)


def _analysis(window: MonitorWindow) -> None:
    menu = Menu(window, "&Analysis")
    menu.choice("Artifact &filter", "F", {n: method_title(n) for n in CANCELLERS.names}, *bound(window, "canceller"))
    menu.choice("Rhythm &detector", "D", {n: method_title(n) for n in DETECTORS.names}, *bound(window, "detector"))
    menu.choice(
        "&Targets", "T", {name: name.capitalize() for name in guidelines()}, *bound(window.settings, "guideline")
    )
    menu.separator()
    menu.command("Count a &compression", "C", window.press_keypad).setAutoRepeat(False)


def _sound(window: MonitorWindow) -> None:
    menu = Menu(window, "&Sound")
    menu.command("&Silence the alarm", "X", window.silence_alarm)
    menu.toggle("&Mute", "M", lambda: window.mixer.muted, window.set_muted)
    menu.toggle("Me&tronome", "K", *bound(window.settings, "metronome"))
    menu.toggle("Depth t&ones", "O", *bound(window.settings, "tones"))


def _help(window: MonitorWindow) -> None:
    Menu(window, "&Help").command("&About cprscope", "F1", lambda: dialogs.show_about(window))
