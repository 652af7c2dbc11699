import numpy as np
import pytest

from devices.phones.messages import Batch, Refused
from devices.phones.motion import Motion
from devices.phones.sensor import PhoneInput
from devices.simulator.rescuer import Technique
from dsp.compressions.tracker import AXES, GYROS, CompressionTracker
from tests.made import GOOD, acceleration, chest
from tools.phones import axes_of, readings_of


class Link:
    """A phone whose messages take 20 ms or more, on a clock that the test winds."""

    def __init__(self, alone=True):
        self.now_s = 500.0
        self.motion = Motion(lambda: self.now_s)
        self.input = PhoneInput(self.motion, alone)
        self.tracker = CompressionTracker((*AXES, *GYROS))
        self.compressions, self.lost, self.samples = [], 0, 0

    def wait(self, duration_s):
        for _ in range(round(duration_s / 0.05)):
            self.now_s += 0.05
            if block := self.input.poll(self.now_s - 500):
                self.compressions += self.tracker(block)[0].compressions
                self.lost += sum(map(len, self.tracker.gaps))
                self.samples += len(block[AXES[0]])

    def play(self, readings, stall=(0, 0), run="first", twice=False):
        sent = 0
        for time_s in np.arange(0.05, readings[-1, 0] / 1000 + 0.1, 0.05):
            due = np.searchsorted(readings[:, 0], 1000 * (time_s - 0.02))
            if not stall[0] < time_s < stall[1]:
                self.motion.add(Batch(run, readings[max(0, sent - 2 * twice) : due]))
                sent = due
            self.wait(0.05)
        return self

    @property
    def depths_mm(self):
        return np.array([one.depth_mm for one in self.compressions])


def readings(*spells, seed=0, rate_hz=60, sign=1):
    rng = np.random.default_rng(seed)
    return readings_of(sign * axes_of(acceleration(chest(*spells)), rng), rng, rate_hz)


@pytest.mark.parametrize("seed", range(8))
def test_depth_is_within_2_mm_any_way_up_with_either_sign_at_any_rate(seed):
    depth_mm = 30 + 5 * seed
    spells = ((2, None), (15, Technique(depth_mm=depth_mm)))
    true_mm = np.median([part.max() for part in np.array_split(chest(*spells)[1000:], 20)])
    link = Link().play(readings(*spells, seed=seed, rate_hz=(50, 60, 100)[seed % 3], sign=(-1) ** seed))
    assert len(link.compressions) == pytest.approx(27, abs=1)
    assert np.nanmedian(link.depths_mm) == pytest.approx(true_mm, abs=2)


def test_a_stall_and_a_repeated_message_change_nothing():
    sent = readings((1, None), (20, GOOD))
    smooth, stalled = Link().play(sent), Link().play(sent, stall=(5, 13), twice=True)
    assert [one.time_s for one in stalled.compressions] == pytest.approx(
        [one.time_s for one in smooth.compressions], abs=0.01
    )
    np.testing.assert_allclose(stalled.depths_mm, smooth.depths_mm, atol=0.3)
    assert (stalled.lost, stalled.motion.taken, stalled.motion.too_late) == (0, len(sent), 0)


def test_beside_an_ecg_a_stall_is_a_gap_from_which_it_recovers():
    link = Link(alone=False).play(readings((1, None), (20, GOOD)), stall=(5, 9))
    assert link.lost / 250 == pytest.approx(3.5, abs=0.3)
    assert np.median(link.depths_mm[-15:]) == pytest.approx(55, abs=2)


@pytest.mark.parametrize(("says_so", "away_s"), [(True, 5), (False, 30)])
def test_a_locked_screen_or_a_reload_is_a_gap_as_long_as_it_lasted(says_so, away_s):
    link = Link().play(readings((6, GOOD)))
    link.motion.add(Batch("first", np.empty((0, 7)), is_idle=says_so))
    link.wait(away_s)
    assert "stopped sending" in link.input.problem
    link.play(readings((8, GOOD)), run="second")
    assert (link.lost / 250, link.samples / 250) == pytest.approx((away_s, away_s + 14), abs=0.4)
    assert (sum(one.after_gap for one in link.compressions), link.input.problem) == (1, None)


def test_a_phone_that_lies_still_is_not_a_lost_sensor():
    still = readings((5, None))
    still[:, 1:4] = (0, 0, 9.8)
    link = Link().play(still)
    assert (link.lost, link.compressions, link.samples > 1200) == (0, [], True)


def test_a_clock_that_stood_still_is_caught_up_with():
    sent = readings((16, GOOD))
    link = Link().play(sent[:300])
    link.wait(5)
    for first in range(300, len(sent), 3):
        link.motion.add(Batch("first", sent[first : first + 3]))
        link.wait(0.05)
    assert link.input.lag_s < 0.3


def test_a_sensor_at_its_limit_says_so():
    sent = readings((1, None))
    sent[-3:, 3] = 19.6
    assert "at its limit" in Link().play(sent).input.problem


def test_readings_that_outrun_the_clock_are_refused():
    link = Link()
    sent = readings((40, None))
    link.motion.add(Batch("first", sent[:300]))
    with pytest.raises(Refused, match="ahead of the clock"):
        link.motion.add(Batch("first", sent[300:]))


def test_no_compression_beside_a_gap_is_given_a_wrong_depth():
    sent = readings((40, Technique(unevenness=0)), rate_hz=250)
    link = Link().play(sent[sent[:, 0] % 4300 > 300])
    assert (np.nanmin(link.depths_mm), np.nanmax(link.depths_mm)) == pytest.approx((55, 55), abs=5)
