"""A table of numbers in a text file, however it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files.preamble import is_statement, read_preamble
from devices.files.repeated_header import changed_heading, changed_statement
from devices.text import Sniffed, share_read
from dsp.signals import Samples

SNIFF_BYTES = 200_000
SNIFF_LINES = 400
LONGEST_CELL = 200  # of which more is neither a name nor a number
MOST_FOOTER_ROWS = 30
CHUNK_ROWS = 100_000
SEPARATORS = (";", "\t", ",", "|", " ")
BLANKS = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—", "!")
NUMBER = re.compile(r"[-+−]?(\d[\d.,' \xa0\u202f]*|[.,]\d+)([eE][-+]?\d+)?")
MOMENT = re.compile(r"['\[]*(\d+ days?,?)?[\d./-]*[T ]*\d+:\d.*")  # a time of day, perhaps after a date
DATE = re.compile(r"\d\d?\.\d\d?\.\d+\.?|\d{4}\.\d\d?\.\d\d?\.?")
CUT = r"[-+−\d.,eE\x00]*"  # what is left of a number in a last row
NOTE_NAMES = r"(event|note|comment|marker|annotation|remark|label)s?"
SHEET_ERROR = re.compile(r"^#[A-Z/0]+[!?]$")  # which must not pass for a header
# What a logger or a spreadsheet writes in place of a reading that failed
ERROR_WORD = re.compile(r"(?i)err(or)?[ _:]?\d*|e\d+|fail(ed)?|fault|invalid|timeout|ovf|overflow|oor|#[A-Z/0]+[!?]")
GROUPED = r"\d{{1,3}}([{mark}' \xa0\u202f]\d{{3}})+"  # digits in thousands
ONE_NUMBER = re.compile(rf"[-+−]?({GROUPED.format(mark='.,')}|\d*)([.,]\d*)?([eE][-+]?\d+)?")


class Cells(NamedTuple):
    """The columns that were asked for as numbers, and those asked for as text."""

    numbers: list[Samples]
    texts: list[Any]  # pandas series, indexed by row


class TextTable:
    """Finds the encoding, the separator, the decimal mark, and the header below any title.

    `preamble` is the lines above the data, `stated` is what they say,
    `headings` names the columns, and `rows` holds the first rows of data.
    `short_header` is a line just above them that has too few cells to say which column is which.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = Sniffed(path, SNIFF_BYTES)
        lines = _with_whole_cells(self._text.whole_lines[:SNIFF_LINES])
        self._separator, rows, self._first = max(
            (_split(lines, separator) for separator in SEPARATORS), key=_separator_score
        )
        has_decimal_commas = _is_one_column_with_commas(lines, self._first)
        if has_decimal_commas:
            self._separator, rows, _ = _split(lines, ";")
        if self._first == len(rows):
            raise InputError(path, "it holds no rows of numbers")
        self.preamble = lines[: self._first]
        self.stated = read_preamble(self.preamble)
        self.rows = [row for row in rows[self._first :] if any(row)]
        above = [row for row in rows[: self._first] if any(row)]
        if len(self.stated.units) == len(self.stated.names) == 1 or (
            has_decimal_commas and any("," in row[0] for row in above)
        ):
            above = []  # whatever else stands there describes the recording
        self._width = max(map(len, [*self.rows, *above[-2:]]))
        if above and _lacks_row_names(above[-1], self.rows):
            above[-1] = ["", *above[-1]]
        fitting = [row for row in above if len(row) >= _usual_width(self.rows) and not row[0].startswith("# {")]
        self.header_rows = [[cell.lstrip("#% ") for cell in row] for row in fitting[-2:]]
        self.short_header = above[-1] if above and not fitting else []
        self.headings = self.header_rows[-1] if self.header_rows else [str(n + 1) for n in range(_n_columns(self.rows))]
        self._decimal = "," if has_decimal_commas else self._decimal_mark()

    def read(
        self,
        numbers: Sequence[int],
        progress: Callable[[float], None],
        texts: Sequence[int] = (),
        remark: Callable[[str], None] | None = None,
    ) -> Cells:
        """Reads the columns `numbers` as numbers and `texts` as text, counted from 0. Empty rows are left out.

        A word for an error, such as ERR, is a missing sample, but only if there is a `remark` with which to say so.
        """
        import pandas as pd

        numeric, textual = zip(*self.pieces(numbers, progress, texts, remark), strict=True)
        return Cells(
            [np.concatenate(parts) for parts in zip(*numeric, strict=True)],
            [pd.concat(parts, ignore_index=True) for parts in zip(*textual, strict=True)],
        )

    def pieces(
        self,
        numbers: Sequence[int],
        progress: Callable[[float], None],
        texts: Sequence[int] = (),
        remark: Callable[[str], None] | None = None,
        counts: Sequence[int] = (),
    ) -> Iterator[Cells]:
        """The same as `read`, a few rows at a time. The texts of each piece are indexed from 0.

        The columns `counts` follow the `numbers`. They only help, so whatever is no number in them is NaN.
        """
        for chunk in self._chunks(numbers, texts, progress):
            yield Cells(
                [self._numbers(chunk[column], remark) for column in numbers]
                + [self._parsed(chunk[column]) for column in counts],
                [chunk[column].reset_index(drop=True).str.strip() for column in texts],
            )

    def numbers_among(self, columns: Sequence[int], progress: Callable[[float], None]) -> Iterator[list[Samples]]:
        """These columns, a few rows at a time, with NaN for whatever is no number."""
        return (cells.numbers for cells in self.pieces((), progress, counts=columns))

    def _chunks(self, numbers: Sequence[int], texts: Sequence[int], progress: Callable[[float], None]) -> Iterator[Any]:
        import pandas as pd

        options: dict[str, object] = {
            "sep": r"\s+" if self._separator == " " else self._separator,
            "decimal": "." if self._separator == "," else self._decimal,
            "header": None,
            "names": range(self._width + 1),  # with room for a trailing separator
            "index_col": False,
            "dtype": dict.fromkeys(texts, str),
        }
        with self._text.open() as file:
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
                    rows = self._without_repeated_header(_without_comments(filled, numbers), numbers)
                    self._check_repeated(filled.drop(rows.index) if len(rows) < len(filled) else filled[:0])
                    yield _without_footer(rows) if len(chunk) < CHUNK_ROWS and self._begins_with_numbers else rows
            except pd.errors.ParserError as error:
                # pandas counts lines from the first row of data.
                line = re.search(r"(?<=line )\d+", str(error))
                cause = f"line {int(line[0]) + self._first} has too many cells" if line else "a quote is never closed"
                raise InputError(self.path, f"its rows do not line up: {cause}") from error

    def _without_repeated_header(self, rows: Any, numbers: Sequence[int]) -> Any:
        """Drops the rows that repeat the header, which a logger writes each time that it starts."""
        if not numbers or rows[numbers[0]].dtype.kind in "fiu":
            return rows
        headings = [cell for row in self.header_rows for cell in row[numbers[0] : numbers[0] + 1] if cell]
        return rows[~rows[numbers[0]].astype(str).str.strip().isin(headings)]

    def _check_repeated(self, dropped: Any) -> None:
        """Refuses a table in which one of these headers or comments changes what the rows below it mean."""
        for number, *values in dropped.drop_duplicates().astype(object).fillna("").itertuples():
            cells = [str(value).strip() for value in values]
            line = self._separator.join(cells).rstrip(self._separator)
            headers = self.header_rows if _shares_layout(cells, self.headings) else []
            if change := changed_heading(cells, headers) or changed_statement(line, self.preamble):
                cause = f"its header changes in line {self._first + number + 1}, to {change}"
                raise InputError(self.path, f"{cause}; save the rows from there on as a file of their own")

    @property
    def _begins_with_numbers(self) -> bool:
        return self._width > 1 and all(NUMBER.fullmatch(row[0]) or MOMENT.fullmatch(row[0]) for row in self.rows[:5])

    def _numbers(self, cells: Any, remark: Callable[[str], None] | None) -> Samples:
        """A column as floats. Raises InputError if a cell is neither a number nor missing."""
        values = self._parsed(cells)
        if cells.dtype.kind in "fiu":
            return values
        texts = _unquoted(cells[np.isnan(values)])
        wrong = texts[~texts.str.lower().isin(BLANKS)]
        is_error = wrong.map(lambda text: bool(ERROR_WORD.fullmatch(text))).astype(bool)
        if remark and is_error.any():
            name = "".join(self.headings[cells.name : cells.name + 1])[:40] or cells.name + 1
            remark(f"its column {name} has words for an error in place of some numbers, which are read as gaps")
            wrong = wrong[~is_error]
        is_only_cut_short = len(wrong) == 1 and wrong.index[0] == cells.index[-1] and re.fullmatch(CUT, wrong.iloc[0])
        if len(wrong) and not is_only_cut_short:
            raise InputError(
                self.path, f"line {self._first + wrong.index[0] + 1} has {wrong.iloc[0][:40]!r} in place of a number"
            )
        return values

    def _parsed(self, cells: Any) -> Samples:
        """A column as floats, whatever its quotes, thousands separators and decimal mark."""
        import pandas as pd

        if cells.dtype.kind in "fiu":
            return np.asarray(cells, float)
        texts = _unquoted(cells)
        grouping = GROUPED.format(mark="." if self._decimal == "," else ",")
        plain = texts.str.replace(rf"^([-+−]?)({grouping})(?!\d)", lambda m: m[1] + re.sub(r"\D", "", m[2]), regex=True)
        values = pd.to_numeric(plain.str.replace("−", "-").str.replace(self._decimal, "."), errors="coerce")
        return np.asarray(values, float)

    def _decimal_mark(self) -> str:
        """The decimal mark, point or comma, by vote.

        Marks that could group thousands count only if there are no others.
        """
        sure: Counter[str] = Counter()
        likely: Counter[str] = Counter()
        for column in zip_longest(*self.rows, fillvalue=""):
            cells = [cell.lstrip("-+−") for cell in column if NUMBER.fullmatch(cell) and not DATE.fullmatch(cell)]
            has_hundreds = any(re.fullmatch(r"\d{3}", cell) for cell in cells)  # so its 1,000 is a thousand
            for cell in cells:
                if not (marks := re.findall("[.,]", cell)):
                    continue
                if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", cell):
                    other_mark = "," if marks[-1] == "." else "."
                    likely[other_mark if has_hundreds else marks[-1]] += 1
                else:
                    sure[marks[-1]] += 1
        return (sure or likely or Counter(".")).most_common(1)[0][0]


