import numpy as np
import pytest

from app.coaching.depth_tones import tone_for
from devices.audio import tones
from dsp.compressions.events import Compression
from tests.app.made import ADULT


@pytest.mark.parametrize(
    ("depth_mm", "tone"),
    [(49.4, tones.TOO_SHALLOW), (49.6, tones.ON_TARGET), (60.4, tones.ON_TARGET), (61, tones.TOO_DEEP), (np.nan, None)],
)
def test_the_tone_agrees_with_the_number_on_screen(depth_mm, tone):
    assert tone_for(Compression(0, 0, depth_mm), ADULT) is tone
