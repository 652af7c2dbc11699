import os
import subprocess
import sys
from pathlib import Path

import pytest
from PyQt6.QtCore import QLibraryInfo

from tests.made import CPRSCOPE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs X11")


def last_words(**env):
    env = os.environ | {"QT_QPA_PLATFORM": "xcb"} | env
    done = subprocess.run([CPRSCOPE, "--mute", "--duration", "1"], env=env, capture_output=True, text=True, check=False)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    return line


def test_a_display_that_is_gone_gets_one_line():
    assert "could not connect to display" in last_words(DISPLAY="")


def test_the_libraries_that_are_really_missing_are_named(display, tmp_path):
    """Qt gets a copy of its X11 library that asks for two which no system has."""
    library = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)).parent / "lib" / "libQt6XcbQpa.so.6"
    changed = library.read_bytes().replace(b"icccm.so.4", b"icccm.so.9").replace(b"keysyms.so.1", b"keysyms.so.9")
    (tmp_path / library.name).write_bytes(changed)
    line = last_words(LD_LIBRARY_PATH=f"{tmp_path}:{library.parent}")
    assert "lacks libxcb-icccm.so.9, libxcb-keysyms.so.9;" in line
    assert "cursor" not in line


def test_a_damaged_library_is_named(display, tmp_path):
    (tmp_path / "libxcb-shape.so.0").write_text("damaged")
    assert "libxcb-shape.so.0: file too short" in last_words(LD_LIBRARY_PATH=str(tmp_path))
