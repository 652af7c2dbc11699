import json

import numpy as np
import pytest

from devices.events import EventKind
from devices.files import open_recording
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
