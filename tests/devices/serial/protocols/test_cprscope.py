import os
import shutil
import subprocess

import pytest

import resources
from devices.serial.protocols import Frame
from tests.devices.serial.made import parser


def test_our_checksum_rejects_every_flipped_bit():
    frame = parser("cprscope").encode(Frame({"ecg": 400}, counter=5))
    flipped = (frame[:n] + bytes([frame[n] ^ 1 << bit]) + frame[n + 1 :] for n in range(25) for bit in range(8))
    assert len(parser("cprscope").feed(frame)) == 1
    assert not any(parser("cprscope").feed(data) for data in flipped)


@pytest.mark.skipif(not (shutil.which("arduino-builder") or os.environ.get("CI")), reason="needs arduino-builder")
def test_the_sketch_compiles_for_an_uno(tmp_path):
    folders = [
        "-hardware",
        "/usr/share/arduino/hardware",
        "-hardware",
        "/usr/share/arduino-builder",
        "-tools",
        "/usr/bin",
    ]
    old_compiler = "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"  # Debian 12's lacks it
    sketch = resources.FOLDER / "firmware" / "cprscope" / "cprscope.ino"
    options = ["-fqbn", "arduino:avr:uno", "-build-path", tmp_path, "-prefs", old_compiler, "-warnings", "all"]
    done = subprocess.run(
        ["arduino-builder", "-compile", *folders, *options, sketch], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert "cprscope.ino:" not in done.stderr
    assert (tmp_path / "cprscope.ino.hex").stat().st_size > 0
