import numpy as np
from PyQt6.QtGui import QImage

from app.monitor.state import Recent
from app.monitor.sweep import sweep
from app.ui.kit import theme
from app.ui.kit.lane import Lane, Scale
from tests.made import heart


def picture_of(widget):
    image = widget.screen().grabWindow(widget.winId()).toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    return np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).astype(int)


def test_a_sweep_changes_few_segments_and_leaves_on_screen_what_a_whole_repaint_would(qtbot):
    ecg_mv = np.concatenate((np.full(1000, np.nan), heart(8)))
    ecg_mv[2300:2320] = np.nan
    lane = Lane("ECG", theme.GREEN, 2.2)
    qtbot.addWidget(lane)
    lane.resize(800, 200)
    with qtbot.waitExposed(lane):
        lane.show()
    changed = []
    for now in range(1000, 2600, 7):
        before = [segment.getData()[1] for segment in lane.segments]
        lane.present(sweep(Recent(ecg_mv[now - 1000 : now], now), 1000, now), Scale(1.5, -1.5, "mV"), stale=False)
        changed.append(
            sum(old is not segment.getData()[1] for old, segment in zip(before, lane.segments, strict=False))
        )
        qtbot.wait(1)
    assert np.median(changed) == 1
    qtbot.wait(50)
    swept = picture_of(lane)
    lane.viewport().repaint()
    qtbot.wait(50)
    assert np.count_nonzero(swept.reshape(-1, 4)[:, 1] > 200) > 1000  # green
    assert np.count_nonzero(np.abs(swept - picture_of(lane)) > 40) == 0
