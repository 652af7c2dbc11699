import math

import pytest

from devices.simulator.rescuer import Technique
from dsp.compressions.steadying import SteadyDepth
from tools.bench_polling import share_in_target, through_a_browser


@pytest.mark.parametrize(("sensor_hz", "least"), [(50, 0.92), (100, 0.95)])
def test_a_steady_depth_is_graded_rightly_though_the_browser_repeats_values(sensor_hz, least):
    assert share_in_target(55, sensor_hz, seeds=range(1)) > least
    assert share_in_target(44, sensor_hz, seeds=range(1)) < 0.1


@pytest.mark.parametrize("sensor_hz", [60, 100])
def test_a_change_is_shown_within_three_compressions(sensor_hz):
    found = through_a_browser([(15, Technique(55)), (10, Technique(38))], sensor_hz, seed=0)
    third = [one for one in found if one.time_s > 17.4][2]
    assert third.depth_mm == pytest.approx(38, abs=5)


def test_a_pause_begins_anew_and_a_wild_or_unknown_depth_stays_so():
    steady = SteadyDepth()
    shown = [steady(*one) for one in ((50, False), (54, True), (150, True), (math.nan, True), (30, False))]
    assert shown == pytest.approx([50, 52, 150, math.nan, 30], nan_ok=True)
