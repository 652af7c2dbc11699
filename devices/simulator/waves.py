"""The waves of a rhythm at another rate, under a pacer, or blocked by adenosine."""

import math
from dataclasses import replace
from functools import lru_cache

from devices.simulator.body import Body
from devices.simulator.heart import SPIKE, Deflection, HeartRhythm
from devices.simulator.rhythms import NARROW

PACED_BEAT = (SPIKE, Deflection(-0.02, 0.022, 0.3), Deflection(0.025, 0.032, -1.25), Deflection(0.27, 0.065, 0.55))
QRS_WITHIN_S = 0.06  # of the R wave; the waves outside it draw closer as the rate rises
DRAWS_IN_FROM_PER_MIN = 100.0
BLOCKED_ATRIA_PER_MIN = 90.0


def waves_of(usual: HeartRhythm, body: Body) -> HeartRhythm:
    """What the heart does now, if its rhythm usually looks like this."""
    pacer = body.therapy.pacer
    if pacer and body.has_capture:
        return HeartRhythm(pacer.rate_per_min, PACED_BEAT, unevenness=0.0)
    waves = at_rate(usual, round(body.own_rate_per_min))
    if body.therapy.is_blocked and body.rhythm in NARROW:
        waves = replace(waves, rate_per_min=0, atrial_per_min=0 if waves.fibrillation_mv else BLOCKED_ATRIA_PER_MIN)
    return replace(waves, spikes_per_min=pacer.rate_per_min) if pacer and body.is_firing else waves


@lru_cache(maxsize=64)
def at_rate(usual: HeartRhythm, beats_per_min: float) -> HeartRhythm:
    if not (usual.rate_per_min and beats_per_min):
        return usual
    rate_per_min = usual.rate_per_min * beats_per_min / usual.beats_per_min
    share = min(1.0, math.sqrt(max(usual.rate_per_min, DRAWS_IN_FROM_PER_MIN) / rate_per_min))
    beat = tuple(
        wave if abs(wave.after_r_s) < QRS_WITHIN_S else Deflection(share * wave[0], share * wave[1], wave.height_mv)
        for wave in usual.beat
    )
    return replace(usual, rate_per_min=rate_per_min, beat=beat)
