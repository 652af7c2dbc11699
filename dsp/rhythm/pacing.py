"""Tells a pacemaker from stray spikes of noise, and says whether the heart answers it."""

from collections import deque
from collections.abc import Iterable
from itertools import combinations

from dsp.conditioning.spikes import Spike
from dsp.rhythm.terms import BEATING, Pacing, Rhythm
from dsp.signals import Samples, to_samples
from dsp.stream import SampleBuffer, is_whole, swing

INTERVALS = range(to_samples(0.33), to_samples(2.05))  # 180 to 30 a minute
STEADY = to_samples(0.016)  # how far one interval may differ from the next
ALIKE = 2.5  # the tallest of three spikes over the smallest. A spike is too brief to be sampled evenly.
RECENT = to_samples(6.0)
KNOWN_FOR = to_samples(30.0)  # a pacemaker that only steps in now and then is still believed for this long
ANSWER = slice(to_samples(0.02), to_samples(0.4))  # after a spike, where the beat that it starts would be
UNANSWERED = 0.2  # a smaller share of the heart's own beats is no beat
MOST = 0.7
FEWEST = 3


class PacingWatch:
    """Takes each spike that was found, and keeps those that are a pacemaker's."""

    def __init__(self) -> None:
        self._found: deque[Spike] = deque(maxlen=12)
        self._paced: deque[tuple[int, int]] = deque()  # where each spike is, and the spike with which that became known
        self._last_at = -1
        self._steady_at = -KNOWN_FOR

    def add(self, spikes: Iterable[Spike]) -> list[int]:
        """The samples at which the pacemaker is now known to have fired. The first two come with the third."""
        known: list[int] = []
        for spike in spikes:
            pair = next((pair for pair in combinations(self._found, 2) if _are_steady(*pair, spike)), ())
            if pair:
                self._steady_at = spike.at
            if spike.at - self._steady_at < KNOWN_FOR:
                new = [one.at for one in (*pair, spike) if one.at > self._last_at]
                self._paced.extend((at, spike.at) for at in new)
                self._last_at = spike.at
                known += new
            self._found.append(spike)
        return known

    def has_fired(self, now: int) -> bool:
        """Whether the pacemaker is known to have fired in the last seconds before sample `now`."""
        return any(now - RECENT < at and known_at <= now - ANSWER.stop for at, known_at in self._paced)

    def state(self, now: int, ecg: SampleBuffer, rhythm: Rhythm, under_cpr: bool) -> Pacing:
        """Whether a pacemaker is firing at sample `now`, and whether the heart answers it.

        `ecg` is the ECG without spikes, and `rhythm` what the detector reads in it.
        """
        while self._paced and self._paced[0][0] <= now - RECENT:
            self._paced.popleft()
        recent = [at for at, known_at in self._paced if known_at <= now - ANSWER.stop]
        if not recent:
            return Pacing.NONE
        if len(recent) >= FEWEST and rhythm is Rhythm.ASYSTOLE:
            return Pacing.NO_CAPTURE
        if len(recent) >= FEWEST and rhythm in BEATING and not under_cpr:
            ecg_mv = ecg[now - RECENT : now]
            return Pacing.NO_CAPTURE if _go_unanswered([at - now + RECENT for at in recent], ecg_mv) else Pacing.SPIKES
        return Pacing.SPIKES


def _are_steady(first: Spike, second: Spike, third: Spike) -> bool:
    heights_mv = [spike.height_mv for spike in (first, second, third)]
    interval = third.at - second.at
    is_even = interval in INTERVALS and abs(second.at - first.at - interval) <= STEADY
    return is_even and max(heights_mv) < ALIKE * min(heights_mv)


def _go_unanswered(places: list[int], ecg_mv: Samples) -> bool:
    """Whether most spikes have a flat line after them, while the heart beats at other times."""
    if not is_whole(ecg_mv):
        return False
    least_mv = UNANSWERED * swing(ecg_mv)
    return sum(swing(ecg_mv[at + ANSWER.start : at + ANSWER.stop]) < least_mv for at in places) >= MOST * len(places)
