"""A tone for each compression, whose pitch says how deep it was."""

import math

from app.resuscitation.guidelines import Grade, Guideline
from devices.audio import tones
from dsp.compressions.events import Compression

TONES = {Grade.LOW: tones.TOO_SHALLOW, Grade.GOOD: tones.ON_TARGET, Grade.HIGH: tones.TOO_DEEP}


def tone_for(compression: Compression, guideline: Guideline) -> tones.Sound | None:
    """The tone for this compression's depth. None if that was not measured: any tone would pass a judgement."""
    return TONES[guideline.depth_mm.grade(compression.depth_mm)] if math.isfinite(compression.depth_mm) else None
