import pytest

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
