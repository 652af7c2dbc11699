"""What the menus offer."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.monitor.captions import method_title
from app.monitor.replay import SPEEDS
from app.training.drills import all_drills
from app.training.guidelines import RATIOS, guidelines
from app.ui import dialogs, files
from app.ui.menus import Menu
from app.ui.preferences import SoundDialog, TargetsDialog
from app.ui.transport import JUMP_S, STEP_S
from devices.files.recording import EventKind
from devices.simulator.rhythms import RHYTHMS
from dsp.beats.atrial import EXTRACTORS
from dsp.cancellers import CANCELLERS
from dsp.rhythm.detectors import DETECTORS

if TYPE_CHECKING:
    from app.ui.window import MonitorWindow

GAINS = {0.0: "Automatic", 0.5: "× 0.5", 1.0: "× 1", 2.0: "× 2", 4.0: "× 4"}
SWEEPS_S = {16.0: "Slow: 16 s across", 8.0: "Normal: 8 s across", 4.0: "Fast: 4 s across"}


def bound(owner: object, name: str) -> tuple[Callable[[], Any], Callable[[Any], None]]:
    return partial(getattr, owner, name), partial(setattr, owner, name)


def chosen(window: MonitorWindow, kind: EventKind) -> tuple[Callable[[], str], Callable[[str], None]]:
    return lambda: window.session.engine.chosen[kind], partial(window.choose, kind)


def add_menus(window: MonitorWindow) -> None:
    for add in (_file, _drills, _view, _analysis, _review, _sound, _help):
        add(window)


def _file(window: MonitorWindow) -> None:
    menu = Menu(window, "&File")
    menu.command("&Connect sensors…", "Ctrl+N", window.choose_devices)
    menu.command("&Open recording…", "Ctrl+O", lambda: files.choose_recording(window))
    menu.command("&Past sessions…", "Ctrl+L", lambda: files.choose_session(window))
    menu.command("Run the &demo", "Ctrl+D", window.run_demo)
    menu.separator()
    menu.command("&Export…", "Ctrl+E", lambda: files.export_recording(window))
    menu.toggle("&Record live sessions", "Ctrl+Shift+R", *bound(window.settings, "record"))
    menu.separator()
    menu.command("&Quit", "Ctrl+Q", window.close)


def _drills(window: MonitorWindow) -> None:
    menu, drills, settings = Menu(window, "&Drills"), window.drills, window.settings
    found, errors = all_drills()
    for number, drill in enumerate(sorted(found, key=lambda drill: drill.name != "compressions"), 1):
        menu.command(
            drill.title.replace("&", "&&"), f"Ctrl+{number}" * (number < 10), partial(drills.start, drill.name)
        )
    for error in errors:
        menu.command(f"{Path(error.args[0]).name} has a mistake…", "", partial(drills.start, error.args[0]))
    menu.separator()
    rename = partial(setattr, settings, "trainee")
    menu.command(
        "Trainee's &name…",
        "Ctrl+T",
        lambda: dialogs.ask_for_text(window, "Who does the next drill?", settings.trainee, rename),
    )
    menu.toggle("&Exam mode, from the next drill on", "E", *bound(settings, "exam"))
    menu.command("Trainees' &history…", "Ctrl+H", drills.show_history)
    menu.separator()
    with menu.only_while(lambda: drills.scenario is not None):
        menu.command("Give a &shock", "Z", drills.shock)
        keyed = {
            (rhythm.title, str(number % 10)): partial(drills.choose_rhythm, name)
            for number, (name, rhythm) in enumerate(RHYTHMS.items(), 1)
        }
        menu.commands("Change the &rhythm", keyed)
        menu.command("&Finish the drill", "End", drills.finish)


def _view(window: MonitorWindow) -> None:
    menu = Menu(window, "&View")
    menu.toggle("&Freeze, or pause a replay", "Space", window.is_held, window.hold)
    menu.choice("ECG &gain", "G", GAINS, *bound(window.settings, "gain"))
    menu.choice("&Sweep speed", "S", SWEEPS_S, *bound(window.settings, "sweep_s"))
    menu.toggle("Show the &artifact", "A", *bound(window.settings, "show_artifact"))
    menu.toggle("Show the detector's &reasons", "R", *bound(window.settings, "show_teaching"))
    menu.toggle("Show the atria&l signal", "L", *bound(window.settings, "show_atrial"))
    menu.toggle("Show the majority &beat", "H", *bound(window.settings, "show_beat"))
    menu.separator()
    menu.toggle("&Trainee view", "V", *bound(window.settings, "trainee_view"))
    menu.toggle("F&ull screen", "F11", window.isFullScreen, window.set_full_screen)


def _analysis(window: MonitorWindow) -> None:
    menu = Menu(window, "&Analysis")
    for text, key, names, kind in (
        ("Artifact &filter", "F", CANCELLERS.names, EventKind.FILTER),
        ("Rhythm &detector", "D", DETECTORS.names, EventKind.DETECTOR),
        ("&Atrial method", "Y", EXTRACTORS.names, EventKind.ATRIAL),
    ):
        menu.choice(text, key, {name: method_title(name) for name in names}, *chosen(window, kind))
    menu.choice(
        "&Targets", "T", {name: name.capitalize() for name in guidelines()}, *chosen(window, EventKind.GUIDELINE)
    )
    menu.command("C&ustom targets…", "U", lambda: _ask_for_targets(window))
    menu.choice(
        "Compressions to &breaths", "W", {name: name.capitalize() for name in RATIOS}, *bound(window.settings, "ratio")
    )
    menu.separator()
    menu.command("Count a &compression", "C", window.press_keypad).setAutoRepeat(False)


def _ask_for_targets(window: MonitorWindow) -> None:
    dialog = TargetsDialog(window, window.session.state.guideline)
    dialogs.on_accept(dialog, lambda: window.choose(EventKind.GUIDELINE, dialog.name))


def _review(window: MonitorWindow) -> None:
    menu, transport = Menu(window, "&Review"), window.transport
    with menu.only_while(lambda: not window.drills.running):
        menu.command("&Debrief…", "B", window.drills.show_debrief)
    menu.command("Add a &marker…", "N", window.ask_for_marker)
    menu.separator()
    with menu.only_while(lambda: window.session.replay is not None):
        for text, key, by_s in (
            ("&Back 1 s", "Left", -STEP_S),
            ("&On 1 s", "Right", STEP_S),
            ("Back 10 s", "PgUp", -JUMP_S),
            ("On 10 s", "PgDown", JUMP_S),
        ):
            menu.command(text, key, partial(transport.step, by_s))
        menu.command("To the s&tart", "Home", lambda: transport.seek(0.0))
        menu.choice(
            "&Speed", "P", {speed: f"{speed:g}×" for speed in SPEEDS}, lambda: transport.speed, transport.set_speed
        )
        menu.command("&Inspect and compare filters…", "I", transport.inspect)


def _sound(window: MonitorWindow) -> None:
    menu = Menu(window, "&Sound")
    menu.command("&Silence the alarm", "X", window.silence_alarm)
    menu.toggle("&Mute", "M", lambda: window.speaker.muted, window.set_muted)
    menu.toggle("Me&tronome", "K", *bound(window.settings, "metronome"))
    menu.toggle("Depth t&ones", "O", *bound(window.settings, "tones"))
    menu.toggle("&Beep on each beat", "Q", *bound(window.settings, "beep"))
    menu.toggle("Spoken &coach", "J", *bound(window.settings, "voice"))
    menu.command(
        "&Volumes and output…",
        "Ctrl+M",
        lambda: dialogs.on_accept(SoundDialog(window, window.settings, window.speaker), lambda: None),
    )


def _help(window: MonitorWindow) -> None:
    menu = Menu(window, "&Help")
    menu.command("&First steps", "F1", lambda: dialogs.show_first_steps(window))
    menu.command("&About cprscope", "Shift+F1", lambda: dialogs.show_about(window))
