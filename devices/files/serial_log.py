"""Text copied from Arduino's serial monitor: "10:00:01.033 -> 512", or "ecg:0.123,az:1.0"."""

import csv
import re
from pathlib import Path

from devices.text import Sniffed

LONGEST_LINE = 500
STAMPED = re.compile(r"(\d\d?:\d\d:\d\d\.\d+) -> ?(.*)")
VALUE = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
PAIR = re.compile(rf">?([A-Za-z_]\w*(?: ?\([^()]+\))?): *({VALUE})")
PAIRS = re.compile(rf"{PAIR.pattern}(?:[,;\s]+{PAIR.pattern})*[,;]?")
NUMBERS = re.compile(rf"{VALUE}(?:[,;\s]+{VALUE})*[,;]?")
LEAD_OFF = "!"  # as SparkFun's AD8232 sketch says it, in place of a sample


def is_serial_log(path: Path) -> bool:
    lines = _first_lines(path)
    logged = sum(bool(STAMPED.match(line) or PAIRS.fullmatch(line)) for line in lines)
    return len(lines) > 10 and logged > 0.8 * len(lines)


def write_table(path: Path, target: Path) -> None:
    """Rewrites the log as a table, with a column for each label or for each place on the line.

    The board's other messages are passed over.
    """
    first_rows = [row for line in _first_lines(path)[1:] if (row := _cells(line))]  # the very first may be cut
    names = max(map(list, first_rows), key=lambda labels: len(labels), default=[])
    with (
        Sniffed(path).open() as source,
        target.open("w", encoding="utf-8", newline="") as file,
    ):
        writer = csv.writer(file, delimiter=";")
        writer.writerow(names)
        for line in source:
            if (row := _cells(line[:LONGEST_LINE].strip())) is not None:
                writer.writerow(row.get(name, "nan") for name in names)


def _first_lines(path: Path) -> list[str]:
    return [line[:LONGEST_LINE].strip() for line in Sniffed(path).whole_lines if line.strip()]


def _cells(line: str) -> dict[str, str] | None:
    """A line's values by their labels, or None if the line is no sample."""
    stamped = STAMPED.match(line)
    text = stamped[2].strip() if stamped else line
    if PAIRS.fullmatch(text):
        cells = dict(PAIR.findall(text))
    elif NUMBERS.fullmatch(text):
        cells = {f"value {number}": value for number, value in enumerate(re.findall(VALUE, text), 1)}
    elif text == LEAD_OFF:
        cells = {}
    else:
        return None
    return {"time": stamped[1], **cells} if stamped else cells
