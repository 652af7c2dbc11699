import numpy as np
import pytest

from app.coaching.prompts import Prompt
from devices.audio import voice


@pytest.mark.parametrize("prompt", Prompt)
def test_each_prompt_has_a_clip_as_long_as_its_words(prompt):
    assert 0.04 < voice.duration_s(prompt.clip) / len(prompt.value) < 0.14
    assert np.abs(voice.clip(prompt.clip)).max() > 0.5
