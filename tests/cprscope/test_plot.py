import sys

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import cprscope
from devices.simulator.heart import ASYSTOLE
from tests.made import GOOD, artifact, chest, heart

matplotlib.use("agg")


@pytest.fixture(scope="module")
def beats_that_vanish():
    depth_mm = chest((8, None), (14, GOOD))
    ecg_mv = np.concatenate((heart(8), heart(14, ASYSTOLE))) + artifact(depth_mm, 0.5)
    yield cprscope.analyze(ecg_mv=ecg_mv, depth_mm=depth_mm, rate_hz=250)
    pyplot.close("all")


@pytest.mark.parametrize(("start_s", "stop_s", "hatched"), [(1, 7, False), (18, 22, True)])
def test_the_stretch_is_drawn_and_hatched_where_it_is_doubted(beats_that_vanish, start_s, stop_s, hatched):
    _, clean, depth = beats_that_vanish.plot(start_s, 6).axes
    assert depth.get_xlim() == (start_s, stop_s)
    assert clean.lines[0].get_ydata()[0] == beats_that_vanish.signals.clean_mv[250 * start_s]
    assert clean.get_ylim()[1] >= 0.5
    assert any(area.get_hatch() for area in clean.collections) == hatched


@pytest.mark.parametrize(("arguments", "words"), [((30, 10), "runs from 0 to 22 s"), ((0, 0), "length_s")])
def test_a_stretch_outside_the_recording_is_refused(beats_that_vanish, arguments, words):
    with pytest.raises(ValueError, match=words):
        beats_that_vanish.plot(*arguments)


def test_without_matplotlib_it_says_how_to_get_it(beats_that_vanish, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        beats_that_vanish.plot()