def _unquoted(cells: Any) -> Any:
    return cells.fillna("").astype(str).str.strip().str.strip("\"'")


def _shares_layout(cells: list[str], headings: list[str]) -> bool:
    """Whether a row may be a header. A comment is one only if it is as wide."""
    return not cells[0].startswith(("#", "%")) or sum(map(bool, cells)) >= sum(map(bool, headings))


def _with_whole_cells(lines: list[str]) -> list[str]:
    """Joins the lines of a quoted heading or note that holds line breaks. Empty lines keep the count the same."""
    for at in range(len(lines) - 1):
        if not (lines[at].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', lines[at][-LONGEST_CELL:])):
            continue
        if lines[at][:1].isdigit():  # a row of samples keeps its first line, since reading may begin there
            last = next((n for n in range(at + 1, len(lines)) if lines[n].count('"') % 2), at)
            lines[at : last + 1] = " ".join(map(str.rstrip, lines[at : last + 1])), *[""] * (last - at)
        elif '"' in lines[at + 1]:
            lines[at : at + 2] = "", f"{lines[at].rstrip()} {lines[at + 1]}"
    return lines


def _without_footer(rows: Any) -> Any:
    """Drops the last rows if they begin with a word, such as "Mean,0.06"."""
    last = [str(cell).strip() for cell in rows[0].dropna().iloc[-MOST_FOOTER_ROWS:]]
    count = len(list(takewhile(lambda cell: cell[:1].isalpha() and cell.lower() not in BLANKS, reversed(last))))
    return rows.loc[: rows[0].dropna().index[-count] - 1] if 0 < count < len(last) else rows


def _without_comments(rows: Any, numbers: Sequence[int]) -> Any:
    """Drops comment rows, and the mark with which DOS ended a file.

    A note that begins a row of samples is no comment.
    """
    if rows[0].dtype.kind in "fiu":
        return rows
    is_comment = rows[0].astype(str).str[:1].isin(("#", "%", "\x1a"))
    if numbers and 0 not in numbers:
        is_comment &= ~rows[numbers[0]].astype(str).str.fullmatch(NUMBER)
    return rows[~is_comment]


def _is_one_column_with_commas(lines: list[str], first: int) -> bool:
    """Whether the rows are one column with decimal commas, and not two columns.

    Apple's watch writes "Unit,µV" and then "2,765". A first cell that only rises would be a time or a count.
    """
    data = [line.strip().replace("−", "-") for line in lines[first:] if line.strip()]
    if not (data and all(re.fullmatch(r'"?-?\d{1,9}(,\d+)?"?', line) for line in data)):
        return False
    wholes = [int(line.strip('"').partition(",")[0]) for line in data]
    only_rises = wholes == sorted(wholes) and wholes[-1] > wholes[0]
    has_fractions = any(re.match(r'"?(-0,|-?[1-9]*\d,0\d)', line) for line in data)  # no whole number is written so
    has_two_headings = any("," in line for line in lines[max(0, first - 1) : first])
    is_one = len(read_preamble(lines[:first]).units) == 1 or (has_fractions and not has_two_headings)
    return is_one and not only_rises


def _lacks_row_names(header: list[str], rows: list[list[str]]) -> bool:
    """Whether the first column is row numbers without a heading, as R and pandas write them."""
    numbered = any(all(row[0] == str(number) for number, row in enumerate(rows, first)) for first in (0, 1))
    return numbered and len(header) == _usual_width(rows) - 1 > 1


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.lower() not in BLANKS and not ERROR_WORD.fullmatch(cell)]
    numeric = sum(bool(NUMBER.fullmatch(cell) or MOMENT.fullmatch(cell)) for cell in filled)
    return numeric > 0 and numeric >= min(2, len(filled) / 2) and not row[0].startswith(("#", "%"))


