"""A moment of a case as a reviewer reads and types it: from its start, or by the clock on the wall."""

from datetime import datetime
from typing import NamedTuple

from app.review.typed_times import DAY_S, by_the_clock, elapsed
from app.wording.figures import clock_text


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
        since, wall = (self._replace(by_wall=by_wall).text(time_s, decimals) for by_wall in (False, True))
        return f"{since} ({wall} by the clock)" if self.started else since

    def read(self, text: str) -> float:
        """The moment that the text names, in whichever way lies inside the case. Raises ValueError if none does."""
        ways = [elapsed(text), by_the_clock(text, self.started) if self.started else None]
        readings = [one for one in (reversed(ways) if self.by_wall else ways) if one]
        if not readings:
            raise ValueError(f"“{text}” is not a time such as 95, 1:35 or 14:32:10")
        for time_s, is_rough in readings:
            if -(60 if is_rough else 1) < time_s <= self.duration_s:  # it may name the minute in which the case began
                return max(0.0, time_s)
        raise ValueError(f"{text} is outside this case, which runs from {self.both(0)} to {self.both(self.duration_s)}")
