import json
import os
import subprocess

import pytest

from app.cli import main
from app.drills.player import Move
from app.drills.script import Line, read_script
from devices.errors import InputError
from tests.made import CPRSCOPE

LINES = [Line(0.0, Move.COMPRESS), Line(12.5, Move.PULSE_CHECK), Line(20.0, Move.ENERGY, "200")]


@pytest.mark.parametrize(
    "saved",
    [
        b"time_s,action\n0,compress\n# a note\n1.25E+01,pulse-check\n20,energy 200\n",
        "\ufeffTime_s;Action;Note\r\n20;Energy 200 J;\r\n0;Compress;go\r\n12,5;pulse check;\r\n;;\r\n".encode(),
        "action\ttime_s\ncompress\t0:00\npulse_check\t12.5\nenergy 200\t0:20".encode("utf-16"),
    ],
)
def test_a_script_reads_the_same_however_it_was_saved(tmp_path, saved):
    (tmp_path / "s.csv").write_bytes(saved)
    assert read_script(tmp_path / "s.csv") == LINES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,compress", "header"),
        ("time_s,action\n0,compress\n5,defib", "line 3: 'defib' is no action"),
        ("time_s,action\n-1,compress", "line 2: '-1' is not a time"),
        ("time_s,action\n#REF!,stop", "line 2: '#REF!' is not a time"),
        ("time_s,action\n1,energy 900", "1 to 360"),
        ("time_s,action\n1,energy 03609", "1 to 360"),
        ("time_s,action\n", "no action"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, text, cause):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_script(tmp_path / "s.csv")


def test_a_script_plays_from_the_command_line_and_its_errors_reach_the_summary(tmp_path):
    (tmp_path / "s.csv").write_text("time_s,action\n7,compress\n10,shock\n20,end\n")
    arguments = ["--script", tmp_path / "s.csv", "--speed", 30, "--record", tmp_path / "run.cprs", "--mute"]
    env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    ran = subprocess.run(
        [CPRSCOPE, "drill", "vf-arrest", *map(str, arguments)], env=env, capture_output=True, text=True, check=True
    )
    assert "Result: failed" in ran.stdout
    assert main(["analyze", str(tmp_path / "run.cprs"), "--out", str(tmp_path)]) == 0
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["critical_errors"] == ["shock-with-hands-on"]
