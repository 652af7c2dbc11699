"""A moment of a case as a reviewer reads and types it: from its start, or by the clock on the wall."""

import re
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from app.wording.figures import clock_text, seconds_from

DAY_S = 86400
TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")


class CaseClock(NamedTuple):
    """Writes and reads the times of one case. With `by_wall`, a time of day comes first."""

    duration_s: float
    started: datetime | None = None
    by_wall: bool = False

    @property
    def zero_s(self) -> float:
        """What this clock shows at the first sample."""
        at = self.started
        return 3600 * at.hour + 60 * at.minute + at.second + at.microsecond / 1e6 if at and self.by_wall else 0.0

    def text(self, time_s: float, decimals: int = 0) -> str:
        shown_s = round(max(0.0, self.zero_s + time_s), decimals or 3)
        fraction = f"{shown_s % 1:.{decimals}f}"[1:] if decimals else ""
        if not (self.by_wall and self.started):
            return clock_text(shown_s) + fraction
        minutes, seconds = divmod(int(shown_s) % DAY_S, 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{fraction}"

    def both(self, time_s: float, decimals: int = 0) -> str:
        """The time from the start, and the time of day if that is known."""
        elapsed, wall = (self._replace(by_wall=by_wall).text(time_s, decimals) for by_wall in (False, True))
        return f"{elapsed} ({wall} by the clock)" if self.started else elapsed

    def read(self, text: str) -> float:
        """The moment that the text names, in whichever way lies inside the case. Raises ValueError if none does."""
        readings_s = self._as_time_of_day(text.strip())
        with suppress(ValueError):
            readings_s.insert(len(readings_s) if self.by_wall else 0, seconds_from(text))
        if not readings_s:
            raise ValueError(f"“{text}” is not a time such as 95, 1:35 or 14:32:10")
        if inside_s := [time_s for time_s in readings_s if time_s <= self.duration_s]:
            return inside_s[0]
        raise ValueError(f"{text} is outside this case, which runs from {self.both(0)} to {self.both(self.duration_s)}")

    def _as_time_of_day(self, text: str) -> list[float]:
        if not (self.started and (match := TIME_OF_DAY.fullmatch(text))):
            return []
        typed_s = 3600 * int(match[1]) + 60 * int(match[2]) + float((match[3] or "0").replace(",", "."))
        after_s = (typed_s - self._replace(by_wall=True).zero_s) % DAY_S
        holds_the_start = DAY_S - after_s < (1 if match[3] else 60)  # the second or the minute in which it began
        return [0.0 if holds_the_start else after_s]
