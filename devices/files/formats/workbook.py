"""Excel workbooks. Each sheet is read as a CSV file would be."""

import csv
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from devices.errors import InputError
from devices.files.archives import DAMAGE
from devices.files.formats.spreadsheet import SpreadsheetRecording
from devices.files.sideways import MOST_LINES
from devices.hints import options_in
from devices.recording import Request
from devices.spool import temporary_folder

LARGEST_BYTES = 400_000_000  # unpacked; a full sheet of a few columns takes half of it
LARGEST_RATIO = 60  # of unpacked to packed size; a flat line gives about 20
RATIO_FROM_BYTES = 500_000
MOST_SHEETS = 20
MOST_COLUMNS = 1000  # unless its samples run along a few rows
SPARE_CELLS = 1_200_000  # empty ones, counting each empty row as one; a sheet has 1,048,576 rows
EMPTY_FOR_EACH_FILLED = 20
PROGRESS_EVERY = 5000  # rows


class WorkbookRecording(SpreadsheetRecording):
    """An Excel workbook, of which the first sheet that holds a recording is read."""

    description = "Excel"
    patterns = ("*.xlsx", "*.xlsm")
    last_resort = False

    @staticmethod
    def recognises(path: Path, start: bytes) -> bool:
        return start.startswith(b"PK") and path.suffix.lower() in (".xlsx", ".xlsm")

    @staticmethod
    def leads(path: Path) -> bool:
        return not path.name.startswith("~$")  # Excel's lock

    def __init__(self, path: Path, request: Request) -> None:
        errors = []
        budget = _CellBudget(path)
        with closing(_open(path)) as book, temporary_folder() as folder:
            for sheet in book.worksheets[:MOST_SHEETS]:
                _write_csv(path, sheet, Path(folder) / "sheet.csv", request, budget)
                try:
                    super().__init__(Path(folder) / "sheet.csv", request)
                except InputError as error:
                    errors.append(error)
                    continue
                if len(book.worksheets) > 1:
                    request.remark(f"only its sheet {sheet.title} is read")
                return
        raise max(errors, key=_lacks_only_an_option, default=InputError(path, "it has no sheet"))


class _CellBudget:
    """Refuses a workbook that is nearly all empty cells. The library makes up each one before a far row or column."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._left = SPARE_CELLS
        self._wide_rows = 0

    def filled_rows(self, rows: Iterable[Sequence[object]]) -> Iterator[Sequence[object]]:
        """The rows that hold anything."""
        for is_stored, run in groupby(rows, bool):
            if is_stored:
                yield from filter(self._spend, run)
            else:
                self._left -= len(list(islice(run, self._left + 1)))
                self._spend(())

    def _spend(self, row: Sequence[object]) -> bool:
        filled = len(row) - row.count(None)
        self._left += EMPTY_FOR_EACH_FILLED * filled - (len(row) - filled)
        self._wide_rows += filled > 0 and len(row) > MOST_COLUMNS
        if self._left < 0:
            raise InputError(
                self._path, "it has cells far below or beside its table; delete them, or save the table as CSV"
            )
        if self._wide_rows > MOST_LINES:
            raise InputError(self._path, f"it has more than {MOST_COLUMNS} columns")
        return filled > 0


def sheets_of(path: Path, most_rows: int) -> list[Sequence[Sequence[str]]]:
    """The first rows of each sheet that is not hidden, as the text that Excel shows. Raises InputError."""
    with closing(_open(path)) as book, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sheets = [sheet for sheet in book.worksheets[:MOST_SHEETS] if sheet.sheet_state == "visible"]
        try:
            for sheet in sheets:
                sheet.reset_dimensions()
            return [
                [[_shown(cell) for cell in row[:MOST_COLUMNS]] for row in islice(sheet.rows, most_rows)]
                for sheet in sheets
            ]
        except (*DAMAGE, KeyError, IndexError, SyntaxError, TypeError) as error:
            raise InputError(path, "the workbook is cut off or damaged") from error


def _shown(cell: Any) -> str:
    """A cell as text. A whole number has no decimals, and keeps the leading zeros that its format gives it."""
    if isinstance(cell.value, int | float) and float(cell.value).is_integer():
        digits = len(cell.number_format) if set(cell.number_format) == {"0"} else 1
        return f"{int(cell.value):0{digits}}"
    return "" if cell.value is None else str(cell.value)


def _open(path: Path) -> Any:
    import openpyxl  # slow to load

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > LARGEST_BYTES:
            raise InputError(path, f"it unpacks to more than {LARGEST_BYTES // 10**6} MB; save it as CSV")
        if unpacked > max(RATIO_FROM_BYTES, LARGEST_RATIO * path.stat().st_size):
            raise InputError(path, f"it unpacks to more than {LARGEST_RATIO} times its size, as no recording does")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # on styles and extensions, which do not matter here
            return openpyxl.load_workbook(path, read_only=True, data_only=True)
    except (*DAMAGE, KeyError, SyntaxError, TypeError) as error:
        raise InputError(path, "the workbook is cut off or damaged") from error


def _lacks_only_an_option(error: InputError) -> bool:
    """Whether a sheet has signals, and needs only a unit or a rate. Its error then says most."""
    return bool(options_in(error.cause) - {"ecg"})


def _write_csv(path: Path, sheet: Any, target: Path, request: Request, budget: _CellBudget) -> None:
    rows = sheet.max_row or 0
    sheet.reset_dimensions()  # some programs state them wrongly
    try:
        with target.open("w", encoding="utf-8", newline="") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            writer = csv.writer(file, delimiter="\t")
            for number, row in enumerate(budget.filled_rows(sheet.values)):
                if number % PROGRESS_EVERY == 0:
                    request.progress(min(1.0, number / max(rows, 1)))
                writer.writerow(row)
    except (*DAMAGE, KeyError, IndexError, SyntaxError, TypeError) as error:
        raise InputError(path, "the workbook is cut off or damaged") from error


FORMAT = WorkbookRecording
