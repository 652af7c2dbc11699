"""A table of numbers in a text file, however it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.text import decode, encoding_of, share_read
from dsp.signals import Samples

SNIFF_BYTES = 200_000
SNIFF_LINES = 400
CHUNK_ROWS = 200_000
SEPARATORS = (";", "\t", ",", "|", " ")
BLANKS = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—")
NUMBER = re.compile(r"[-+−]?(\d[\d.,' \xa0\u202f]*|[.,]\d+)([eE][-+]?\d+)?")
MOMENT = re.compile(r"['\[]*[\d./-]*[T ]*\d+:\d\d.*")  # a time of day, perhaps after a date
DATE = re.compile(r"\d\d?\.\d\d?\.\d+\.?|\d{4}\.\d\d?\.\d\d?\.?")
GROUPED = r"\d{{1,3}}([{mark}' \xa0\u202f]\d{{3}})+"  # digits in thousands


class Cells(NamedTuple):
    """The columns that were asked for as numbers, and those asked for as text."""

    numbers: list[Samples]
    texts: list[Any]  # pandas series, indexed by row


class TextTable:
    """Finds the encoding, the separator, the decimal mark, and the header below any title.

    `preamble` is the lines above the data, `headings` names the columns, and `rows` holds the first rows of data.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        with path.open("rb") as file:
            start = file.read(SNIFF_BYTES)
        self._encoding = encoding_of(start)
        lines = decode(start).split("\n")
        if len(start) == SNIFF_BYTES:
            lines.pop()  # it may be cut off
        lines = lines[:SNIFF_LINES]
        self._separator, rows, self._first = max(
            (_split(lines, separator) for separator in SEPARATORS), key=_separator_score
        )
        if self._first == len(rows):
            raise InputError(path, "it holds no rows of numbers")
        self.preamble = lines[: self._first]
        self.rows = [row for row in rows[self._first :] if any(row)]
        above = [row for row in rows[: self._first] if any(row)]
        self._width = max(map(len, [*self.rows, *above[-2:]]))
        if above and _lacks_row_names(above[-1], self.rows):
            above[-1] = ["", *above[-1]]
        fitting = [row for row in above if len(row) >= _usual_width(self.rows) and not row[0].startswith("# {")]
        self.header_rows = [[cell.lstrip("#% ") for cell in row] for row in fitting[-2:]]
        self.headings = (
            self.header_rows[-1] if self.header_rows else [str(n + 1) for n in range(_usual_width(self.rows))]
        )
        self._decimal = self._decimal_mark()

    def read(self, numbers: Sequence[int], progress: Callable[[float], None], texts: Sequence[int] = ()) -> Cells:
        """Reads the columns `numbers` as numbers and `texts` as text, counted from 0. Empty rows are left out."""
        import pandas as pd

        parts: list[list[Any]] = [[] for _ in (*numbers, *texts)]
        for chunk in self._chunks(texts, progress):
            for part, column in zip(parts, numbers, strict=False):
                part.append(self._numbers(chunk[column]))
            for part, column in zip(parts[len(numbers) :], texts, strict=True):
                part.append(chunk[column])
        joined = [pd.concat(part, ignore_index=True).str.strip() for part in parts[len(numbers) :]]
        return Cells([np.concatenate(part) for part in parts[: len(numbers)]], joined)

    def _chunks(self, texts: Sequence[int], progress: Callable[[float], None]) -> Iterator[Any]:
        import pandas as pd

        options: dict[str, object] = {
            "sep": r"\s+" if self._separator == " " else self._separator,
            "decimal": "." if self._separator == "," else self._decimal,
            "header": None,
            "names": range(self._width + 1),  # with room for a trailing separator
            "index_col": False,
            "dtype": dict.fromkeys(texts, str),
        }
        with self.path.open(encoding=self._encoding, errors="replace") as file:
            for _ in range(self._first):
                file.readline()
            try:
                for chunk in pd.read_csv(
                    file,
                    chunksize=CHUNK_ROWS,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    low_memory=False,
                    keep_default_na=False,
                    na_values=[""],
                    **options,
                ):
                    progress(share_read(file))
                    filled = chunk.dropna(how="all")
                    # Leave out comment lines, and the mark with which DOS ended a file.
                    opening = filled[0].astype(str).str[:1] if filled[0].dtype.kind not in "fiu" else None
                    yield filled if opening is None else filled[~opening.isin(("#", "\x1a"))]
            except pd.errors.ParserError as error:
                # pandas counts lines from the first row of data.
                cause = re.sub(
                    r"(?<=line )\d+", lambda line: str(int(line[0]) + self._first), str(error).rpartition("error: ")[2]
                )
                raise InputError(self.path, f"its rows do not line up: {cause}") from error

    def _numbers(self, cells: Any) -> Samples:
        """A column as floats, whatever its quotes, thousands separators and decimal mark."""
        import pandas as pd

        if cells.dtype.kind in "fiu":
            return np.asarray(cells, float)
        texts = cells.fillna("").astype(str).str.strip().str.strip("\"'")
        grouping = GROUPED.format(mark="." if self._decimal == "," else ",")
        plain = texts.str.replace(rf"^([-+−]?)({grouping})(?!\d)", lambda m: m[1] + re.sub(r"\D", "", m[2]), regex=True)
        values = pd.to_numeric(plain.str.replace("−", "-").str.replace(self._decimal, "."), errors="coerce")
        if len(wrong := texts[values.isna() & ~texts.str.lower().isin(BLANKS)]):
            raise InputError(
                self.path, f"line {self._first + wrong.index[0] + 1} has {wrong.iloc[0][:40]!r} in place of a number"
            )
        return np.asarray(values, float)

    def _decimal_mark(self) -> str:
        """The point or the comma, by vote. Marks that could group thousands count only if there are no others."""
        sure: Counter[str] = Counter()
        likely: Counter[str] = Counter()
        for column in zip_longest(*self.rows, fillvalue=""):
            cells = [cell.lstrip("-+−") for cell in column if NUMBER.fullmatch(cell) and not DATE.fullmatch(cell)]
            has_hundreds = any(re.fullmatch(r"\d{3}", cell) for cell in cells)  # so its 1,000 is a thousand
            for cell in cells:
                if not (marks := re.findall("[.,]", cell)):
                    continue
                if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", cell):
                    likely[".,".replace(marks[-1], "") if has_hundreds else marks[-1]] += 1
                else:
                    sure[marks[-1]] += 1
        return (sure or likely or Counter(".")).most_common(1)[0][0]


