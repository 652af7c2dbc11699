"""A team's written record: a time and an event on each row."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from app.resuscitation.episodes import Stage
from app.review.entries import EntryKind, LogEntry
from app.review.typed_times import TypedTime, by_the_clock, elapsed
from app.wording.figures import clock_text
from devices.errors import InputError
from devices.files.formats.workbook import sheets_of
from devices.text import decode, is_garbled, read_small

LARGEST_BYTES = 1_000_000
MOST_ROWS = 2000
LONGEST_EVENT = 300
OUTSIDE_S = 1800.0  # a team may have begun so long before the recording, or gone on after it
TIME_HEADINGS = (
    r"(elapsed|clock)?(time|zeit|uhrzeit|heure|hora|tid)(s|sec|seconds|ofday|hhmm(ss)?|mmss)?|t|when|clock|elapsed"
)
EVENT_HEADINGS = r"events?|what|action|intervention|treatment|ereignis|maßnahme|description"
DETAIL_HEADINGS = r"dose|details?|energy|joules?|value"
ENERGY = r"(?:at |with )?(\d{1,3}(?:[.,]\d)?) ?(?:j|joules?)?"
SHOCK = r"(?:\d+(?:st|nd|rd|th) |first |second |third )?(?:shock(?:ed)?|schock|defib(?:rillat(?:ion|ed))?|dc shock)"
DOSE = r"(?: (?:[\d.,/:]+ ?(?:mg|mcg|[uμ]g|g|ml|mmol|meq|units?|iu)?(?:/kg)?|i\.?[vo]\.?|given|bolus|#\d+))*"
DRUGS = {
    "adrenaline": r"adrenalin[ea]?|epinephrine?|epi|adr|suprarenin",
    "amiodarone": r"amiodaron[ea]?|amio|cordarone",
    "lidocaine": r"lidocaine?|lignocaine|lido",
    "atropine": r"atropine?",
    "bicarbonate": r"(?:sodium )?bicarb(?:onate)?",
    "calcium": r"calcium(?: chloride| gluconate)?",
    "magnesium": r"magnesium(?: sul(?:f|ph)ate)?",
    "naloxone": r"naloxone?",
    "vasopressin": r"vasopressin",
}
DONE = r" (?:inserted|placed|sited|secured|in place|in situ|achieved|confirmed)$"
NAMED = {
    (EntryKind.AIRWAY, "tracheal tube"): r"intubat(?:ed|ion)|ett?|(?:et |(?:endo)?tracheal )?tube",
    (EntryKind.AIRWAY, "supraglottic"): r"sga|lma|i-?gel|supraglottic(?: airway)?|laryngeal (?:mask|tube)",
    (EntryKind.AIRWAY, ""): r"(?:advanced )?airway",
    (EntryKind.RHYTHM, "vf"): r"(?:rhythm:? )?(?:vf|v-?fib|ventricular fibrillation)",
    (EntryKind.RHYTHM, "vt"): r"(?:rhythm:? )?(?:p?vt|pulseless vt|v-?tach)",
    (EntryKind.RHYTHM, "pea"): r"(?:rhythm:? )?(?:pea|emd)",
    (EntryKind.RHYTHM, "asystole"): r"(?:rhythm:? )?asystol(?:e|ie)",
    (EntryKind.RHYTHM, "organised"): r"(?:rhythm:? )?(?:organi[sz]ed|sinus)(?: rhythm)?",
    (EntryKind.EPISODE, Stage.ROSC): r"rosc|pulse (?:back|returns|returned)|return of (?:spontaneous )?circulation",
    (EntryKind.EPISODE, Stage.ARREST): r"(?:cardiac |re-?)?arrest|collapsed?|pulse lost|loss of pulse",
    (EntryKind.EPISODE, Stage.END): r"end|death|time of death|called|terminated|resuscitation (?:stopped|ended)",
}

Rows = Sequence[Sequence[str]]
TimeReader = Callable[[str], TypedTime | None]


class _WrittenRow(NamedTuple):
    """One row of the record, as it was typed."""

    number: int
    time: str
    event: str


def entry_from(time_s: float, text: str) -> LogEntry:
    """What these words say, if all of them are understood. Any others, such as "no shock", are a note."""
    plain = " ".join(unicodedata.normalize("NFKC", text).lower().replace(", ", " ").split()).strip(".!")
    if shock := re.fullmatch(
        rf"{SHOCK}(?: (?:#|no\.? ?)\d+| \d(?= \d))?(?: given| delivered)?:? ?(?:\(?{ENERGY}\)?)?", plain
    ):
        # "Shock 2" is the second, unless it has a unit.
        has_energy = shock[1] and (len(shock[1]) > 1 or re.search(r"j(oules?)?\)?$", plain))
        return LogEntry(EntryKind.SHOCK, time_s, f"{shock[1].replace(',', '.')} J" if has_energy else "")
    for name, pattern in DRUGS.items():
        if drug := re.fullmatch(rf"({DOSE}) ?(?:of )?(?:{pattern}):?({DOSE})", f" {plain}"):
            return LogEntry(EntryKind.DRUG, time_s, " ".join(f"{name}{drug[1]}{drug[2]}".split()))
    plain = re.sub(DONE, "", plain)
    kind, detail = next((one for one, pattern in NAMED.items() if re.fullmatch(pattern, plain)), (EntryKind.NOTE, text))
    return LogEntry(kind, time_s, str(detail))


def may_be_an_event(note: str) -> bool:
    """Whether a note speaks of a shock, drug, airway, rhythm, CPR or ROSC, which its writer may expect to count."""
    named = (pattern for (kind, _), pattern in NAMED.items() if kind is not EntryKind.EPISODE)
    return bool(
        re.search(rf"\b(?:{'|'.join((SHOCK, 'rosc', 'cpr', 'compressions', *DRUGS.values(), *named))})\b", note.lower())
    )


def read_written_log(path: Path, started: datetime | None, duration_s: float) -> list[LogEntry]:
    """The entries of a CSV file or a workbook. Raises InputError, which names the row, for any mistake."""
    heading, lines = _lines_of(path)
    times = _times(path, heading, lines, started, duration_s)
    return [
        entry_from(time.time_s, line.event)._replace(is_rough=time.is_rough)
        for line, time in zip(lines, times, strict=True)
    ]


def _lines_of(path: Path) -> tuple[str, list[_WrittenRow]]:
    """The heading of the times, and the rows below it."""
    for rows in _tables_in(path):
        for number, row in enumerate(rows):
            words = [re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", cell).lower()) for cell in row]
            time, event, detail = (
                next((n for n, word in enumerate(words) if re.fullmatch(pattern, word)), None)
                for pattern in (TIME_HEADINGS, EVENT_HEADINGS, DETAIL_HEADINGS)
            )
            if time is not None and event is not None:
                return words[time], _below(path, rows, number, time, event, detail)
    raise InputError(path, "it needs a row of headings, with time_s and event")


def _below(path: Path, rows: Rows, heading: int, time: int, event: int, detail: int | None) -> list[_WrittenRow]:
    if len(rows) > MOST_ROWS:
        raise InputError(path, f"it has more than {MOST_ROWS:,} rows")
    width = len(rows[heading])
    lines = []
    for number, row in enumerate(rows[heading + 1 :], heading + 2):
        cells = [" ".join(cell.split()) for cell in (*row, *[""] * width)]
        if not any(cells) or list(row) == list(rows[heading]) or cells[0].startswith("# "):
            continue
        if any(cells[width:]):
            raise InputError(path, f"row {number} has more cells than there are headings; put its words in quotes")
        words = cells[event] if detail is None else f"{cells[event]} {cells[detail]}".strip()
        if not (cells[time] and words):
            raise InputError(path, f"row {number} has no {'event' if cells[time] else 'time'}")
        lines.append(_WrittenRow(number, cells[time], words[:LONGEST_EVENT]))
    return lines


def _tables_in(path: Path) -> Sequence[Rows]:
    raw = read_small(path, LARGEST_BYTES)
    if raw.startswith(b"PK"):
        return sheets_of(path, MOST_ROWS + 1)
    if is_garbled(raw):
        raise InputError(path, "its letters cannot be read; save it as “CSV UTF-8”, or as .xlsx")
    text = decode(raw).replace("\0", "")
    readers = (csv.reader(io.StringIO(text), delimiter=one, skipinitialspace=one != "\t") for one in ";\t|,")
    try:
        return [list(islice(reader, MOST_ROWS + 1)) for reader in readers]
    except csv.Error as error:
        raise InputError(path, "it is not a table: a quotation mark may be left open") from error


def _times(
    path: Path, heading: str, lines: list[_WrittenRow], started: datetime | None, duration_s: float
) -> list[TypedTime]:
    """The rows' times. 14:32 may count from the start or be a time of day: the way that fits the recording is taken."""
    readers: list[TimeReader] = [] if re.search("clock|uhr|ofday|hhmm", heading) else [elapsed]
    readers += [partial(by_the_clock, started=started)] if started else []
    ways = [[read(line.time) for line in lines] for read in readers]
    for leeway_s in (60.0, OUTSIDE_S):
        fitting = [way for way in ways if all(one and -leeway_s <= one.time_s <= duration_s + leeway_s for one in way)]
        if len(fitting) > 1 and lines and not re.search("s$|sec|elapsed", heading):
            raise InputError(path, "its times fit both as times of day and from the start; head them clock or time_s")
        if fitting:
            return [one for one in fitting[0] if one]
    raise InputError(path, _why_no_times(lines, ways, started, duration_s))


def _why_no_times(
    lines: list[_WrittenRow], ways: list[list[TypedTime | None]], started: datetime | None, duration_s: float
) -> str:
    def misfits(way: list[TypedTime | None]) -> list[int]:
        return [n for n, one in enumerate(way) if not (one and -OUTSIDE_S <= one.time_s <= duration_s + OUTSIDE_S)]

    unread: list[TypedTime | None] = [None] * len(lines)
    best = min(ways or [unread], key=lambda way: len(misfits(way)))
    line = lines[first := misfits(best)[0]] if lines else _WrittenRow(1, "", "")
    no_clock = "" if started else "; a time of day needs the recording's start time, which is not known"
    if not lines or best[first] is None:
        return f"row {line.number}: {line.time[:40]!r} is not a time such as 95, 1:35 or 14:32:05{no_clock}"
    begins = f" from {started:%H:%M:%S}" if started else ""
    lasts = f"which lasts {clock_text(duration_s)}{begins}"
    return f"row {line.number}: {line.time} is far outside the recording, {lasts}{no_clock}"
