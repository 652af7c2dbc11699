from itertools import product

import numpy as np
import pytest

from tests.dsp.compressions.made import board, move, strokes
from tests.made import acceleration, run


@pytest.mark.parametrize(
    ("sensor", "rate_hz", "rate_per_min", "stroke_s"),
    [
        *product(("acc", "depth"), (15, 100), (30, 42, 55), (None, 0.7)),
        ("depth", 15, 200, None),
    ],
)
def test_each_compression_is_counted_once_with_its_rate(sensor, rate_hz, rate_per_min, stroke_s):
    depth_mm, deepest_s = strokes(rate_per_min, stroke_s)
    found = run("none", rate_hz=rate_hz, **{sensor: board(depth_mm, sensor, rate_hz)}).compressions
    assert [one.time_s for one in found] == pytest.approx(deepest_s, abs=0.3)
    assert np.mean([one.rate_per_min for one in found[2:]]) == pytest.approx(rate_per_min, rel=0.05)
    assert np.nanmedian([one.depth_mm for one in found]) == pytest.approx(52, abs=6)


def test_the_slowest_accelerometer_counts_the_fastest_series_to_within_one():
    found = run("none", rate_hz=15, acc=board(strokes(200)[0], "acc", 15)).compressions
    assert len(found) == pytest.approx(20, abs=1)


@pytest.mark.parametrize("sensor", ["acc", "depth"])
def test_a_slow_series_does_not_depend_on_the_blocks(sensor):
    samples = {sensor: board(strokes(35, 1.0, count=10)[0], sensor, 17.5)}
    whole, cut = (run("none", rate_hz=17.5, sizes=sizes, **samples).compressions for sizes in ([10**9], [1, 7, 2]))
    assert [(one.deepest_at, one.reported_at) for one in cut] == [(one.deepest_at, one.reported_at) for one in whole]


@pytest.mark.parametrize("sensor", ["acc", "depth"])
def test_a_rescuer_who_speeds_up_is_followed(sensor):
    slow_mm, fast_mm = strokes(40, 0.7, count=10)[0][:-3000], strokes(110)[0][3000:]
    found = run("none", rate_hz=50, **{sensor: board(np.append(slow_mm, fast_mm), sensor, 50)}).compressions
    assert len(found) == pytest.approx(30, abs=1)
    assert found[-10].rate_per_min == pytest.approx(110, rel=0.1)


@pytest.mark.parametrize("sensor", ["acc", "depth"])
@pytest.mark.parametrize("starts_s", [range(2, 28, 5), range(2, 28, 6), (4, 6), range(4, 14, 2)])
def test_breaths_in_a_rhythm_are_no_slow_series(sensor, starts_s):
    depth_mm = sum(move(at_s, 1, -18) + move(at_s + 1, 1, 18) for at_s in starts_s)
    assert run("none", **{sensor: acceleration(depth_mm) if sensor == "acc" else depth_mm}).compressions == []
