"""Sessions with a stored result, made without playing them."""

from datetime import datetime, timedelta
from itertools import count

import numpy as np

from app.records.attempts import catch_up
from app.records.database import open_records
from app.records.learners import all_learners
from devices.home import home
from devices.sessions.recorder import Recorder
from dsp.signals import Channel

NUMBERS = count()


def attempt(trainee, drill="Compressions", score=95, day="2026-03-02", missed=(), path=None, **facts):
    number = next(NUMBERS)
    basis = {
        "has_critical_error": False,
        "is_whole": True,
        "points": score,
        "missed_steps": missed,
        "lacks_depth": False,
    }
    figures = {"mean_depth_mm": 55, "depth_in_target": 0.96, "mean_rate_per_min": 110, "rate_in_target": 1.0}
    result = {"score": score, "outcome": "passed", "advice": [], "basis": basis, **figures}
    started = (datetime.fromisoformat(f"{day}T09:00+00:00") + timedelta(seconds=number)).isoformat()
    path = path or home() / "sessions" / f"{number}.cprs"
    stored = {"drill": drill, "trainee": trainee, "started": started, "algorithm": "erc-2025", "result": result}
    recorder = Recorder(path, {Channel.DEPTH: 250}, stored | facts)
    recorder.add({Channel.DEPTH: np.zeros(500)})
    recorder.close()
    return path


def learners():
    with open_records() as records:
        catch_up(records)
        return {one.name: one for one in all_learners(records)}
