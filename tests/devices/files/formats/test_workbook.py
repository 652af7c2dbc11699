from datetime import timedelta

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
