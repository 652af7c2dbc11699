from datetime import UTC, datetime

import pytest

from tests.devices.files.made import MIDNIGHT, csv_text, open_csv

CLOCK = "{at:%H:%M:%S.%f},{mv}"
ISO = csv_text("Time,ecg_mv", "{at:%Y-%m-%d %H:%M:%S.%f},{mv}").splitlines()
KNOWN = {
    "a date beside the time": csv_text("Date,Time,ecg_mv", "{at:%Y-%m-%d}," + CLOCK),
    "a date with points": csv_text("Time,ecg_mv", "{at:%d.%m.%Y} " + CLOCK),
    "beside another time": csv_text("Phone timestamp;timestamp [ms];ecg [uV]", "{at:%Y-%m-%dT%H:%M:%S.%f};{ms};{uv}"),
    "a start above": csv_text("Start time:= 2026-03-01 23:59:58\ntime_s,ecg_mv"),
    "a date and a time above": csv_text("# Date: 2026/3/1\n# Time: 11:59:58 PM\ntime_s,ecg_mv"),
    "a date above a clock": csv_text("Date: 01.03.2026\nTime,ecg_mv", CLOCK),
    "after a birthday": csv_text(
        "Date of Birth,1990-01-01\nRecorded Date,2026-03-01 23:59:58\nSample Rate,250 hertz\necg_mv", "{mv}"
    ),
    "the newest row first": "\n".join([ISO[0], *ISO[:0:-1]]),
    "no time in the first row": "\n".join(
        [ISO[0], *(row if n % 50 == 20 else row[row.index(",") :] for n, row in enumerate(ISO[1:]))]
    ),
}
UNKNOWN = {
    "an export's date": csv_text("Export date: 2026-03-01 10:00:00\ntime_s,ecg_mv"),
    "a duration": csv_text("Date: 2026-03-01\nRecording time: 00:30:00\ntime_s,ecg_mv"),
    "a stopwatch": csv_text("Date,Time,ecg_mv", "2026-03-01,00:00:{s:06.3f},{mv}"),
    "an excerpt": csv_text("Start time: 2026-03-01 10:00:00\ntime_s,ecg_mv", "6{s:.3f},{mv}"),
    "a birth in each row": csv_text("time_s,ecg_mv,born", "{s:.3f},{mv},1990-01-01 08:00:00"),
}


@pytest.mark.parametrize("text", KNOWN.values(), ids=KNOWN)
def test_a_start_that_is_known_is_kept(tmp_path, text):
    assert abs((open_csv(tmp_path, text).started - MIDNIGHT).total_seconds()) < 0.001


@pytest.mark.parametrize("text", UNKNOWN.values(), ids=UNKNOWN)
def test_no_other_moment_is_taken_for_the_start(tmp_path, text):
    assert open_csv(tmp_path, text).started is None


@pytest.mark.parametrize("date", ["25/03/2026", "03/25/2026", "25-03-2026"])
def test_a_day_past_the_twelfth_settles_the_order(tmp_path, date):
    recording = open_csv(tmp_path, csv_text(f"Start: {date} 10:00:00 UTC\ntime_s,ecg_mv"))
    assert recording.started == datetime(2026, 3, 25, 10, tzinfo=UTC)


def test_day_and_month_are_never_guessed(tmp_path):
    recording = open_csv(tmp_path, csv_text("Time,ecg_mv", "{at:%m/%d/%Y} " + CLOCK))
    assert recording.started is None
    assert "03/01/2026 may have its day or its month first" in recording.remarks[0]
