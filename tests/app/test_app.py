"""What runs through every layer."""

import numpy as np
import pytest

from app.control.controller import Controller
from app.monitor.sources import replay_source
from app.review.case import Case
from app.review.export import export
from app.ui.main_window import MainWindow
from app.ui.replay.inspector import Inspector
from devices.files.channels import label_of
from devices.progress import ignore_progress
from dsp.channels import CHANNELS, WAVEFORMS
from tests.made import PATIENCE_MS, heart, times


@pytest.mark.parametrize("channel", WAVEFORMS)
def test_each_waveform_in_the_table_is_read_recorded_drawn_inspected_and_exported(qtbot, tmp_path, channel):
    name, unit = label_of(channel)
    row, waveform = CHANNELS[channel], WAVEFORMS[channel]
    wave = 20 + 10 * np.sin(2 * np.pi * 0.25 * times(12))
    rows = np.column_stack((times(12), heart(12), wave))
    np.savetxt(tmp_path / "case.csv", rows, delimiter=",", header=f"time_s,ECG (mV),{name} ({unit})", comments="")
    controller = Controller(replay_source(tmp_path / "case.csv", speed=16), mute=True, record=tmp_path / "case.cprs")
    window = MainWindow(controller)
    qtbot.addWidget(window)
    window.show()
    qtbot.waitUntil(lambda: controller.session.time_s > 4, timeout=PATIENCE_MS)
    qtbot.waitUntil(lambda: not controller.session.engine.running, timeout=PATIENCE_MS)
    window.refresh()
    assert (waveform.trace in window.face.traces.vitals) != waveform.is_for_review
    if lane := window.face.traces.vitals.get(waveform.trace):
        assert lane.scale_shown.bottom <= np.nanmedian(lane.values) <= lane.scale_shown.top
        assert any(segment.isVisible() for segment in lane.segments)
    window.close()

    recorded = Case(tmp_path / "case.cprs")
    inspector = Inspector(window, recorded, 8, "auto")
    assert row.title in inspector.plots[-1].titleLabel.text
    assert np.nanmean(inspector.curves[-1].getOriginalDataset()[1]) == pytest.approx(20, abs=2)
    export(recorded, tmp_path / "case.edf", "auto", False, ignore_progress)
    assert (Case(tmp_path / "case.edf").recording.columns[-1] == name) == waveform.is_for_review
    exported = Case(tmp_path / "case.edf").recording.read(0, 12)[channel]
    np.testing.assert_allclose(exported, wave, atol=0.02 + row.step / 2)
