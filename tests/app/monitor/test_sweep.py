import numpy as np

from app.monitor.state import Recent
from app.monitor.sweep import fitting_scale, sweep
from tests.made import heart


def test_a_sweep_overwrites_from_the_left_and_leaves_a_gap():
    screen = sweep(Recent(np.arange(150.0, 250), end=250), width=100, now=260)
    np.testing.assert_array_equal(screen, [*range(200, 250), *[np.nan] * 25, *range(175, 200)])
    wiped = sweep(Recent(np.arange(150.0, 250), end=250), width=100, now=260, first=230)
    np.testing.assert_array_equal(wiped, [*[np.nan] * 30, *range(230, 250), *[np.nan] * 50])


def test_the_automatic_gain_fits_the_beats_and_not_a_shock():
    ecg_mv = heart(8)
    ecg_mv[1000:1300] = 12
    assert fitting_scale(ecg_mv, current=4.0) == 1.5
