"""Times as people type them: from the recording's start, or by the clock on the wall."""

import re
import unicodedata
from datetime import datetime, timedelta
from typing import NamedTuple

from app.wording.figures import seconds_from
from devices.recording import iso_time

NUMBER = r"(\d{1,6}(?:[.,]\d+)?)"
IN_UNITS = re.compile(
    rf"(?:{NUMBER} ?(?:h|hrs?|hours?) ?)?"
    rf"(?:{NUMBER} ?(?:m|mins?|minutes?|') ?)?"
    rf"(?:{NUMBER} ?(?:s|secs?|seconds?|\"|'')?)?"
)
CLOCK = re.compile(
    r"(?:\d{1,4}[./-]\d\d?[./-]\d{1,4},? )?"  # a date, which the recording's own settles
    r"(\d\d?)(?:[:.h]|(?=\d\d$))(\d\d)"  # hours and minutes, perhaps with nothing between
    r"(?:[:.](\d\d(?:[.,]\d+)?))? ?([ap]\.?m\.?|h|uhr)?"
)
DAY_S = 86_400


class TypedTime(NamedTuple):
    """Seconds from the first sample. It `is_rough` if it was given only to the minute."""

    time_s: float
    is_rough: bool = False


def elapsed(text: str) -> TypedTime | None:
    """Reads 95, 1:35, 0:01:35, 95 s or 1 min 35 s."""
    text = _plain(text).removeprefix("+")
    sign = -1 if text.startswith("-") else 1
    text = text.removeprefix("-")
    if re.fullmatch(r"[1-9],\d{3}", text):  # a thousand and some, or one and a bit
        return None
    if re.fullmatch(r"\d(?:[.,]\d+)?e[-+]?0?\d", text):
        return TypedTime(sign * float(text.replace(",", ".")))
    try:
        return TypedTime(sign * seconds_from(text))
    except ValueError:
        match = IN_UNITS.fullmatch(text)
    if not (text and match):
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return TypedTime(sign * (3600 * hours + 60 * minutes + seconds), is_rough=match[3] is None and minutes % 1 == 0)


def by_the_clock(text: str, started: datetime) -> TypedTime | None:
    """Reads 14:32, 14.32.05, 1432, 2:32 pm, or a date and time. A time of day is the one nearest to `started`."""
    started = started.replace(tzinfo=None)
    if "-" in text and ":" in text and (moment := iso_time(text)):
        return TypedTime((moment.replace(tzinfo=None) - started).total_seconds(), is_rough=text.count(":") == 1)
    if not (match := CLOCK.fullmatch(_plain(text))):
        return None
    hour, minute, second = int(match[1]), int(match[2]), float((match[3] or "0").replace(",", "."))
    if (half := (match[4] or "")[:1]) in ("a", "p"):
        hour = hour % 12 + 12 * (half == "p") if hour <= 12 else 99
    if hour > 24 or minute > 59 or second >= 60:
        return None
    midnight = started.replace(hour=0, minute=0, second=0, microsecond=0)
    after_s = (midnight + timedelta(hours=hour, minutes=minute, seconds=second) - started).total_seconds()
    return TypedTime((after_s + DAY_S / 4) % DAY_S - DAY_S / 4, is_rough=match[3] is None)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).lower().replace("−", "-").split())
