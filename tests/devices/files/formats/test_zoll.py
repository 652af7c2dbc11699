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
