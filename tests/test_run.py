import os
import subprocess
import sys
from pathlib import Path

import pytest

SLOW_TO_CLOSE = """
import os, signal, time
try:
    os.killpg(0, signal.SIGINT)  # as a console sends Ctrl+C: to the launcher too
    time.sleep(60)
except KeyboardInterrupt:
    time.sleep(0.6)
    raise SystemExit(7)
"""


@pytest.mark.skipif(os.name != "posix", reason="sends the signal to a process group")
def test_ctrl_c_leaves_the_program_time_to_close():
    launcher = (
        "import run, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "sys.exit(run.wait_for([sys.executable, '-c', sys.argv[1]]))"
    )
    command = [sys.executable, "-c", launcher, SLOW_TO_CLOSE]
    assert subprocess.run(command, cwd=Path(__file__).parents[1], start_new_session=True, check=False).returncode == 7
