"""Times, method names and missing figures, as the user reads them."""

import re
import unicodedata


class Missing(str):
    """Words that stand where a figure is lacking. A widget draws them faintly."""


NOT_MEASURED = Missing("not measured")
NUMBER_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
ACRONYMS = {"abs", "esaf", "lms", "psaa", "rls", "svm"}
TIME = re.compile(
    r"(?:(?:(\d{1,3}):(?=[0-5]?\d:))?"  # hours, if minutes under 60 follow
    r"(\d{1,4}):(?=[0-5]\d(?:\D|$)))?"  # minutes, if two digits of seconds under 60 follow
    r"(\d{1,7}(?:[.,]\d+)?)"  # seconds, with any decimals
)


def clock_text(time_s: float) -> str:
    hours, seconds = divmod(int(time_s), 3600)
    return (f"{hours}:" if hours else "") + f"{seconds // 60:02}:{seconds % 60:02}"


def isolated(text: str) -> str:
    """A user's text for use within a sentence, fenced so that a right-to-left script turns nothing else round."""
    is_right_to_left = any(unicodedata.bidirectional(letter) in ("R", "AL", "AN") for letter in text)
    return f"\u2068{text}\u2069" if is_right_to_left else text


def method_title(name: str) -> str:
    words = " ".join(word.upper() if word in ACRONYMS else word for word in name.split("-"))
    return "Automatic" if name == "auto" else words[0].upper() + words[1:]


def duration_text(duration_s: float) -> str:
    """A duration with its units, as "2 min 5 s", so that it is not taken for a time on the clock."""
    minutes, seconds = divmod(round(duration_s), 60)
    if not minutes:
        return f"{seconds} s"
    return f"{minutes} min {seconds} s" if seconds else f"{minutes} min"


def minutes_text(duration_s: float) -> str:
    """A guideline's interval, as a clinician says it: "two minutes"."""
    minutes, seconds = divmod(duration_s, 60)
    if seconds or not 2 <= minutes < len(NUMBER_WORDS):
        return duration_text(duration_s)
    return f"{count_text(int(minutes))} minutes"


def count_text(count: int) -> str:
    """A small number as a word."""
    return NUMBER_WORDS[count] if 0 <= count < len(NUMBER_WORDS) else str(count)


def seconds_from(text: str) -> float:
    """Reads seconds, or a time as `clock_text` writes it. Raises ValueError for anything else."""
    if not (match := TIME.fullmatch(text.strip())):
        raise ValueError(f"{text!r} is not a time such as 95, 1:35 or 1:01:35")
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return 3600 * hours + 60 * minutes + seconds
