import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="uses Xvfb, PulseAudio and /proc")
def test_a_short_soak_and_many_switches_do_no_harm_and_leak_nothing():
    command = [sys.executable, "-m", "tools.soak", "--minutes", "0.2", "--switches", "30", "--no-manual"]
    done = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
