import os
import subprocess
import sys

import pytest

from tests.made import CPRSCOPE


@pytest.mark.skipif(sys.platform != "linux", reason="needs X11")
def test_a_display_that_is_gone_gets_one_line():
    env = os.environ | {"DISPLAY": "", "QT_QPA_PLATFORM": "xcb"}
    done = subprocess.run([CPRSCOPE, "--mute"], env=env, capture_output=True, text=True, check=False)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "could not connect to display" in line) == (2, True)
