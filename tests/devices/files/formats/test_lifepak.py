from datetime import datetime

import numpy as np
import pytest

from app.review.case import Case
from app.review.debrief import debrief
from devices.events import EventKind
from devices.files import open_recording
from dsp.signals import Channel
from tests.devices.files.made import FILES, known_span_s, on_device_clock
from tests.made import needs_recordings


@needs_recordings
def test_the_real_lifepak_export():
    recording = open_recording(FILES / "lifepak-15.tar.gz")
    (count, spans_s) = known_span_s(recording, Channel.ECG)
    logged_s = on_device_clock(recording, EventKind.COMPRESSION)
    assert (count, len(spans_s), len(logged_s)) == (1_270_758, 6, 1680)
    assert (spans_s[0, 0], logged_s[0]) == pytest.approx((3.584, 4191.962), abs=0.01)
    assert on_device_clock(recording, EventKind.SHOCK) == pytest.approx(
        [7374.406, 7554.84, 7734.36, 7914.11, 8094.95], abs=0.01
    )


def record_data(channel, start, rate_hz, cells, unit="mV"):
    times = f"<XValues><XOffset>{start}</XOffset><SampleRate>{rate_hz}</SampleRate></XValues>"
    values = f'<YValues unit="{unit}"><RealValue><Data>{",".join(cells)}</Data></RealValue></YValues>'
    return f"<RecordData><Channel>{channel}</Channel><Waveforms>{times}{values}</Waveforms></RecordData>"


def test_co2_breaths_a_second_part_and_a_bad_cell(tmp_path):
    parts = (
        record_data("Paddles (Generic)", "00:00:10", 125, ["1"] * 1249 + ["#ERR"]),
        record_data("Paddles (Generic)", "00:00:22", 125, ["2"] * 3500),
        record_data("CO2", "00:00:10", 40, ["4"] * 400, "kPa"),
        record_data("SpO2", "00:00:10", 125, [""] * 400),
    )
    record = f'<Record acquisitionDate="2026-03-04" acquisitionTime="05:06:00.00000">{"".join(parts)}</Record>'
    (path := tmp_path / "x_Continuous_Waveform.xml").write_text(f"<ECGRecord>{record}</ECGRecord>")
    events = (f'<Event Type="Ventilation"><ElapsedTime>PT{at}S</ElapsedTime></Event>' for at in (16, 22, 28, 34, "?"))
    (tmp_path / "x_CprEventLog.xml").write_text(f"<Report>{''.join(events)}</Report>")
    found = debrief(Case(path))
    recording = found.case.recording
    block = recording.read(0, 40)
    assert (np.nansum(block[Channel.ECG]), block[Channel.CO2][0]) == (1249 + 7000, pytest.approx(30, abs=0.01))
    assert (found.summary()["breaths"], found.summary()["breaths_known"]) == (4, "logged")
    assert (recording.started, len(recording.remarks)) == (datetime(2026, 3, 4, 5, 6, 10), 2)
