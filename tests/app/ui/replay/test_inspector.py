import numpy as np

from app.review.case import Case
from app.ui.replay.inspector import Inspector
from app.wording.doubts import WHY
from dsp.rhythm.terms import Doubt


def test_the_inspector_hatches_it_too(qtbot, window, beats_that_vanish):
    inspector = Inspector(window, Case(beats_that_vanish), 18, "auto")
    qtbot.addWidget(inspector)
    assert WHY[Doubt.SMALLER] in [region.toolTip() for plot, region in inspector.hatched if plot is inspector.plots[1]]


def test_the_inspector_compares_two_cancellers_zooms_measures_and_marks(qtbot, replaying):
    qtbot.keyClick(replaying, "i")
    inspector = replaying.findChild(Inspector)
    inspector.go_to(40, 4)
    inspector.filters[1].setCurrentIndex(inspector.filters[1].findData("none"))
    (times_s, raw), (_, first), (_, second) = (curve.getOriginalDataset() for curve in inspector.curves[:3])
    assert times_s[0] < 38 < 42 < times_s[-1]
    np.testing.assert_array_equal(second, raw)
    assert np.nanstd(first[:2500]) < 0.8 * np.nanstd(raw[:2500])
    inspector.calipers.setRegion((39, 39.5))
    assert inspector.reading.text().startswith("Calipers: 500 ms  ·  120 a minute")
    inspector.markers.note.setText("{odd} <i>note")
    inspector.markers.add()
    assert [(m.time_s, m.text) for m in Case(replaying.controller.session.path).markers] == [(40, "{odd} <i>note")]
    inspector.markers.remove()
    assert Case(replaying.controller.session.path).markers == []
    inspector.reject()
