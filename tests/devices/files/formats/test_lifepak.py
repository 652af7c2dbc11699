import re
from datetime import datetime

import numpy as np
import pytest

from app.review.case import Case
from app.review.debrief import debrief
from devices.errors import InputError
from devices.events import EventKind
from devices.files import open_recording
from devices.recording import Request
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


PADS = record_data("Paddles (Generic)", "00:00:00", 125, ["1"] * 1250)


def opened(folder, *parts, **request):
    (folder / "x_Continuous_Waveform.xml").write_text(f"<ECGRecord>{''.join(parts)}</ECGRecord>")
    return open_recording(folder / "x_Continuous_Waveform.xml", Request(**request))


def with_scale(part, scale):
    return part.replace("<Data>", f"<Scale>{scale}</Scale><Data>")


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (record_data("SpO2", "00:00:00", "", ["1"] * 400), "400 samples of SpO2 .* SampleRate is empty"),
        (record_data("CO2", "00:00:00", 1e9, ["1"] * 400), "400 samples of CO2 .* SampleRate is '1000000000.0'"),
        (with_scale(record_data("CO2", "00:00:00", 40, ["1"] * 400), "n/a"), "10 s of CO2 .* Scale is 'n/a'"),
        (with_scale(record_data("Paddles", "00:00:10", 125, ["1"] * 500), "0"), "4 s of Paddles .* Scale is '0'"),
        (record_data("Paddles", "", 125, ["1"] * 500), "4 s of Paddles .* XOffset is empty"),
        (record_data("Paddles", "00:00:10", 125, ["1"] * 500, "Ohm"), "4 s of Paddles .* in 'Ohm'"),
    ],
)
def test_a_bad_field_costs_only_its_own_part(tmp_path, part, words):
    recording = opened(tmp_path, PADS, part)
    assert (recording.rates_hz, recording.duration_s) == ({Channel.ECG: 125}, 10)
    assert re.match(words, recording.remarks[0])


@pytest.mark.parametrize("other", ["", record_data("CO2", "00:00:00", 40, ["1"] * 400, "mmHg")])
def test_with_no_ecg_left_the_bad_field_is_the_cause(tmp_path, other):
    with pytest.raises(InputError, match=r"Paddles .* XOffset is empty"):
        opened(tmp_path, PADS.replace("00:00:00", ""), other)


def test_each_part_is_read_in_its_own_unit_and_at_its_own_rate(tmp_path):
    parts = (
        record_data("Paddles", "00:00:10", 250, ["1000"] * 2500, "uV"),
        record_data("CO2", "00:00:00", 40, ["30"] * 400, "mmHg"),
        record_data("CO2", "00:00:10", 40, ["4"] * 400, "kPa"),
    )
    block = opened(tmp_path, PADS, *parts).read(0, 20)
    np.testing.assert_allclose(block[Channel.ECG], np.ones(5000))
    np.testing.assert_allclose(block[Channel.CO2], 30, atol=0.01)


@pytest.mark.parametrize(
    ("pads", "from_pads_s"),
    [
        ([("00:00:25", ["1"] * 625)], range(25, 30)),
        ([("00:00:00", [""] * 3125 + ["1"] * 625)], range(25, 30)),
        ([("00:00:00", ["1"] * 250), ("00:00:27", ["1"] * 375)], [0, 1, 27, 28, 29]),
    ],
)
def test_a_lead_stands_in_where_the_pads_have_nothing(tmp_path, pads, from_pads_s):
    parts = [record_data("II", "00:00:00", 250, ["2000"] * 7500, "uV")]
    parts += [record_data("Paddles", start, 125, cells) for start, cells in pads]
    recording = opened(tmp_path, *parts)
    expected_mv = np.repeat([1 if second in from_pads_s else 2 for second in range(30)], 125)
    np.testing.assert_allclose(recording.read(0, 30)[Channel.ECG], expected_mv)
    assert [remark[:22] for remark in recording.remarks] == ["II is its ECG for 25 s"]
    np.testing.assert_allclose(opened(tmp_path, *parts, ecg="II").read(0, 30)[Channel.ECG], 2)


def log_of(*events):
    return "<Report>" + "".join(f'<Event Type="{kind}"><ElapsedTime>PT{s}S</ElapsedTime></Event>' for kind, s in events)


@pytest.mark.parametrize(("length_s", "breaths_s"), [(10, [3]), (100, [])])
def test_a_cut_log_keeps_what_came_before_and_vouches_for_no_shocks(tmp_path, length_s, breaths_s):
    (tmp_path / "x_CprEventLog.xml").write_text(log_of(("Ventilation", 3), ("Defib", 4)) + '<Event Type="Def')
    recording = opened(tmp_path, record_data("Paddles", "00:00:00", 125, ["1"] * 125 * length_s))
    assert (on_device_clock(recording, EventKind.SHOCK), recording.logs_shocks) == ([4], False)
    assert on_device_clock(recording, EventKind.BREATH) == breaths_s
    assert "after 4 s is lost" in recording.remarks[0]


def test_the_other_log_gives_the_shocks_that_a_cut_one_lacks(tmp_path):
    (tmp_path / "x_CprEventLog.xml").write_text(log_of(("ChestCompression", 1), ("Defib", 4)))
    (tmp_path / "x_Continuous.xml").write_text(log_of(("Defib", 4), ("Defib", 8)) + "</Report>")
    recording = opened(tmp_path, PADS)
    assert ([event.time_s for event in recording.events], recording.logs_shocks) == ([1, 4, 8], True)
