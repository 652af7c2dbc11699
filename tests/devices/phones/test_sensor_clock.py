import numpy as np
import pytest

from devices.phones.sensor_clock import SensorClock


def polled(sensor_hz, seed, moves_until_s=20.0):
    """Twenty seconds of a browser's readings. The last column is when the sensor took each."""
    rng = np.random.default_rng(seed)
    stamps_s = np.arange(0.05, 20, 1 / 60)
    stamps_s += rng.normal(0, 0.001, len(stamps_s))
    sensed_s = stamps_s - (stamps_s - rng.uniform(0, 0.02)) % (1 / sensor_hz)
    turn = 2 * np.pi * 1.8 * np.minimum(sensed_s, moves_until_s)
    axes = [6 * np.sin(turn), 6 * np.cos(turn), np.full_like(turn, 9.8)]
    return np.column_stack([stamps_s, *np.round(axes, 1), sensed_s])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("sensor_hz", [49.6, 50.3, 52])
def test_the_readings_of_a_slow_sensor_are_spaced_as_it_took_them(sensor_hz, seed):
    readings = SensorClock()(polled(sensor_hz, seed))
    readings = readings[readings[:, 0] > 3]
    ages_s = readings[:, 0] - readings[:, -1]
    assert np.percentile(np.abs(ages_s - np.median(ages_s)), 95) < 0.002
    assert len(readings) == pytest.approx(17 * sensor_hz, rel=0.01)


@pytest.mark.parametrize("sensor_hz", [100, 200])
def test_a_quick_sensor_s_readings_are_left_alone(sensor_hz):
    readings = polled(sensor_hz, seed=0)
    assert np.array_equal(SensorClock()(readings), readings)


@pytest.mark.parametrize("rate_hz", [25, 50, 52])
def test_repeats_among_readings_that_were_not_polled_move_nothing(rate_hz):
    times_s = np.arange(0.05, 20, 1 / rate_hz)
    readings = np.column_stack([times_s, np.random.default_rng(0).normal(0, 5, (len(times_s), 3)).round(1)])
    readings[9::9, 1:] = readings[8:-1:9, 1:]
    assert np.array_equal(SensorClock()(readings), readings)


def test_a_phone_that_comes_to_rest_leaves_no_gap():
    times_s = SensorClock()(polled(50.3, seed=0, moves_until_s=5))[:, 0]
    assert times_s[-1] > 19.9
    assert 0 < np.diff(times_s).min() <= np.diff(times_s).max() < 0.045


def test_how_the_readings_are_cut_into_messages_changes_nothing():
    readings = polled(50.3, seed=1)
    clock = SensorClock()
    in_parts = np.concatenate([clock(part) for part in np.array_split(readings, 700)])
    assert np.array_equal(in_parts, SensorClock()(readings))
