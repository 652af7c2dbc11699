import json

import numpy as np
import pytest

from devices.events import EventKind
from devices.files import open_recording
from devices.recording import Trend
from dsp.pipeline import Pipeline
from dsp.signals import Channel
from tests.devices.files.made import FILES, known_span_s, on_device_clock
from tests.made import needs_recordings


@needs_recordings
def test_the_real_zoll_export():
    recording = open_recording(FILES / "zoll-x-series.json.bz2")
    count, spans_s = known_span_s(recording, Channel.ECG)
    (shock_s,) = on_device_clock(recording, EventKind.SHOCK)
    logged = [e for e in recording.events if e.kind is EventKind.COMPRESSION]
    assert 995_400 - 2000 < count < 995_400  # less the blanked ones
    assert (recording.origin_s, spans_s[-1, 1]) == pytest.approx((133.2, 4227.1), abs=0.15)
    assert np.abs(spans_s[:, 0] - 382.167).min() < 0.02
    assert max(np.abs(spans_s[:, 1] - 924.56).min(), np.abs(spans_s[:, 0] - 925.56).min()) < 0.03
    assert shock_s == pytest.approx(924.56, abs=0.3)
    assert (len(logged), np.median([float(event.text.split()[0]) for event in logged])) == (2379, 60.7)


def test_the_capnogram_and_the_valid_trends_are_read(tmp_path):
    def value(mmhg, state="valid"):
        return {"TrendData": {"Val": {"#text": mmhg, "@UnitsVal": "mmHg"}, "DataState": state}}

    def report(at_s, etco2, measured):
        trend = {"Etco2": etco2, "Nibp": {"Time": measured, "Sys": value(120), "Dia": value(70)}}
        return {"TrendRpt": {"StdHdr": {"MsecTime": 1000 * at_s}, "Trend": trend}}

    def frame(at_s, co2):
        pads = {"WaveTypeVar": "Pads", "UnpackedSamples": [0] * 750}
        waves = [{"WaveRec": pads}, {"WaveRec": {"WaveTypeVar": "CO2 mmHg, Waveform", "UnpackedSamples": co2}}]
        return {"ContinWaveRec": {"StdHdr": {"MsecTime": 1000 * at_s}, "Waveform": waves}}

    records = [frame(10, [350] * 375), frame(13, []), frame(16, [20] * 100), {"TrendRpt": {"StdHdr": {"MsecTime": 0}}}]
    records += [report(11, value(35), "a"), report(14, value(-21974, "invalid"), "a"), report(17, value(40), "b")]
    (tmp_path / "case.json").write_text(json.dumps({"ZOLL": {"FullDisclosure": [{"FullDisclosureRecord": records}]}}))
    recording = open_recording(tmp_path / "case.json")
    np.testing.assert_array_equal(recording.read(0, 9)[Channel.CO2][[100, 500, 800, 900]], [35, np.nan, 2, np.nan])
    assert (recording.etco2_trend, recording.pressures) == ([(1, 35), (7, 40)], [(1, 120, 70), (7, 120, 70)])


def open_frames(tmp_path, *frames):
    records = [
        {
            "ContinWaveRec": {
                "StdHdr": {"MsecTime": 1000 * at_s},
                "Waveform": [{"WaveRec": {**named, "UnpackedSamples": [400 * mv] * 750}}],
            }
        }
        for at_s, named, mv in frames
    ]
    (tmp_path / "a.json").write_text(json.dumps({"ZOLL": {"FullDisclosure": [{"FullDisclosureRecord": records}]}}))
    return open_recording(tmp_path / "a.json")


@pytest.mark.parametrize("named", [{"WaveType": 1}, {"WaveType": 3}, {"WaveTypeVar": "12-Lead II"}])
def test_the_ecg_may_have_only_a_number_or_be_a_lead(tmp_path, named):
    assert open_frames(tmp_path, (0, named, 2)).read(0, 3)[Channel.ECG].tolist() == [2] * 750


def test_a_clock_that_starts_again_overwrites_nothing(tmp_path):
    recording = open_frames(tmp_path, *((at_s, {"WaveType": 1}, mv) for mv, at_s in enumerate((0, 3, 6, 0, 3))))
    ecg_mv = recording.read(0, recording.duration_s)[Channel.ECG]
    assert ecg_mv[np.isfinite(ecg_mv)].tolist() == np.repeat(range(5), 750).tolist()
    assert "starts again" in recording.remarks[0]


def test_a_late_frame_and_a_lead_before_the_pads_keep_their_places(tmp_path):
    pads, lead = {"WaveType": 1}, {"WaveType": 3}
    recording = open_frames(tmp_path, (0, lead, 1), (3, pads, 2), (9, pads, 4), (6, pads, 3), (12, pads, 5))
    assert recording.read(0, recording.duration_s)[Channel.ECG][::750].tolist() == [1, 2, 3, 4, 5]
    assert recording.remarks == ["12-Lead II is its ECG where it has nothing from Pads"]


def test_the_devices_other_waveforms_and_its_log_are_read_and_change_nothing_else(tmp_path):
    def frame(at_s, **waves):
        listed = [{"WaveRec": {"WaveType": int(name[1:]), "UnpackedSamples": counts}} for name, counts in waves.items()]
        return {"ContinWaveRec": {"StdHdr": {"MsecTime": 1000 * at_s}, "Waveform": listed}}

    def note(at_s, name):
        return {"AnnotationEvt": {"StdHdr": {"MsecTime": 1000 * at_s}, "@EvtName": name}}

    spo2 = {"Spo2": {"TrendData": {"Val": {"#text": 94, "@UnitsVal": "Percent (%)"}, "DataState": "valid"}}}
    push = {"StdHdr": {"MsecTime": 101_000}, "TimeStamp": 101_500, "CompDisp": 2000, "RelVelocity": 1500}
    records = [
        frame(97, w16=[9] * 375),
        frame(100, w1=[400] * 750, w22=[200] * 750, w23=[-16_000] * 375, w16=[50] * 375),
        {"CprCompression": push},
        {"TrendRpt": {"StdHdr": {"MsecTime": 102_000}, "Trend": spo2}},
        *(note(at_s, "Defib Charging") for at_s in (5, 101, 101.1)),  # of another day, and then twice
        note(102, "APLS - Start"),
    ]
    (tmp_path / "case.json").write_text(json.dumps({"ZOLL": {"FullDisclosure": [{"FullDisclosureRecord": records}]}}))
    recording = open_recording(tmp_path / "case.json")
    assert (recording.origin_s, recording.duration_s, list(recording.remarks)) == (100, 3, [])
    assert {channel: samples[0] for channel, samples in recording.read(0, 3).items()} == pytest.approx(
        {Channel.ECG: 1, Channel.DEVICE_FILTERED: 0.5, Channel.PADS_IMP: 77.2, Channel.DEVICE_PLETH: 50}
    )
    assert recording.trends == {Trend.SPO2: [(2.5, 94)], Trend.RELEASE_VELOCITY: [(1.5, 381)]}
    notes = [(event.time_s, event.text) for event in recording.events if event.kind is EventKind.ANNOTATION]
    assert notes == [(1.5, "Charging"), (2.5, "Machine started")]
    pipeline, plain = Pipeline(recording.rates_hz), Pipeline({Channel.ECG: 250})
    assert (pipeline.sensor, pipeline.latency_s, pipeline.other_traces) == (plain.sensor, plain.latency_s, [])
