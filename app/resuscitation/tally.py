"""The figures of the technique of some compressions."""

import math

import numpy as np

from app.resuscitation.guidelines import Guideline, Target
from app.resuscitation.sets import Strokes
from dsp.signals import Samples


def mean_of(values: Samples) -> float:
    """The mean of the values that were measured; NaN if none was."""
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else math.nan


def shares_off(values: Samples, target: Target) -> tuple[float, float]:
    """The shares of the measured values below and above the target, by the whole numbers on screen."""
    shown = values[np.isfinite(values)].round()
    return mean_of((shown < target.low).astype(float)), mean_of((shown > target.high).astype(float))


def technique(strokes: Strokes, guideline: Guideline) -> dict[str, float]:
    """The means and the shares in target of these compressions, by their keys in `summary.json`."""
    return {
        "mean_depth_mm": mean_of(strokes.depths_mm),
        "mean_rate_per_min": mean_rate_per_min(strokes),
        "mean_leaning_mm": mean_of(strokes.leanings_mm),
        "mean_duty_cycle": mean_of(strokes.duty_cycles),
        "depth_in_target": 1 - sum(shares_off(strokes.depths_mm, guideline.depth_mm)),
        "rate_in_target": 1 - sum(shares_off(strokes.rates_per_min, guideline.rate_per_min)),
        "full_recoil": 1 - sum(shares_off(strokes.leanings_mm, Target(-math.inf, guideline.most_leaning_mm))),
    }


def mean_rate_per_min(strokes: Strokes) -> float:
    """The mean rate, taken from the mean interval so that it is the number of compressions in a minute of them."""
    return 1 / mean_of(1 / strokes.rates_per_min)
