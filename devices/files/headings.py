"""The name and the unit of each column of a table."""

import re
from collections.abc import Sequence
from itertools import pairwise

from devices.files.channels import is_channels_name, is_unit, plain_name, plain_unit
from devices.files.table import NUMBER, TextTable
from devices.files.time_column import COUNT_NAMES, PLAIN_NUMBER, SECONDS

# Ways to split a heading into name and unit: "ECG (mV)", "ECG in mV", "acc_m_s2", "flow_l_min", "ecg_mv" and "ecgmV".
UNIT_PLACES = (
    r"(.*?)\s*[(\[{]\s*(?:in )?(.+?)\s*[)\]}]",
    r"(.*?)\s*(?: in |[/,:])\s*(.+)",
    r"(.*?)[ _.-]+([a-z]+_s2?|m?l_min)",
    r"(.*)[ _.-]+(.+)",
    r"(.*?)(m[vm]|[uµ]v|ms)",
)
MOST_COLUMNS = 200
FEWEST_TURNS = 5
NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # East Asian keyboards type brackets in full width
OPENBCI_UNITS = {"exgchannel": "uV", "accelchannel": "g"}


def names_and_units(table: TextTable) -> tuple[list[str], list[str]]:
    """The name and the unit of each column. A unit may stand in its heading, in a row below, or in the lines above."""
    below = [cell.strip("()[]{}'") for cell in table.headings]
    if len(table.header_rows) == 2 and sum(map(_is_any_unit, below)) >= max(1, len(list(filter(None, below))) / 2):
        headings = zip(table.header_rows[0], below + [""] * len(table.header_rows[0]), strict=False)
        pairs = [_with_unit_below(name.strip("'"), unit) for name, unit in headings]
    else:
        pairs = [name_and_unit(heading.strip("'")) for heading in table.headings]
    names = [name for name, _ in pairs]
    units = [unit or _implied_unit(table, name, names) for name, unit in pairs]
    stated = table.stated
    are_numbered = all(re.fullmatch(r"CH\d+", name) for name in names[-len(stated.names) :])
    if (are_numbered or not table.header_rows) and 0 < len(stated.names) <= len(names):
        names[-len(stated.names) :] = stated.names
    listed = stated.units * max(1, len(stated.names)) if len(stated.units) == 1 else stated.units
    if 0 < len(listed) <= len(units) and any(map(_is_any_unit, listed)):
        for column, unit in enumerate(listed, len(units) - len(listed)):
            may_be_counts = stated.units_are_of_ranges and _holds_whole_numbers(table, column)
            units[column] = units[column] or ("" if may_be_counts else unit)
    return names, units


def signals_in(table: TextTable, names: Sequence[str], units: Sequence[str]) -> set[int]:
    """The columns that look like signals: numbers that go up and down, or that have a signal's name or unit."""
    found = set()
    for number, (name, unit) in enumerate(zip(names[:MOST_COLUMNS], units, strict=False)):
        cells = [cell for row in table.rows for cell in row[number : number + 1] if NUMBER.fullmatch(cell)]
        is_time = plain_unit(unit) in SECONDS or re.fullmatch(COUNT_NAMES, plain_name(name) or "?")
        if not is_time and (is_unit(unit) or is_channels_name(name) or _wavers(cells)):
            found.add(number)
    return found


def _wavers(cells: Sequence[str]) -> bool:
    values = [float(cell.replace(",", ".")) for cell in cells if re.fullmatch(PLAIN_NUMBER, cell)]
    steps = [later - earlier for earlier, later in pairwise(values)]
    return len(set(values)) > 2 and min(sum(step > 0 for step in steps), sum(step < 0 for step in steps)) > FEWEST_TURNS


def _with_unit_below(heading: str, below: str) -> tuple[str, str]:
    """A column's name and unit, where a row of units follows the headings. If the two differ, neither is believed."""
    name, own = name_and_unit(heading)
    if not _is_any_unit(below):
        return name, own or below
    if not _is_any_unit(own) or plain_unit(own) == plain_unit(below):
        return (name if own else heading), below
    is_same_time = SECONDS.get(plain_unit(own), 0) == SECONDS.get(plain_unit(below))
    return name, below if is_same_time else f"{own} or {below}"


def _implied_unit(table: TextTable, name: str, names: list[str]) -> str:
    """The unit of a column from a known app that never states it; empty for any other."""
    if name in ("ax", "ay", "az") and "aT" in names[:20]:  # Physics Toolbox
        return "m/s2"
    is_openbci = any("OpenBCI" in line for line in table.preamble[:1])
    return OPENBCI_UNITS.get(plain_name(name).rstrip("0123456789"), "") if is_openbci else ""


def _holds_whole_numbers(table: TextTable, column: int) -> bool:
    return not any(re.search("[.,]", cell) for row in table.rows for cell in row[column : column + 1])


def _is_any_unit(text: str) -> bool:
    return is_unit(text) or plain_unit(text) in SECONDS


def _is_bare_unit(text: str) -> bool:
    """Whether this text outside brackets is a unit. The number in "ECG_2mV" may as well be the channel's."""
    return _is_any_unit(text) and not text[0].isdigit()


def name_and_unit(heading: str) -> tuple[str, str]:
    heading = heading.translate(NARROW)
    if plain_unit(heading) in SECONDS:
        return "time", heading
    if re.fullmatch(r"(?i:ecg|ekg|lead)[ -]V", heading):  # as likely the chest lead as volts
        return heading, ""
    for number, pattern in enumerate(UNIT_PLACES):
        if (match := re.fullmatch(pattern, heading, re.IGNORECASE)) and (number == 0 or _is_bare_unit(match[2])):
            return match[1] or heading, match[2]
    return heading, ""
