import numpy as np
import pytest

from devices.audio.other_rate import OtherRate


@pytest.mark.parametrize("rate_hz", [8_000, 16_000, 44_100, 96_000, 192_000])
def test_a_tone_keeps_its_pitch_and_has_no_seams_whatever_the_buffers(rate_hz):
    tone = iter(np.sin(2 * np.pi * 880 * np.arange(200_000) / 48_000))

    def fill(out, count, _time, _status):
        out[:, 0] = np.fromiter(tone, float, count)

    convert = OtherRate(fill, rate_hz)
    blocks = [np.zeros((count, 1), np.float32) for count in (1, 1, 441, 7, 1024, 2) * 10]
    for block in blocks:
        convert(block, len(block), None, None)
    heard = np.concatenate(blocks)[:, 0]
    np.testing.assert_allclose(heard, np.sin(2 * np.pi * 880 * np.arange(len(heard)) / rate_hz), atol=0.002)
