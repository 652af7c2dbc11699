import subprocess
import sys

import pytest
from PyQt6.QtWidgets import QApplication, QLabel

from app.cli import main
from app.drills.drill_file import load_drill
from app.settings import load_settings, save_settings
from app.ui.drills.commands import brief
from devices.care import Role
from devices.home import home
from devices.sessions.reader import SessionRecording
from tests.app.drills.made import script_of
from tests.app.ui.looking import press


def briefing(window, name):
    brief(window, window.controller, name)
    return QApplication.activeModalWidget()


def roles(window):
    return dict(window.controller.drills.scenario.situation.roles)


def test_names_go_from_the_briefing_into_the_drill_are_changed_there_and_are_remembered(qtbot, window):
    dialog = briefing(window, "vt-pulse")
    assert not dialog.names.isVisible()
    dialog.fold.click()
    assert dialog.names.isVisible()
    dialog.names.fields[Role.LEADER].setText(" Ada  & <i>Co")
    dialog.names.fields[Role.DRUGS].setText("Bo")
    dialog.accept()
    qtbot.waitUntil(lambda: roles(window) == {Role.LEADER: "Ada & <i>Co", Role.DRUGS: "Bo"})
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    press(window, "Ctrl+R")
    dialog = QApplication.activeModalWidget()
    dialog.names.fields[Role.DRUGS].clear()
    dialog.names.fields[Role.AIRWAY].setText("Bo")
    dialog.accept()
    qtbot.waitUntil(lambda: roles(window) == {Role.LEADER: "Ada & <i>Co", Role.AIRWAY: "Bo"})
    assert briefing(window, "megacode").fold.text().endswith("Ada && <i>Co, Bo")
    save_settings(window.controller.settings)
    assert load_settings().roles == {Role.LEADER: "Ada & <i>Co", Role.DRUGS: "Bo"}


def test_a_drill_of_compressions_has_no_roles_and_forgets_none(qtbot, window):
    window.controller.settings.roles = {Role.LEADER: "Ada"}
    dialog = briefing(window, "compressions")
    assert not dialog.fold.isVisible()
    dialog.accept()
    qtbot.waitUntil(lambda: window.controller.session.time_s > 0.2)
    assert (roles(window), window.controller.settings.roles) == ({}, {Role.LEADER: "Ada"})


def test_an_exam_shows_the_briefing_and_the_weight_and_hides_the_case(window):
    window.controller.settings.exam = True
    shown = [label.text() for label in briefing(window, "child-bradycardia").findChildren(QLabel) if label.isVisible()]
    drill = load_drill("child-bradycardia")
    assert {drill.briefing, "16 kg"} <= set(shown)
    assert not {drill.description, drill.title} & set(shown)


def test_damaged_names_in_the_settings_are_left_out():
    home().mkdir(parents=True)
    (home() / "settings.json").write_text('{"team": {"leader": 5, "drugs": "Bo", "airway": "\\ud800", "cook": "Cy"}}')
    assert load_settings().roles == {Role.DRUGS: "Bo"}


def test_the_command_line_gives_roles_and_refuses_wrong_ones(display, tmp_path, capsys):
    script_of(tmp_path, "3 end")
    path = tmp_path / "drill.cprs"
    options = ("--script", tmp_path / "script.csv", "--role", "leader=Ada L", "--record", path, "--duration", "1")
    subprocess.run([sys.executable, "-m", "app", "drill", "vt-pulse", "--mute", *options], check=True, timeout=120)
    assert "role leader Ada L" in [event.text for event in SessionRecording(path).events]
    assert main(["drill", "compressions", "--role", "leader=Ada"]) == 2
    with pytest.raises(SystemExit):
        main(["drill", "vt-pulse", "--role", "cook=Ada"])
    assert "the roles are leader" in capsys.readouterr().err
