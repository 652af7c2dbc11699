"""What the lines above a table say of it: its sampling rate, and its columns' names and units."""

import re
from collections.abc import Sequence
from typing import NamedTuple

LONGEST_LINE = 2000
NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
BETWEEN = r"""\s*(?:[(\[](\w+)[)\]])?[\s"':=,;]+"""  # a key and its value; it may hold the unit
RATE = rf"(?:sampl\w*[ _]?(?:rate|freq\w*)|abtast\w+|messrate|^fs|^rate|^frequency){BETWEEN}{NUMBER}\s*(k?hz)?"
IN_HERTZ = rf"()\b{NUMBER}\s*(hertz)"  # as Apple's watch writes it, in any language
INTERVAL = rf"(?:^interval|sampl\w*[ _]?(?:interval|period)|^delta[ _]?t){BETWEEN}{NUMBER}\s*([mµu]?s)?"
SECONDS = {"s": 1.0, "sec": 1.0, "ms": 1e-3, "µs": 1e-6, "us": 1e-6}
NAME_KEYS = r"channel ?(title|name)s?|labels?|leads?|ableitung|dérivation|derivación|derivazione|afleiding"
UNIT_KEYS = r"units?|unit ?name|einheit|unité|unidad|unità|eenheid|range"
OTHER_KEYS = r"\w+=|(top|bottom) ?value"  # LabChart's


class Preamble(NamedTuple):
    """Names and units are those of the table's last columns, as a column of time has none."""

    rate_hz: float | None
    names: list[str]
    units: list[str]


def read_preamble(lines: Sequence[str]) -> Preamble:
    names: list[str] = []
    units: list[str] = []
    for key, *values in map(_cells, lines):
        if re.fullmatch(NAME_KEYS, key.rstrip("=")):
            names = values
        elif re.fullmatch(UNIT_KEYS, key.rstrip("=")) and not (units and key.startswith("range")):
            units = [re.sub(r"^[-+±\d.,\s]+", "", value) for value in values]  # as in "2.000 mV"
    return Preamble(next(filter(None, map(_rate_hz, lines)), None), names, units)


def is_statement(line: str) -> bool:
    """Whether it is a key with its value, and so neither a table's header nor a row of it."""
    key, *values = _cells(line)
    is_key = bool(re.fullmatch(OTHER_KEYS, key)) or (
        bool(re.fullmatch(UNIT_KEYS, key)) and key != "range" and bool(values)
    )
    return is_key or _rate_hz(line) is not None or (line.lstrip().startswith("%") and "=" in line)


def _plain(line: str) -> str:
    return line[:LONGEST_LINE].strip().lstrip('#%/" ')


def _cells(line: str) -> list[str]:
    """The key is in lower case, and keeps its equals sign."""
    line = _plain(line)
    key, *values = re.split(r"\t" if "\t" in line else r"[;,:]|(?<==)", line)
    return [key.strip(' ":').lower(), *filter(None, (value.strip(' "') for value in values))]


def _rate_hz(line: str) -> float | None:
    line = _plain(line).lower()
    if match := re.search(RATE, line) or re.search(IN_HERTZ, line):
        digits = re.sub(r"^([12])[.,](000|024|200)$", r"\1\2", match[2]) if "khz" not in match.groups() else match[2]
        return float(digits.replace(",", ".")) * (1000 if "khz" in match.groups() else 1) or None
    if (match := re.search(INTERVAL, line)) and (unit_s := SECONDS.get(match[3] or match[1])):
        interval_s = float(match[2].replace(",", ".")) * unit_s
        return round(1 / interval_s, 6) if interval_s else None
    return None
