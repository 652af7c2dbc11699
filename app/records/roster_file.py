"""Reads a roster from a CSV file or an Excel workbook, as people save them."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from app.records.learners import LONGEST_IDENTIFIER, LONGEST_NAME, folded, tidy
from devices.errors import InputError
from devices.files.formats.workbook import sheets_of
from devices.text import decode, is_garbled, read_small

LARGEST_BYTES = 5_000_000
MOST_ROWS = 20_000
HEADING_WITHIN = 30  # rows; a title may stand above it
PERSON = r"(learner|trainee|student|participant|candidate|employee|staff|attendee|person|personal|user|member)s?"
# Each column's headings, in lower case and with only letters. Of several identifiers, the first kind here is taken.
HEADINGS = {
    "given": r"(first|given|fore|christian)names?|first|vorname|prénom|voornaam|fornavn|förnamn",
    "family": r"(last|family|sur)name|last|nachname|familienname|apellidos?|cognome|achternaam|etternavn|efternamn",
    "name": rf"({PERSON}|full|display)?names?|{PERSON}|nom|nombre|nome|naam|navn|namn|الاسم|姓名|氏名",
    "identifier": rf"({PERSON}|badge|payroll|registration)?(id|identifier|idnumber|idno)|"
    rf"({PERSON}|badge|payroll|registration)(number|no|nr|num|nummer|code)|matricule|الرقم",
    "email": r"e?mail(address)?",
}
SPREADSHEET_ERROR = r"#[A-Z/0]+[!?]?|#+"
ROUNDED_NUMBER = r"\d[.,]\d+E\+\d+"

Rows = Sequence[Sequence[str]]


class RosterRow(NamedTuple):
    """One person on a roster. The identifier may be empty."""

    name: str
    identifier: str = ""


def read_roster(path: Path) -> list[RosterRow]:
    """The people on a roster, each once. Raises InputError, which names the row, for any mistake."""
    raw = read_small(path, LARGEST_BYTES)
    if raw.startswith(b"\xd0\xcf") or (raw.startswith(b"PK") and path.suffix.lower() not in (".xlsx", ".xlsm")):
        raise InputError(path, "this kind of spreadsheet cannot be read; save it as .xlsx or CSV")
    tables = sheets_of(path, MOST_ROWS + 1) if raw.startswith(b"PK") else _tables_in(path, raw)
    tables = [[[_plain(cell) for cell in row] for row in rows] for rows in tables]
    if any(len(rows) > MOST_ROWS for rows in tables):
        raise InputError(path, f"it has more than {MOST_ROWS:,} rows")
    headed = [(rows, *found) for rows in tables if (found := _heading_in(rows))]
    if headed:
        people = _people(path, *max(headed, key=lambda table: len(table[2])))
    elif bare := [rows for rows in tables if all(_is_only_a_name(row) for row in rows)]:
        people = _people(path, bare[0], -1, {"name": 0})
    else:
        raise InputError(
            path, "it needs a row of headings, with “Name” or “First name” and “Last name”, and perhaps “ID”"
        )
    if not people:
        raise InputError(path, "it names nobody")
    return people


def _tables_in(path: Path, raw: bytes) -> list[Rows]:
    """A text file's rows under each separator that it could have, the likeliest first."""
    if is_garbled(raw):
        raise InputError(path, "its letters cannot be read; save it as “CSV UTF-8”, or as .xlsx")
    text = decode(raw).replace("\0", "")
    separators = sorted(";\t|,", key=text.count, reverse=True)
    readers = (csv.reader(io.StringIO(text), delimiter=one, skipinitialspace=one != "\t") for one in separators)
    try:
        return [list(islice(reader, MOST_ROWS + 1)) for reader in readers]
    except csv.Error as error:
        raise InputError(path, "it is not a table: a quotation mark may be left open") from error


def _plain(cell: str) -> str:
    """A cell without what spreadsheets put round text to keep it text."""
    text = tidy(cell)
    quoted = re.fullmatch(r'="(.*)"|\'([=+\-@\d].*)', text)
    return (quoted[1] or quoted[2] or "") if quoted else text


def _is_only_a_name(row: Sequence[str]) -> bool:
    """Whether a row could belong to a bare list of names, in which a comma is followed by a space."""
    return not any(row[1:]) and not any(re.search(r"[\d;|@]|,\S", cell) for cell in row)


def _heading_in(rows: Rows) -> tuple[int, dict[str, int]] | None:
    """The number of the row of headings, and the column of each kind."""
    found = []
    for number, row in enumerate(rows[:HEADING_WITHIN]):
        words = [re.sub(r"[\W\d_]", "", re.sub(r"\(.*?\)", "", folded(cell).replace("#", "no"))) for cell in row]
        matches = {
            kind: [n for n, word in enumerate(words) if re.fullmatch(pattern, word)]
            for kind, pattern in HEADINGS.items()
        }
        columns = {kind: numbers[0] for kind, numbers in matches.items() if numbers}
        if "name" in columns or {"given", "family"} <= columns.keys():
            found.append((number, columns))
    return max(found, key=lambda heading: len(heading[1]), default=None)


def _people(path: Path, rows: Rows, heading: int, columns: dict[str, int]) -> list[RosterRow]:
    people: dict[str, RosterRow] = {}
    rows_of: dict[str, Sequence[str]] = {}
    for number, row in enumerate(rows[heading + 1 :], heading + 2):
        if not any(row) or (heading >= 0 and list(row) == list(rows[heading])):
            continue
        cells = {kind: row[column] if column < len(row) else "" for kind, column in columns.items()}
        person = RosterRow(_name_in(cells), cells.get("identifier") or cells.get("email", ""))
        key = folded(person.identifier) or f" {folded(person.name)}"
        is_shifted = heading >= 0 and any(row[len(rows[heading]) :])
        if (
            mistake := "it has more cells than there are headings"
            if is_shifted
            else _mistake_in(person, people.get(key))
        ):
            raise InputError(path, f"row {number}: {mistake}")
        if person.name and not person.identifier and rows_of.setdefault(key, row) != row:
            raise InputError(path, f"row {number}: {person.name} is there twice; if they are two, give each an ID")
        if person.name:
            people.setdefault(key, person)
    return list(people.values())


def _name_in(cells: dict[str, str]) -> str:
    """The whole name. Beside a column for one part of it, the column “Name” holds the other, or else both."""
    given = cells.get("given", cells.get("name", ""))
    family = cells.get("family", cells.get("name", "") if "given" in cells else "")
    whole = cells.get("name", "")
    parts = [cells[kind] for kind in ("given", "family") if kind in cells]
    if len(parts) == 1 and parts[0] != whole and f" {parts[0]} " in f" {whole} ":
        return whole
    return tidy(f"{given} {family}")


def _mistake_in(person: RosterRow, earlier: RosterRow | None) -> str:
    if person.identifier and not person.name:
        return f"{person.identifier[:LONGEST_IDENTIFIER]} has no name"
    if any(re.fullmatch(SPREADSHEET_ERROR, cell) for cell in person):
        return "a cell holds a spreadsheet's error"
    if re.fullmatch(ROUNDED_NUMBER, person.identifier):
        return f"the spreadsheet has rounded an identifier to {person.identifier}; format that column as text"
    if len(person.name) > LONGEST_NAME or len(person.identifier) > LONGEST_IDENTIFIER:
        return f"a name may have {LONGEST_NAME} letters, and an identifier {LONGEST_IDENTIFIER}"
    if earlier and folded(earlier.name) != folded(person.name):
        return f"{person.name} has the same identifier as {earlier.name}"
    return ""
