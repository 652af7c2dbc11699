import subprocess

from devices.audio.speaker import PLAYER
from tests.devices.audio.made import linux_only


@linux_only
def test_the_player_ends_when_the_program_is_gone(room):
    assert subprocess.run(PLAYER, stdin=subprocess.DEVNULL, env=room.env, timeout=30, check=False).returncode == 0
