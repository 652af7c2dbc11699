from datetime import timedelta
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import openpyxl
import pytest

from devices.errors import InputError
from devices.files import open_recording
from dsp.signals import Channel
from tests.devices.files.made import CSV_ECG_MV, MIDNIGHT


@pytest.mark.parametrize(
    "stamp", [float, lambda s: MIDNIGHT + timedelta(seconds=s), lambda s: (MIDNIGHT + timedelta(seconds=s)).time()]
)
def test_the_sheet_that_holds_the_recording_is_read(tmp_path, stamp):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the case"])
    sheet = book.create_sheet("Data")
    for row in (
        ["Ward 3"],
        [],
        [None, "Time", "ECG (mV)"],
        *([None, stamp(n / 250), mv] for n, mv in enumerate(CSV_ECG_MV)),
    ):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    recording = open_recording(tmp_path / "a.xlsx")
    np.testing.assert_allclose(recording.read(0, 4)[Channel.ECG], CSV_ECG_MV)
    assert recording.remarks == ["only its sheet Data is read"]


def test_a_damaged_workbook_is_refused_in_plain_words(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"PK\x03\x04 and no more")
    with pytest.raises(InputError, match="the workbook is cut off or damaged"):
        open_recording(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ('<row r="2000000000"><c><v>1</v></c></row>', "far below or beside"),
        ("".join(f'<row r="{n}"><c r="XFD{n}"><v>{n}</v></c></row>' for n in range(2, 3000)), "more than 1000 columns"),
        (f"<row>{'<c/>' * 16000}</row>" * 50, "times its size"),
    ],
    ids=["a far row", "far columns", "swelling"],
)
def test_a_small_workbook_that_would_take_minutes_is_refused(tmp_path, rows, words):
    openpyxl.Workbook().save(tmp_path / "blank.xlsx")
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{space}"><sheetData><row r="1"><c><v>1</v></c></row>{rows}</sheetData></worksheet>'
    with ZipFile(tmp_path / "blank.xlsx") as blank, ZipFile(tmp_path / "a.xlsx", "w", ZIP_DEFLATED) as book:
        for name in blank.namelist():
            book.writestr(name, sheet if name.endswith("sheet1.xml") else blank.read(name))
    with pytest.raises(InputError, match=words):
        open_recording(tmp_path / "a.xlsx")
