"""The parts of the Windows installer's build that need no download. `run.py installer check` tries the rest."""

import ast
import subprocess
import sys
import tomllib
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tools.installer.in_wine.import_all import PACKAGES, imports_in
from tools.installer.launcher import command_from
from tools.installer.libraries import needed_by
from tools.installer.licences import part_of_wheel, write_licences
from tools.installer.pins import WHEEL_PINS, read_pins
from tools.installer.places import ROOT
from tools.installer.prune import QT_MODULES, prune
from tools.installer.user_path import with_added, without
from tools.installer.wheels import unpinned


def test_the_pins_satisfy_pyproject():
    pinned = dict(pin.split("==") for pin in read_pins(WHEEL_PINS))
    wanted = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
    on_windows = [one for one in wanted if not one.marker or one.marker.evaluate({"sys_platform": "win32"})]
    versions = {one: pinned.get(canonicalize_name(one.name)) for one in on_windows}
    unmet = [str(one) for one, version in versions.items() if not (version and version in one.specifier)]
    assert not unmet, "run `python3 run.py installer renew`"


def test_a_wheel_of_another_version_is_not_pinned():
    sip, numpy = distribution("PyQt6_sip"), distribution("numpy")
    assert unpinned([sip, numpy], [f"pyqt6-sip=={sip.version}", "numpy==1.0"]) == ["numpy"]


def test_every_qt_module_that_the_program_imports_is_kept():
    statements = [one for path in (ROOT / PACKAGES[0]).rglob("*.py") for one in imports_in(path.read_bytes())]
    modules = {getattr(ast.parse(one).body[0], "module", "") for one in statements}
    of_qt = {module.removeprefix("PyQt6.") for module in modules if module.startswith("PyQt6.")}
    assert "QtWidgets" in of_qt
    assert of_qt <= set(QT_MODULES)


def test_imports_inside_functions_are_found():
    source = b"import grp\ndef slow():\n    from scipy import signal\n"
    assert list(imports_in(source)) == ["from scipy import signal"]


def test_pruning_keeps_what_is_loaded(tmp_path):
    kept = {"PyQt6/QtCore.pyd", "PyQt6/Qt6/plugins/platforms/qwindows.dll", "numpy/testing/a.py", "scipy/signal/a.py"}
    gone = {"PyQt6/QtQml.pyd", "PyQt6/Qt6/plugins/tls/qopenssl.dll", "pandas/tests/io/tests/a.h", "scipy/odr/a.py"}
    packages = tmp_path / "Lib/site-packages"
    for name in kept | gone:
        (packages / name).parent.mkdir(parents=True, exist_ok=True)
        (packages / name).touch()
    prune(tmp_path)
    assert {path.relative_to(packages).as_posix() for path in packages.rglob("*.*")} == kept


IMPORTS = {"a.pyd": ["B.DLL", "KERNEL32.dll"], "b.dll": ["msvcp140.dll", "api-ms-win-crt-heap-l1-1-0.dll"]}


def dlls_for(*offered):
    return needed_by([Path("a.pyd")], map(Path, offered), lambda binary: IMPORTS.get(binary.name, []))


def test_dlls_are_followed_and_the_first_offered_wins():
    found = dlls_for("new/msvcp140.dll", "old/msvcp140.dll", "b.dll", "unused.dll")
    assert found == {Path("b.dll"), Path("new/msvcp140.dll")}


def test_a_missing_dll_stops_the_build():
    with pytest.raises(LookupError, match=r"b\.dll needs msvcp140\.dll"):
        dlls_for("b.dll")


def test_the_launchers_archive_runs_the_command(tmp_path):
    (tmp_path / "cprscope.exe").write_bytes(command_from(b"MZ"))
    assert subprocess.check_output([sys.executable, tmp_path / "cprscope.exe", "--version"]).startswith(b"cprscope ")


def test_a_wheels_licence_is_copied_and_listed(tmp_path):
    segno = distribution("segno")
    write_licences(tmp_path / "licences", [part_of_wheel(segno)])
    assert "Redistribution" in next(tmp_path.glob("licences/segno/LICENSE*")).read_text("utf-8")
    assert f"segno {segno.version}: BSD" in (tmp_path / "licences/README.txt").read_text("utf-8")


@pytest.mark.parametrize("path", ["", r"C:\a", r"%USERPROFILE%\a;;C:\Ours\binary;"])
def test_the_users_path_gets_our_folder_once_and_is_given_back_as_it_was(path):
    added = with_added(with_added(path, r"C:\Ours\bin"), r"C:\Ours\bin")
    assert added.split(";").count(r"C:\Ours\bin") == 1
    assert without(added, r"c:\ours\BIN") == path
