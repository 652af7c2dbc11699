import numpy as np
import pytest

import cprscope
from app.review.case import Case
from devices.events import Event, EventKind
from tests.made import heart


def test_a_recording_gives_its_channels_and_events(edf, arrays):
    Case(edf).set_markers([Event(2.0, EventKind.MARKER, "airway")])
    recording = cprscope.read(edf)
    assert (recording.duration_s, recording.rates_hz) == (45, {"ecg_mv": 250, "acc_g": 250})
    np.testing.assert_allclose(recording.channels["ecg_mv"], arrays["ecg_mv"], atol=1e-3)
    assert recording.events.to_numpy().tolist() == [[2.0, "marker", "airway"]]


def test_what_a_file_leaves_open_is_asked_for_by_its_keyword(tmp_path):
    (path := tmp_path / "bare.csv").write_text("Lead\n" + "\n".join(map(str, 1000 * heart(2))))
    with pytest.raises(cprscope.InputError, match=r"give read\(\.\.\., ecg_unit=\)"):
        cprscope.read(path, rate_hz=250, ecg=1)
    recording = cprscope.read(path, rate_hz=250, ecg=1, ecg_unit="uV")
    np.testing.assert_allclose(recording.channels["ecg_mv"], heart(2), atol=1e-6)
    assert cprscope.analyze(recording).summary["duration_s"] == 2


def test_a_rate_that_the_file_contradicts_is_obeyed_with_a_remark(edf):
    signals = cprscope.read(edf, rate_hz=500)
    assert (signals.rates_hz["ecg_mv"], "as asked" in signals.remarks[0]) == (500, True)
