import json

import numpy as np
import pandas as pd
import pytest

import cprscope
from app.cli import main
from tests.made import GOOD, chest, heart


@pytest.mark.parametrize("methods", [{}, {"filter": "lms", "detector": "svm", "atrial": "abs"}])
def test_a_file_gives_what_the_command_writes(edf, tmp_path, methods):
    options = [word for option, name in methods.items() for word in (f"--{option}", name)]
    assert main(["analyze", str(edf), "--out", str(tmp_path), *options]) == 0
    found = cprscope.analyze(edf, **methods)
    assert found.summary == json.loads((tmp_path / "case" / "summary.json").read_text())
    for name in ("signals", "compressions", "rhythm", "beats", "majority"):
        written = pd.read_csv(tmp_path / "case" / f"{name}.csv")
        pd.testing.assert_frame_equal(getattr(found, name), written, check_dtype=False, check_exact=True)


def test_arrays_give_what_their_file_gives(edf):
    of_file, of_arrays = cprscope.analyze(edf), cprscope.analyze(**cprscope.read(edf).channels, rate_hz=250)
    pd.testing.assert_frame_equal(of_arrays.signals, of_file.signals, check_exact=True)
    assert of_arrays.summary == of_file.summary


def test_an_empty_table_still_has_its_types():
    found = cprscope.analyze(ecg_mv=heart(1), rate_hz=250)
    assert (len(found.compressions), found.compressions.depth_mm.dtype) == (0, float)
    assert found.rhythm.fault.str.startswith("x").sum() == 0


def test_depth_alone_gives_the_compressions():
    found = cprscope.analyze(depth_mm=chest((1, None), (10, GOOD)), rate_hz=250)
    assert (found.summary["mean_depth_mm"], found.signals.clean_mv.count()) == (pytest.approx(55, abs=1.5), 0)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({}, TypeError, "give a recording"),
        ({"recording": "lost.edf"}, cprscope.InputError, "lost.edf: no such file"),
        ({"recording": "lost.edf", "filter": "LMS"}, ValueError, "filter is 'LMS', but must be one of auto"),
        ({"recording": "lost.edf", "detector": None}, ValueError, "detector is None"),
        ({"recording": "case.edf", "ecg_mv": [0.0]}, TypeError, "not both"),
        ({"recording": np.zeros(500), "rate_hz": 250}, TypeError, "ndarray; arrays go by keyword"),
        ({"recording": "case.edf", "filtre": "lms"}, TypeError, "no argument or channel named filtre"),
    ],
)
def test_a_wrong_call_names_its_cause(arguments, error, words):
    with pytest.raises(error, match=words):
        cprscope.analyze(**arguments)
