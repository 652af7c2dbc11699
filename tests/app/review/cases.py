"""A made-up arrest, gone through once, on which each test makes corrections of its own."""

import numpy as np

from app.review.case import Case, run_through
from app.review.debrief import Debrief
from app.review.gatherer import Gatherer
from app.review.scope import Scope
from devices.simulator.heart import VF
from dsp.pipeline import Pipeline
from tests.made import GOOD, artifact, chest, heart, write_record

# VF and CPR; an unlogged shock at 0:45; CPR; beats and no CPR from 1:20 to 2:30; CPR again to the end, at 3:00.
DEPTH_MM = chest((10, None), (30, GOOD), (10, None), (30, GOOD), (70, None), (30, GOOD))
ECG_MV = np.concatenate((heart(45, VF), heart(135))) + artifact(DEPTH_MM, 0.4)
_runs = {}


def case_file(folder, name="case", has_sensor=True):
    channels = {"DEPTH": (DEPTH_MM, "mm")} if has_sensor else {}
    return write_record(folder / name, ECG=(ECG_MV, "mV"), **channels)


def short_case(folder, name="case", seconds=20):
    folder.mkdir(exist_ok=True)
    return write_record(folder / name, DEPTH=(chest((seconds, GOOD)), "mm"))


def debriefed(path, **scope):
    case = Case(path)
    if (key := len(case.recording.rates_hz)) not in _runs:
        _runs[key] = Gatherer(), Pipeline(case.recording.rates_hz)
        for results in run_through(case.recording, _runs[key][1]):
            _runs[key][0].add(results)
    return Debrief(case, *_runs[key], Scope(**scope))
