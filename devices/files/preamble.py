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
SIZE_KEYS = r"resolution|scale|sensitivity"
PER_COUNT = r"(?i)/\s*(lsb|bit|count|digit)$"
OTHER_RATES = r"orig|acc|gyr|imu|resp|ppg|pleth|filter|pass|notch|mains|^frequency"
ASSIGNED = r"([^\t,;:]+?)\s*:=\s*(.*)"
OTHER_KEYS = r"\w+=|(top|bottom) ?value"  # LabChart's


class Preamble(NamedTuple):
    """The rate, names and units that the lines above a table state.

    Names and units are those of the table's last columns, as a column of time has none.
    """

    rate_hz: float | None
    names: list[str]
    units: list[str]
    units_are_of_ranges: bool = False  # which does not say that the values are in them


def read_preamble(lines: Sequence[str]) -> Preamble:
    names, units = _listed_channels(lines)
    ranges: list[str] = []
    for key, *values in map(_cells, lines):
        if re.fullmatch(NAME_KEYS, key.rstrip("=")):
            names = values
        elif key.rstrip("=") == "range":
            ranges = [re.sub(r"^[-+±\d.,\s]+", "", value) for value in values]  # as in "2.000 mV"
        elif re.fullmatch(UNIT_KEYS, key.rstrip("=")) or (not units and _is_size_of_count(key, values)):
            units = values
    return Preamble(_the_rate_hz(lines), names, units or ranges, not units)


def _listed_channels(lines: Sequence[str]) -> tuple[list[str], list[str]]:
    """The names and units that BIOPAC lists: it writes "2 channels", and then a line for each name and each unit."""
    for at, line in enumerate(lines):
        if match := re.fullmatch(r"(\d\d?) channels?", line.strip()):
            listed = [one.strip() for one in lines[at + 1 :][: 2 * int(match[1])]]
            return listed[::2], listed[1::2]
    return [], []


def _is_size_of_count(key: str, values: Sequence[str]) -> bool:
    return bool(re.fullmatch(SIZE_KEYS, key.rstrip("=")) and len(values) == 1 and re.search(PER_COUNT, values[0]))


def _the_rate_hz(lines: Sequence[str]) -> float | None:
    """The sampling rate that these lines state, or None if that is not clear.

    Of several, it is the ECG's, or the only one that is not said to be something else's.
    """
    stated = {_plain(line).lower(): rate_hz for line in lines if (rate_hz := _rate_hz(line))}
    ecg_rates_hz = {hz for line, hz in stated.items() if re.search("e[ck]g", line)}
    plain_rates_hz = {hz for line, hz in stated.items() if not re.search(OTHER_RATES, line)}
    return next((min(one) for one in (set(stated.values()), ecg_rates_hz, plain_rates_hz) if len(one) == 1), None)


def is_statement(line: str) -> bool:
    """Whether a line is a key with its value, and so neither a table's header nor a row of it."""
    key, *values = _cells(line)
    gives_units = bool(re.fullmatch(UNIT_KEYS, key)) and key != "range" and bool(values)
    is_key = bool(re.fullmatch(OTHER_KEYS, key) or re.fullmatch(ASSIGNED, _plain(line))) or gives_units
    return is_key or _rate_hz(line) is not None or (line.lstrip().startswith("%") and "=" in line)


def _plain(line: str) -> str:
    return line[:LONGEST_LINE].strip().lstrip('#%/" ')


def _cells(line: str) -> list[str]:
    """Splits a line into its key and its values. The key is in lower case, and keeps its equals sign."""
    line = _plain(line)
    if assigned := re.fullmatch(ASSIGNED, line):
        apart = next((one for one in "\t;," if one in assigned[2]), None if " " in assigned[2] else "\t")
        values = assigned[2].split(apart) if apart or not re.search(r"[(\[]", assigned[2]) else [assigned[2]]
        return [f"{assigned[1].lower()}=", *filter(None, (value.strip(' "') for value in values))]
    key, *values = re.split(r"\t" if "\t" in line else r"[;,:]|(?<==)", line)
    return [key.strip(' ":').lower(), *filter(None, (value.strip(' "') for value in values))]


def _rate_hz(line: str) -> float | None:
    line = _plain(line).lower()
    if match := re.search(RATE, line) or re.search(IN_HERTZ, line):
        if "khz" in match.groups():
            return float(match[2].replace(",", ".")) * 1000 or None
        digits = re.sub(r"^([12])[.,](000|024|200)$", r"\1\2", match[2])  # "1,000" is a thousand
        return float(digits.replace(",", ".")) or None
    if (match := re.search(INTERVAL, line)) and (unit_s := SECONDS.get(match[3] or match[1])):
        interval_s = float(match[2].replace(",", ".")) * unit_s
        return round(1 / interval_s, 6) if interval_s else None
    return None
