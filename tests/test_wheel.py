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
window.follow(QUrl("cleaning.md#doubt"))
picture = window.view.page.resource(2, QUrl("images/cancellers.png"))
print(pages.manual_folder(), len(window.pages), window.view.textCursor().block().text(), picture.isNull(), sep="\\n")
"""
    folder, *shown = output_of(installed, installed / "env/bin/python", "-c", script).splitlines()
    assert Path(folder).is_relative_to(installed)
    assert shown == [str(len(list((ROOT / "docs").glob("*.md")))), "Doubt", "False"]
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


def test_the_desktop_entry_starts_this_version(installed):
    cprscope(installed, "shortcut")
    (entry := configparser.ConfigParser()).read(installed / "applications/cprscope.desktop")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert output_of(installed, *shlex.split(entry["Desktop Entry"]["Exec"]), "--version") == f"cprscope {version}\n"
    assert (installed / "icons/hicolor/scalable/apps" / f"{entry['Desktop Entry']['Icon']}.svg").exists()
