"""The name and the unit of each column of a table."""

import re
from collections.abc import Sequence

import numpy as np

from devices.files.channels import DERIVED_NAMES, is_channels_name, is_unit, plain_name, plain_unit
from devices.files.table import BLANKS, ERROR_WORD, NOTE_NAMES, TextTable
from devices.files.time_column import COUNT_NAMES, SECONDS, STARTED, first_values
from devices.progress import Progress, ignore_progress
from dsp.signals import Samples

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


def signals_in(
    table: TextTable, names: Sequence[str], units: Sequence[str], progress: Progress = ignore_progress
) -> set[int]:
    """The columns that look like signals: numbers that go up and down, or that have a signal's name or unit.

    A sensor may rest or be silent at first, so a column that does is followed through the file.
    """
    found = set()
    resting = []
    for number, (name, unit) in enumerate(zip(names[:MOST_COLUMNS], units, strict=False)):
        values = np.array(first_values(table, number))
        if plain_unit(unit) in SECONDS:
            continue
        if is_unit(unit) or is_channels_name(name) or _wavers(values, name):
            found.add(number)
        elif _may_waver_later(table, number, name, values):
            resting.append(number)
    for piece in table.numbers_among(resting, progress) if resting else ():
        found |= {number for number, values in zip(resting, piece, strict=True) if _wavers(values, names[number])}
        if found.issuperset(resting):
            break
    return found


def _wavers(values: Samples, name: str) -> bool:
    """Whether these values go up and down, other than as a count does that starts again."""
    values = values[np.isfinite(values)]
    rises, falls = (np.diff(values) > 0).sum(), (np.diff(values) < 0).sum()
    is_count = re.fullmatch(COUNT_NAMES, plain_name(name)) and (np.diff(values) == 1).sum() > 2 * falls
    return not is_count and min(rises, falls) > FEWEST_TURNS and len(np.unique(values)) > 2


def _may_waver_later(table: TextTable, column: int, name: str, values: Samples) -> bool:
    if re.fullmatch(f"{NOTE_NAMES}|{DERIVED_NAMES}|{STARTED}", plain_name(name)):
        return False
    if not len(values):
        cells = {cell.lower() for row in table.rows for cell in row[column : column + 1]}
        return all(cell in BLANKS or ERROR_WORD.fullmatch(cell) for cell in cells)
    return bool((np.diff(values) > 0).sum() - (np.diff(values) < 0).sum() <= 2 * FEWEST_TURNS)  # unlike a time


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
