import shutil
from contextlib import closing

import pytest

from tools.sound_server import SoundServer


@pytest.fixture
def room(display):
    assert shutil.which("pulseaudio"), "python3 run.py test installs PulseAudio"
    with closing(SoundServer()) as server:
        yield server
