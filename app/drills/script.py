"""Scripts: CSV files of what a team does, and when."""

import csv
import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from app.drills.hands import SimulatedHands
from app.drills.player import TASKS_OF, Move, Player
from app.drills.scenario import Scenario
from app.resuscitation.algorithm import CAUSES
from app.wording.figures import seconds_from
from devices.care import ACCESSES, Procedure
from devices.errors import InputError
from devices.events import OFF, SEQUENCE
from devices.simulator.drugs import dose_from
from devices.simulator.rhythms import RHYTHMS
from devices.simulator.therapy import PACING_MA, PACING_PER_MIN, Pacer
from devices.text import decode, read_small

LARGEST_BYTES = 1_000_000
MOST_ENERGY_J = 360
MOST_BREATHS_PER_MIN = 60
COMMENT = r"\s*#(?![A-Z/0]+[!?]?$)"  # but #REF! and its kin are a spreadsheet's errors
PACING = re.compile(r"pace\s+([0-9]+)\s*(?:/min|ppm|bpm)?\s+([0-9]+)\s*(?:ma)?", re.I)
LIGHTEST_KG = 2.0
LAST_STROKE_S = 0.35  # before a stop, no compression begins, so that the hands are off at the time that the script says


class Line(NamedTuple):
    """A move, with the energy, rate, cause or rhythm that some take."""

    time_s: float
    move: Move
    detail: str = ""


class ScriptPlayer(Player):
    """Makes each move at its time, whatever the patient does."""

    def __init__(self, scenario: Scenario, hands: SimulatedHands, lines: Sequence[Line]) -> None:
        super().__init__(scenario, hands)
        self._lines = deque(lines)
        self._sets_energy = any(line.move is Move.ENERGY for line in lines)
        has_access = any(line.move is Move.DO and line.detail in ACCESSES for line in lines)
        self._gets_access = scenario.drill.has_vitals and not has_access
        self._stops_s = deque(line.time_s for line in lines if line.move is Move.STOP)

    def step(self) -> bool:
        time_s = self.scenario.time_s + 1e-6
        while self._lines and self._lines[0].time_s <= time_s and not self.scenario.over:
            _, move, detail = self._lines.popleft()
            if move in (Move.CHARGE, Move.SHOCK) and not self._sets_energy:
                self.scenario.choose_right_energy()  # in its turn, since a `sync` just before it changes what is right
            if move in (Move.GIVE, Move.ADRENALINE, Move.AMIODARONE) and self._gets_access:
                self._gets_access = False
                self.make(Move.DO, Procedure.ACCESS)
            self.make(move, detail)
        while self._stops_s and self._stops_s[0] <= time_s:
            self._stops_s.popleft()
        return self.is_compressing and not (self._stops_s and self._stops_s[0] - time_s < LAST_STROKE_S)


def needs_a_helper(lines: Sequence[Line] | None) -> bool:
    """Whether these lines play the whole team, but leave out the whole sequence of basic life support."""
    return bool(lines) and not any(line.move.value in SEQUENCE for line in lines or ())


def read_script(path: Path) -> list[Line]:
    """Reads a script's lines, in time order. Raises InputError, which names the line, for any mistake."""
    raw = read_small(path, LARGEST_BYTES)
    texts = decode(raw).replace("\0", "").split("\n")
    first = next(
        (number for number, text in enumerate(texts) if re.search(r"time.*action|action.*time", text, re.I)), None
    )
    if first is None:
        raise InputError(path, "it needs a header with the columns time_s and action")
    separator = max(",;\t|", key=texts[first].count)
    rows = csv.reader(texts[first:], delimiter=separator, skipinitialspace=separator != "\t")
    try:
        lines = _lines_of(rows)
    except (ValueError, csv.Error) as mistake:
        raise InputError(path, f"line {first + rows.line_num}: {mistake}") from mistake
    if not lines:
        raise InputError(path, "it holds no action")
    return sorted(lines, key=lambda line: line.time_s)


def _lines_of(rows: Iterator[list[str]]) -> list[Line]:
    headings = [_plain(cell) for cell in next(rows)]
    time_column = next((number for number, name in enumerate(headings) if name in ("time-s", "time", "time-(s)")), None)
    if time_column is None or "action" not in headings:
        raise ValueError("the columns must be time_s and action")
    lines = []
    for row in rows:
        cells = [*row, *[""] * len(headings)]
        if any(cell.strip() for cell in row) and not re.match(COMMENT, row[0]):
            lines.append(_line(cells[time_column], cells[headings.index("action")]))
    return lines


def _line(time: str, action: str) -> Line:
    plain = _plain(action)
    move = next((move for move in sorted(Move, key=len, reverse=True) if f"{plain}-".startswith(f"{move}-")), None)
    if move is None:
        raise ValueError(f"{action.strip()!r} is no action; use one of {', '.join(Move)}")
    detail = plain.removeprefix(move).lstrip("-")
    if move is Move.ENERGY:
        detail = detail.removesuffix("j").rstrip("-")
        if not (detail.isascii() and detail.isdigit() and 1 <= float(detail) <= MOST_ENERGY_J):
            raise ValueError(f"energy takes joules from 1 to {MOST_ENERGY_J}, as in `energy 200`")
    elif move is Move.VENTILATE:
        detail = detail.replace(",", ".")
        is_number = re.fullmatch(r"[0-9]+(\.[0-9]+)?", detail) and not re.search(r"\s[-–]\d", action)
        if not (is_number and float(detail) <= MOST_BREATHS_PER_MIN):
            raise ValueError(f"ventilate takes breaths a minute from 0 to {MOST_BREATHS_PER_MIN}, as in `ventilate 10`")
    elif move is Move.GIVE:
        detail = re.sub(r"^\s*give[\s_\-–]*", "", action, flags=re.I).strip()
        for weight_kg in (LIGHTEST_KG, None):  # a script may be played on anybody
            dose_from(detail, weight_kg)
    elif move is Move.PACE and detail != OFF:
        detail = _pacer(action)
    elif move in (Move.SYNC, Move.PACE) and detail in ("on", OFF):
        detail = detail.removeprefix("on")
    elif move in TASKS_OF:
        _check(move, detail, list(TASKS_OF[move]))
    elif move is Move.CAUSE:
        _check(move, detail, CAUSES)
    elif move is Move.ANSWER:
        _check(move, detail, RHYTHMS)
    elif detail:
        raise ValueError(f"{action.strip()!r} is no action; did you mean {move}?")
    is_scientific = re.fullmatch(r"\d(\.\d+)?[eE][+-]?0?\d", time.strip())
    return Line(float(time) if is_scientific else seconds_from(time), move, detail)


def _pacer(action: str) -> str:
    match = PACING.fullmatch(action.strip())
    if not (pacer := match and Pacer.from_text(" ".join(match.groups()))):
        rates = f"{PACING_PER_MIN[0]} to {PACING_PER_MIN[1]} a minute"
        raise ValueError(f"pace takes a rate from {rates} and up to {PACING_MA[1]} mA, as in `pace 70 90`; or `off`")
    return str(pacer)


def _check(move: Move, detail: str, names: Collection[str]) -> None:
    if detail not in names:
        raise ValueError(f"{move} takes one of {', '.join(names)}")


def _plain(text: str) -> str:
    """The text in lower case, with a hyphen for any run of spaces, dashes and underscores."""
    return re.sub(r"[\s_\-–]+", "-", text.strip().lower())
