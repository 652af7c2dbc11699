import pytest

from tests.devices.serial.made import parser
from tests.made import RECORDINGS, needs_recordings


@needs_recordings
@pytest.mark.parametrize(("name", "count", "first"), [("vf", 6672, [564, 585, 602]), ("sinus", 6316, [460, 465, 475])])
def test_the_real_olimex_captures_give_their_frames(name, count, first):
    frames = parser("olimex").feed((RECORDINGS / "files" / f"olimex-{name}.bin").read_bytes())
    clean = frames[-count:]
    stale = frames[:-count]
    assert [frame.counter for frame in clean] == [number % 256 for number in range(count)]
    assert [frame.values["ch1"] for frame in clean[:3]] == first
    assert len(stale) < 15
