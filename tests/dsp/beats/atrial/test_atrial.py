import numpy as np
import pytest
from scipy import signal

from dsp.beats.atrial import EXTRACTORS
from dsp.signals import Trace
from tests.dsp.beats.made import fibrillating
from tests.made import run

SETTLED = slice(4500, 9000)
BAND = signal.butter(2, (1.5, 30), "bandpass", fs=250, output="sos")


def likeness(name, **options):
    ecg_mv, waves_mv = fibrillating(**options)
    found_mv = run(ecg=ecg_mv, atrial=name).traces[Trace.ATRIAL][SETTLED]
    return np.corrcoef(signal.sosfiltfilt(BAND, found_mv), waves_mv[SETTLED])[0, 1]


@pytest.mark.parametrize("name", EXTRACTORS.names)
def test_every_method_leaves_the_f_waves(name):
    assert likeness(name) > (0.97 if name == "auto" else 0.7)


def test_among_ventricular_beats_a_second_template_helps_and_the_default_helps_more():
    plain, extended, default = (likeness(name, ventricular_every=3) for name in ("esaf", "extended-esaf", "auto"))
    assert plain + 0.1 < extended < default
    assert default > 0.9
