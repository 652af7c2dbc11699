"""What the menus offer, and each entry's key."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QMainWindow

from app.control.controller import Controller
from app.control.drills import DrillControl
from app.control.playback import JUMP_S, STEP_S
from app.monitor.replay import SPEEDS
from app.resuscitation.algorithm import SHORT_NAMES, algorithm_named, offered_algorithms
from app.resuscitation.guidelines import RATIOS, guidelines
from app.settings import Settings
from app.ui.audit.window import show_audit
from app.ui.classroom.commands import open_class
from app.ui.debrief.commands import show_debrief
from app.ui.drills.bar import DrillBar
from app.ui.drills.commands import ask_for_trainee, brief, choose_drill, keyed_drills, leave_drill, write_drill
from app.ui.drills.keys import ACTIONS, BREATH_KEY, CAUSE_KEYS, FULL_SCREEN_KEY, RHYTHM_KEYS, STEP_KEYS
from app.ui.drills.menus import add_care, add_screens, add_steering
from app.ui.drills.roles import change_roles, has_roles
from app.ui.help.commands import add_help, show_welcome
from app.ui.kit.dialogs import show_problem
from app.ui.kit.full_screen import set_full_screen
from app.ui.kit.menus import Menu, bound
from app.ui.phones.commands import connect_phone, connect_remote, connect_tablet
from app.ui.recordings.commands import (
    choose_folder,
    choose_recording,
    choose_session,
    export_recording,
    join_another,
    read_differently,
)
from app.ui.records.window import show_records
from app.ui.replay.commands import ask_for_marker, inspect
from app.ui.setup.commands import adjust_sound, ask_for_targets, choose_devices
from app.wording.figures import method_title
from app.wording.situation import cause_title
from devices.events import Action, Choice
from devices.simulator.rhythms import RHYTHMS
from dsp.beats.atrial import EXTRACTORS
from dsp.cancellers import CANCELLERS
from dsp.rhythm.detectors import DETECTORS

HISTORY_KEY = "Ctrl+Y" if sys.platform == "darwin" else "Ctrl+H"  # on macOS, Ctrl+H (⌘H) hides the program
GAINS = {0.0: "Automatic", 0.5: "× 0.5", 1.0: "× 1", 2.0: "× 2", 4.0: "× 4"}
SWEEPS_S = {16.0: "Slow: 16 s across", 8.0: "Normal: 8 s across", 4.0: "Fast: 4 s across"}


def add_menus(window: QMainWindow, controller: Controller) -> None:
    for add in (_file, _drills, _view, _analysis, _review, _sound, _help):
        add(window, controller)


def _chosen(controller: Controller, kind: Choice) -> tuple[Callable[[], str], Callable[[str], None]]:
    return partial(controller.chosen, kind), partial(controller.choose, kind)


def _file(window: QMainWindow, controller: Controller) -> None:
    menu = Menu(window, "&File")
    for text, key, run in (
        ("&Connect sensors…", "Ctrl+N", partial(choose_devices, window, controller)),
        ("&Open recording…", "Ctrl+O", partial(choose_recording, window, controller)),
        ("&Past sessions…", "Ctrl+L", partial(choose_session, window, controller)),
        ("Run the &demo", "Ctrl+D", controller.run_demo),
        ("Connect a p&hone…", "Ctrl+P", partial(connect_phone, window, controller)),
    ):
        menu.command(text, key, partial(leave_drill, window, controller, run))
    with menu.only_while(lambda: controller.phones.server is not None):
        menu.command("D&isconnect phones", "Ctrl+Shift+P", partial(_disconnect, window, controller))
        menu.toggle("Metronome on this &laptop", "Ctrl+Shift+M", *bound(controller.phones, "ticks_on_laptop"))
    menu.separator()
    open_folder = partial(choose_folder, window, controller)
    menu.command("Open a &folder as one case…", "Ctrl+Shift+F", partial(leave_drill, window, controller, open_folder))
    with menu.only_while(lambda: controller.session.played_case is not None):
        menu.command("Channels and &scale of this file…", "Ctrl+Shift+O", partial(read_differently, window, controller))
        menu.command("&Join another file to this one…", "Ctrl+Shift+N", partial(join_another, window, controller))
    menu.command("&Export…", "Ctrl+E", partial(export_recording, window, controller))
    menu.toggle("&Record live sessions", "Ctrl+Shift+R", *bound(controller.settings, "record"))
    menu.separator()
    menu.command("&Quit", "Ctrl+Q", partial(leave_drill, window, controller, window.close))


def _disconnect(window: QMainWindow, controller: Controller) -> None:
    if controller.is_on_a_phone:
        leave_drill(window, controller, controller.disconnect_phones)
    else:
        controller.disconnect_phones()


def _drills(window: QMainWindow, controller: Controller) -> None:
    menu = Menu(window, "&Drills")
    drills = controller.drills
    _drill_list(window, menu, controller)
    menu.separator()
    menu.command(
        "A c&lass…", "Ctrl+K", partial(leave_drill, window, controller, partial(open_class, window, controller))
    )
    menu.command("Instruct&or's remote…", "Ctrl+I", partial(connect_remote, window, controller))
    menu.command("Team's &tablet…", "Ctrl+Shift+T", partial(connect_tablet, window, controller))
    menu.command("Trainee's &name…", "Ctrl+T", partial(ask_for_trainee, window, controller.settings))
    menu.toggle("&Exam mode, from the next drill on", "E", *bound(controller.settings, "exam"))
    _algorithms(window, menu, controller.settings)
    records = partial(show_records, window, controller)
    menu.command("Learners, courses and &history…", HISTORY_KEY, partial(leave_drill, window, controller, records))
    menu.separator()
    (bar,) = window.findChildren(DrillBar)
    with menu.only_while(lambda: drills.state is not None):
        menu.command("Give a &shock", "Z", drills.shock)
        _team(menu, drills, bar, algorithm_named(controller.settings.algorithm).energies_j)
        add_care(menu, drills, bar)
        menu.command("Count a &breath", BREATH_KEY, partial(drills.do, Action.BREATH)).setAutoRepeat(False)
        menu.commands("Basic life su&pport", {named: partial(drills.do, step) for step, named in STEP_KEYS.items()})
        menu.command("The defibrillator is here", "Ctrl+B; Shift+F8", partial(drills.do, Action.ARRIVE))
        menu.command("Chec&klist…", "Ctrl+Shift+K; F10", bar.show_checklist)
        keyed = {(RHYTHMS[name].title, key): partial(drills.choose_rhythm, name) for name, key in RHYTHM_KEYS.items()}
        menu.commands("Change the &rhythm", keyed)
        add_steering(menu, window, controller.console)
        menu.command("&Finish the drill", "End", drills.finish)
    with menu.only_while(partial(has_roles, drills)):
        menu.command("Roles in the tea&m…", "Ctrl+R", partial(change_roles, window, drills))


def _drill_list(window: QMainWindow, menu: Menu, controller: Controller) -> None:
    leave = partial(leave_drill, window, controller)
    menu.command("Choose a &drill…", "Ctrl+0", partial(leave, partial(choose_drill, window, controller)))
    keyed = {  # a single & would mark a menu's letter
        (drill.title.replace("&", "&&"), key): partial(leave, partial(brief, window, controller, drill.name))
        for drill, key in keyed_drills()
    }
    menu.commands("Drills with a ke&y", keyed)
    menu.command("&Write a drill…", "Ctrl+Shift+E", partial(write_drill, window, controller))


def _algorithms(window: QMainWindow, menu: Menu, settings: Settings) -> None:
    found, errors = offered_algorithms()
    menu.choice(
        "&Algorithm, from the next drill on",
        "Ctrl+G",
        {algorithm.name: algorithm.title.replace("&", "&&") for algorithm in found},
        lambda: SHORT_NAMES.get(settings.algorithm, settings.algorithm),
        partial(setattr, settings, "algorithm"),
    )
    for error in errors:
        tell = partial(show_problem, window, "This algorithm cannot be used", str(error))
        menu.command(f"{Path(error.args[0]).name} has a mistake…", "", tell)


def _team(menu: Menu, drills: DrillControl, bar: DrillBar, energies_j: Sequence[float]) -> None:
    energies = {energy_j: f"{energy_j:g} J" for energy_j in energies_j}
    menu.choice("Ener&gy", "Ctrl+J; F9", energies, lambda: drills.energy_j, drills.set_energy)
    menu.commands("The &team", {named: partial(bar.do, action) for action, named in ACTIONS.items()})
    causes = {
        (cause_title(cause).capitalize(), key): partial(drills.do, Action.CAUSE, cause)
        for cause, key in CAUSE_KEYS.items()
    }
    menu.commands("Name the &cause", causes)


def _view(window: QMainWindow, controller: Controller) -> None:
    menu = Menu(window, "&View")
    settings = controller.settings
    menu.toggle("&Pause, or freeze live traces", "Space", controller.is_held, controller.hold)
    menu.choice("ECG &gain", "G", GAINS, *bound(settings, "gain"))
    menu.choice("&Sweep speed", "S", SWEEPS_S, *bound(settings, "sweep_s"))
    menu.toggle("Show the &artifact", "A", *bound(settings, "show_artifact"))
    menu.toggle("Show the detector's &reasons", "R", *bound(settings, "show_teaching"))
    menu.toggle("Show the atria&l signal", "L", *bound(settings, "show_atrial"))
    menu.toggle("Show the majority &beat", "H", *bound(settings, "show_beat"))
    menu.separator()
    menu.toggle("Depth in &inches", "Ctrl+Shift+D", *_unit(window, settings, "depth_unit", "mm", "in"))
    menu.toggle("EtCO₂ in &kPa", "Ctrl+Shift+U", *_unit(window, settings, "co2_unit", "mmHg", "kPa"))
    menu.separator()
    menu.toggle("&Trainee view", "V", *bound(settings, "trainee_view"))
    menu.toggle("F&ull screen", FULL_SCREEN_KEY, window.isFullScreen, partial(set_full_screen, window))
    menu.separator()
    add_screens(menu, window, controller)


def _unit(
    window: QMainWindow, settings: Settings, name: str, usual: str, other: str
) -> tuple[Callable[[], bool], Callable[[bool], None]]:
    def choose(is_other: bool) -> None:
        setattr(settings, name, other if is_other else usual)
        window.update()  # or an idle gauge would keep its old scale

    return lambda: getattr(settings, name) == other, choose


def _analysis(window: QMainWindow, controller: Controller) -> None:
    menu = Menu(window, "&Analysis")
    for text, key, names, kind in (
        ("Artifact &filter", "F", CANCELLERS.names, Choice.FILTER),
        ("Rhythm &detector", "D", DETECTORS.names, Choice.DETECTOR),
        ("&Atrial method", "Y", EXTRACTORS.names, Choice.ATRIAL),
    ):
        menu.choice(text, key, {name: method_title(name) for name in names}, *_chosen(controller, kind))
    targets = {name: guideline.title for name, guideline in guidelines().items()}
    ratios = {name: name.capitalize() for name in RATIOS}
    with menu.only_while(lambda: not controller.drills.running):
        menu.choice("&Targets", "T", targets, *_chosen(controller, Choice.GUIDELINE))
        menu.command("C&ustom targets…", "U", partial(ask_for_targets, window, controller))
        menu.choice("Compressions to &breaths", "W", ratios, lambda: controller.settings.ratio, controller.set_ratio)
    menu.separator()
    menu.command("Count a &compression", "C", controller.press_keypad).setAutoRepeat(False)


def _review(window: QMainWindow, controller: Controller) -> None:
    menu = Menu(window, "&Review")
    playback = controller.playback
    with menu.only_while(lambda: not controller.drills.running):
        menu.command("&Debrief…", "B", partial(show_debrief, window, controller))
    audit = partial(show_audit, window, controller)
    menu.command("A&udit of many cases…", "Ctrl+U", partial(leave_drill, window, controller, audit))
    menu.command("Add a &marker…", "N", lambda: ask_for_marker(window, controller.session))
    menu.separator()
    with menu.only_while(lambda: playback.state is not None):
        for text, key, by_s in (
            ("&Back 1 s", "Left", -STEP_S),
            ("&On 1 s", "Right", STEP_S),
            ("Back 10 s", "PgUp", -JUMP_S),
            ("On 10 s", "PgDown", JUMP_S),
        ):
            menu.command(text, key, partial(playback.step, by_s))
        menu.command("To the s&tart", "Home", partial(playback.seek, 0.0))
        speeds = {speed: f"{speed:g}×" for speed in SPEEDS}
        menu.choice("&Speed", "P", speeds, lambda: playback.speed, playback.set_speed)
        menu.command("&Inspect the whole case…", "I", partial(inspect, window, controller))


def _sound(window: QMainWindow, controller: Controller) -> None:
    menu = Menu(window, "&Sound")
    settings = controller.settings
    menu.command("&Silence the alarm", "X", controller.silence_alarm)
    menu.toggle("&Mute", "M", controller.is_muted, controller.set_muted)
    menu.toggle("Me&tronome", "K", *bound(settings, "metronome"))
    menu.toggle("Depth t&ones", "O", *bound(settings, "tones"))
    menu.toggle("&Beep on each beat", "Q", *bound(settings, "beep"))
    menu.toggle("Spoken &coach", "J", *bound(settings, "voice"))
    menu.command("&Volumes and output…", "Ctrl+M", partial(adjust_sound, window, controller))


def _help(window: QMainWindow, controller: Controller) -> None:
    menu = Menu(window, "&Help")
    welcome = partial(show_welcome, window, controller)
    menu.command("&Welcome…", "Ctrl+Shift+W", partial(leave_drill, window, controller, welcome))
    add_help(menu, window)
