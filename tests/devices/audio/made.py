"""The mark for tests that need Linux's sound system."""

import sys

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses PulseAudio and ALSA")