def _lacks_row_names(header: list[str], rows: list[list[str]]) -> bool:
    """Whether the first column is row numbers without a heading, as R writes them."""
    numbered = all(row[0] == str(number) for number, row in enumerate(rows, 1))
    return numbered and len(header) == _usual_width(rows) - 1 > 1


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.lower() not in BLANKS]
    numeric = sum(bool(NUMBER.fullmatch(cell) or MOMENT.fullmatch(cell)) for cell in filled)
    return numeric > 0 and numeric >= len(filled) / 2 and not row[0].startswith("#")


def _usual_width(rows: list[list[str]]) -> int:
    """The commonest number of cells in a row, without the empty one that a trailing separator makes."""
    return Counter(max(n + 1 for n, cell in enumerate(row) if cell) for row in rows).most_common(1)[0][0]


def _split(lines: list[str], separator: str) -> tuple[str, list[list[str]], int]:
    """The rows under this separator, and the number of the first that holds data."""
    rows = []
    for line in lines:
        try:
            cells = next(
                csv.reader([line.strip() if separator == " " else line], delimiter=separator, skipinitialspace=True), []
            )
        except csv.Error:
            cells = []
        rows.append([cell.strip() for cell in cells])
    filled = [n for n, row in enumerate(rows) if any(row)]
    is_data = [_is_data(rows[n]) for n in filled]
    # The data begin with three rows of data in a row.
    first = next(
        (n for at, n in enumerate(filled) if all(is_data[at : at + 3]) and _begin_alike(rows, filled[at : at + 3])),
        len(rows),
    )
    above = [n for n in filled if n < first][-2:]
    if (
        first < len(rows)
        and len(above) == 2
        and _is_data(rows[above[1]])
        and len({len(rows[n]) for n in (*above, first)}) == 1
    ):
        first = above[1]  # a row of data under the header, whose first cell is odd
    return separator, rows, first


def _begin_alike(rows: list[list[str]], numbers: list[int]) -> bool:
    """Whether all these rows begin with a number, or none does. So a title's "Rate, 250" is not taken for data."""
    first_cells = [rows[n][0] for n in numbers]
    return len({bool(NUMBER.fullmatch(cell) or MOMENT.fullmatch(cell) or not cell) for cell in first_cells}) == 1


def _separator_score(split: tuple[str, list[list[str]], int]) -> tuple[bool, bool, int]:
    """The right separator gives rows of data, a header as wide as they are, and is the first that cuts them up."""
    separator, rows, first = split
    data = [row for row in rows[first:] if any(row)]
    above = [row for row in rows[:first] if any(row) and row[0][:1] != "#"]
    if not data:
        return False, False, 0
    width = _usual_width(data)
    fits = not above or len(above[-1]) >= width or _lacks_row_names(above[-1], data)
    return True, fits and width > 1, -SEPARATORS.index(separator) if fits else -9
