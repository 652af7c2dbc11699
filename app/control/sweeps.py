"""The latest piece of a trace, for a page that sweeps it. `resources/phone/sweep.js` draws it.

Pieces overlap, so that a page can skip some and lose nothing.
"""

import math

from app.drills.scenario import Scenario
from app.drills.signals import ECG_KEPT_S
from app.monitor.state import Recent
from dsp.signals import RATE_HZ, to_samples

KEPT = to_samples(ECG_KEPT_S)
STEP_MV = 0.01


def piece_of(trace: Recent, every: int, step: float) -> dict[str, object]:
    """One sample in `every`, in whole steps of the trace's unit. `end` counts only such samples."""
    end = trace.end // every
    stop = len(trace.samples) - trace.end % every
    samples = trace.samples[stop - (KEPT // every - 1) * every : stop : every]
    steps = [round(one) if math.isfinite(one) else None for one in (samples / step).tolist()]
    return {"steps": steps, "end": end, "step": step, "rate_hz": RATE_HZ / every}


def ecg_piece(scenario: Scenario, every: int) -> dict[str, object]:
    """The ECG as the pads see it, with its artifact."""
    with scenario.lock:
        end = scenario.ecg_mv.end
        trace = Recent(scenario.ecg_mv[end - KEPT : end].copy(), end)
    return piece_of(trace, every, STEP_MV)