def _usual_width(rows: list[list[str]]) -> int:
    """The commonest number of cells in a row, without the empty one that a trailing separator makes."""
    return Counter(max(n + 1 for n, cell in enumerate(row) if cell) for row in rows).most_common(1)[0][0]


def _n_columns(rows: list[list[str]]) -> int:
    """The usual width, and any further columns for which most rows have a cell, though few fill it."""
    cells = Counter(map(len, rows)).most_common(1)[0][0]
    return max([_usual_width(rows), *(n + 1 for row in rows for n, cell in enumerate(row[:cells]) if cell)])


def _is_lumped(rows: list[list[str]]) -> bool:
    """Whether these rows of one cell hold several numbers in it, so that their separator is another."""
    cells = (row[0] for row in rows if re.match(r"[-+−]?\d", row[0]))
    return sum(not ONE_NUMBER.fullmatch(cell) for cell in cells) > 1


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
        is_words = not re.match(r"\W*\d", line) and is_statement(line)
        rows.append([] if is_words else [SHEET_ERROR.sub("", cell[:LONGEST_CELL].strip()) for cell in cells])
    filled = [n for n, row in enumerate(rows) if any(row)]
    is_data = [_is_data(rows[n]) for n in filled]
    # The data begin with three rows of data in a row.
    first = next(
        (n for at, n in enumerate(filled) if all(is_data[at : at + 3]) and _begins_table(rows, filled, at)),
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


def _begins_table(rows: list[list[str]], filled: list[int], at: int) -> bool:
    """Whether the table begins at row `filled[at]`.

    A title's "Age, 54" is no data. So the next rows must begin as this one does, unless it is plainly a note.
    """
    first, *others = (rows[n] for n in filled[at : at + 3])
    header = rows[filled[at - 1]] if at else [""]
    if re.fullmatch(NOTE_NAMES, header[0].lower()) or len(header) == len(first) > 2:
        return True
    kinds = {bool(NUMBER.fullmatch(row[0]) or MOMENT.fullmatch(row[0]) or not row[0]) for row in (first, *others)}
    return len(kinds) == 1


def _separator_score(split: tuple[str, list[list[str]], int]) -> tuple[bool, bool, bool, int]:
    """Ranks a way of splitting the lines: the higher, the likelier.

    The right separator gives rows of data, a header as wide as they are, and is the first that cuts them up.
    """
    separator, rows, first = split
    data = [row for row in rows[first:] if any(row)]
    above = [row for row in rows[:first] if any(row) and row[0][:1] != "#"]
    if not data:
        return False, False, False, 0
    width = _usual_width(data)
    fits = not above or len(above[-1]) >= width or _lacks_row_names(above[-1], data)
    # The last column may be filled in only a few rows, or in none of the first.
    is_cut = _n_columns(data) > 1 or (any(above[-1][1:] if above else ()) and all(len(row) > 1 for row in data))
    return True, fits and is_cut, is_cut or not _is_lumped(data), -SEPARATORS.index(separator) if fits else -9
