"""Dates and times of day as people write them. A date whose day and month could be swapped is not read."""

import re
from collections.abc import Sequence
from datetime import datetime

from devices.recording import iso_time, known_start

YEAR_FIRST = r"(?<!\d)(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)"
YEAR_LAST = r"(?<!\d)(\d\d?)([-/.])(\d\d?)[-/.](\d{4})(?!\d)"
TIME_OF_DAY = r"(?<![\d:])(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,:](\d+))?)?\s*([ap]\.?m\.?)?\s*(z|utc|[-+]\d\d:?\d\d)?"
# The keys that say when a recording began, and not when it ended or was exported, or when anybody was born
START_KEYS = (
    r"(record(ing|ed)?|acquisition|measurement)?(start(ed)?|begin)?(date|time|dateandtime|datetime|timestamp|at|on)?"
    r"|(start|aufzeichnungs)?(datum|zeit|uhrzeit)"
)
CLOCK_KEYS = r".*(start|begin).*|time|uhrzeit"  # under any other, a time without a date may be a duration
STATEMENT = r"""[\s#%"]*([^\W\d][\w /]*?)["\s]*(?::=|[:=,;\t])[\s",;]*(\d.*?)[\s",;]*"""
LONGEST_LINE = 200


def moment_in(text: str) -> datetime | None:
    """The date and the time of day that this text holds; None unless both are there, and plain."""
    date = re.search(YEAR_FIRST, text) or re.search(YEAR_LAST, text)
    if not date or not (day := _iso_date(date)):
        return None
    rest = f"{text[: date.start()]} {text[date.end() :]}".strip("'[] ,T_")
    if not (time := re.fullmatch(TIME_OF_DAY, rest.lower())):
        return None
    hour, minute, second = (int(part or 0) for part in time.groups()[:3])
    if time[5]:
        hour = hour % 12 + 12 * time[5].startswith("p")
    zone = "Z" if time[6] in ("z", "utc") else time[6] or ""
    return known_start(iso_time(f"{day}T{hour:02}:{minute:02}:{second:02}.{time[4] or 0}{zone}"))


def unclear_date_in(text: str) -> str | None:
    """A date in this text that may have either its day or its month first."""
    date = re.search(YEAR_LAST, text)
    return date[0] if date and not _iso_date(date) else None


def has_date(text: str) -> bool:
    return bool(re.search(YEAR_FIRST, text) or re.search(YEAR_LAST, text))


def stated_start(lines: Sequence[str]) -> tuple[str, str]:
    """The date and the time at which the lines above a table say that it began. Either may be empty, or hold both."""
    matches = (re.fullmatch(STATEMENT, line[:LONGEST_LINE]) for line in lines)
    stated = {re.sub(r"[\W_]", "", match[1].lower()): match[2] for match in matches if match}
    keys = sorted((key for key in stated if re.fullmatch(START_KEYS, key)), key=lambda key: "start" not in key)
    dates = (stated[key] for key in keys if has_date(stated[key]))
    times = (stated[key] for key in keys if has_date(stated[key]) or re.fullmatch(CLOCK_KEYS, key))
    return next(dates, ""), next((time for time in times if ":" in time), "")


def _iso_date(date: re.Match[str]) -> str | None:
    if len(date[1]) == 4:
        return f"{date[1]}-{int(date[2]):02}-{int(date[3]):02}"
    first, second = int(date[1]), int(date[3])
    if date[2] == "." or first > 12 or first == second:  # wherever dates have points, the day comes first
        day, month = first, second
    elif second > 12:
        day, month = second, first
    else:
        return None
    return f"{date[4]}-{month:02}-{day:02}"
