"""The wheel, installed away from the checkout. It borrows the libraries here rather than download them again."""

import configparser
import os
import shlex
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

from tests.made import heart, write_record

ROOT = Path(__file__).parents[1]
pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's layout"),
    pytest.mark.xdist_group("wheel"),
]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a new place")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    venv.create(folder / "env", symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "env/bin/python"]
    subprocess.run([*pip, "install", "--quiet", "--no-deps", "--no-index", *folder.glob("*.whl")], check=True)
    (next(folder.glob("env/lib/*/site-packages")) / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    return folder


def output_of(folder, *command):
    headless = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DISPLAY", "QT_QPA_PLATFORM", "WAYLAND_DISPLAY")
    }
    done = subprocess.run(
        command, cwd=folder, env=headless | {"XDG_DATA_HOME": str(folder)}, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def cprscope(folder, *arguments):
    return output_of(folder, folder / "env/bin/cprscope", *arguments)


def test_it_holds_every_resource_and_runs_from_its_own_copy(installed):
    resources = {
        path.relative_to(ROOT).as_posix() for path in (ROOT / "resources").rglob("*.*") if path.suffix != ".pyc"
    }
    assert resources <= set(zipfile.ZipFile(next(installed.glob("*.whl"))).namelist())
    assert str(installed) in output_of(
        installed, installed / "env/bin/python", "-c", "import resources; print(resources.FOLDER)"
    )
    assert "mpu6050" in cprscope(installed, "devices")


def test_the_manual_opens_from_its_own_copy_with_every_page_and_picture(installed):
    script = """
from PyQt6.QtWidgets import QApplication, QWidget
from PyQt6.QtCore import QUrl
from app.ui.help import manual, pages
application = QApplication(["cprscope", "-platform", "offscreen"])
window = manual.ManualWindow(parent := QWidget())
window.follow(QUrl("monitor.md"))
picture = window.view.page.resource(2, QUrl("images/monitor.png"))
window.follow(QUrl("trust.md#hatching"))
print(pages.manual_folder(), len(window.pages), window.view.textCursor().block().text(), picture.isNull(), sep="\\n")
"""
    folder, *shown = output_of(installed, installed / "env/bin/python", "-c", script).splitlines()
    assert Path(folder).is_relative_to(installed)
    assert shown == [str(len(list((ROOT / "docs").glob("*.md")))), "Hatching", "False"]
    assert all(Path(folder, "images", picture.name).exists() for picture in (ROOT / "docs/images").iterdir())


def test_a_drill_speaks_and_its_session_gets_a_report(installed):
    drill = ("drill", "compressions", "--rescuer", "shallow", "--duration", "7", "--record", "drill.cprs", "--mute")
    assert "“" in cprscope(installed, *drill)
    cprscope(installed, "report", "drill.cprs", "--out", "drill.pdf")
    assert (installed / "drill.pdf").read_bytes().startswith(b"%PDF")


def test_analyze_finds_its_weights(installed):
    cprscope(installed, "analyze", write_record(installed / "case", ECG=(heart(10), "mV")), "--out", "out")
    assert ",organised,no_shock," in (installed / "out/case/rhythm.csv").read_text()


def test_the_typed_package_and_the_old_paths_come_with_it(installed):
    assert "cprscope/py.typed" in zipfile.ZipFile(next(installed.glob("*.whl"))).namelist()
    script = "import cprscope; from dsp.stream import Tape; print(cprscope.__file__, Tape.__name__)"
    place, name = output_of(installed, installed / "env/bin/python", "-c", script).rsplit(maxsplit=1)
    assert (place.startswith(str(installed)), name) == (True, "SampleBuffer")


USERS_SCRIPT = """
{before}
import cprscope
{after}
found = cprscope.analyze("case.hea", filter="lms", detector="svm", atrial="abs")
assert set(found.rhythm.advice) == {{"undecided", "no_shock"}}
assert len(cprscope.StreamCleaner(250, filter="rls").clean([0.0] * 500).clean_mv)
try:
    cprscope.read("app.py")
except cprscope.InputError:
    import devices.errors, dsp, resources
    print(dsp.WHOSE, devices.errors.WHOSE, resources.WHOSE)
"""


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_script_called_app_imports_it_beside_the_users_dsp_devices_and_resources(installed, tmp_path, when):
    for name in ("dsp.py", "devices/__init__.py", "devices/errors.py", "resources/__init__.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("WHOSE = 'mine'")
    write_record(tmp_path / "case", ECG=(heart(20), "mV"))
    lines = {"before": "", "after": ""} | {when: "import devices.errors, dsp, resources"}
    (tmp_path / "app.py").write_text(USERS_SCRIPT.format(**lines))
    assert output_of(tmp_path, installed / "env/bin/python", "app.py").split() == ["mine"] * 3


@pytest.mark.parametrize("name", ["app.py", "dsp.py", "devices.py", "resources/notes.txt"])
def test_it_is_imported_beside_any_one_of_them_without_running_it(installed, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("raise SystemExit('the user\\'s file was run')")
    script = "import cprscope; print(cprscope.analyze(ecg_mv=[0.0] * 999, rate_hz=250).summary['duration_s'])"
    assert output_of(tmp_path, installed / "env/bin/python", "-c", script) == "3.996\n"


def test_the_desktop_entry_starts_this_version(installed):
    cprscope(installed, "shortcut")
    (entry := configparser.ConfigParser()).read(installed / "applications/cprscope.desktop")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert output_of(installed, *shlex.split(entry["Desktop Entry"]["Exec"]), "--version") == f"cprscope {version}\n"
    assert (installed / "icons/hicolor/scalable/apps" / f"{entry['Desktop Entry']['Icon']}.svg").exists()
