"""Doubt in the cleaned trace reaches the window, the report and the files."""

import numpy as np
import pytest

from app.cli import main
from app.monitor.doubts import WHY, Doubted, DoubtLog
from app.monitor.headline import advice_headline
from app.monitor.sources import replay_source
from app.review.case import Case
from app.training.coach import advice_prompt
from app.training.prompts import Prompt
from app.ui import theme
from app.ui.inspector import Inspector
from devices.simulator.heart import ASYSTOLE
from dsp.rhythm.terms import Advice, Assessment, Doubt, Rhythm, Verdict
from tests.app.test_analyze import analyze, table
from tests.app.test_debrief import text_of
from tests.made import GOOD, PATIENCE_MS, acceleration, artifact, chest, heart, write_record


@pytest.fixture
def beats_that_vanish(tmp_path):
    depth_mm = chest((8, None), (82, GOOD))
    ecg_mv = np.concatenate((heart(8), heart(82, ASYSTOLE))) + artifact(depth_mm, 0.5)
    return write_record(tmp_path / "case", ECG=(ecg_mv, "mV"), ACC=(acceleration(depth_mm), "g"))


def test_the_window_hatches_the_stretch_and_says_why(qtbot, window, beats_that_vanish):
    window.play(replay_source(beats_that_vanish, start_s=16))
    window.transport.step(6)
    lane = window.face.traces.clean
    qtbot.waitUntil(lambda: lane.hatched.mean() > 0.8, timeout=PATIENCE_MS)
    assert lane.scale_shown.warning == WHY[Doubt.SMALLER]
    assert window.face.banner.content.detail == "Rhythm unclear: look again in the next pause"
    image = lane.grab().toImage()
    reds = [image.pixelColor(x, image.height() // 4).red() > theme.GRID.red() + 20 for x in range(image.width())]
    assert np.count_nonzero(np.diff(reds)) > 40  # stripes, which show without colour too


def test_the_inspector_hatches_it_too(qtbot, window, beats_that_vanish):
    inspector = Inspector(window, Case(beats_that_vanish), 18, "auto")
    qtbot.addWidget(inspector)
    assert WHY[Doubt.SMALLER] in [region.toolTip() for plot, region in inspector.hatched if plot is inspector.plots[1]]


def test_the_reports_strip_remembers_a_pause_long_before_it(qapp, tmp_path, beats_that_vanish):
    assert main(["report", str(beats_that_vanish), "--out", str(tmp_path / "r.pdf")]) == 0
    assert f"Hatched: {WHY[Doubt.SMALLER]}" in text_of(tmp_path / "r.pdf")


def test_signals_csv_has_a_column_of_noughts_and_ones(tmp_path, beats_that_vanish):
    assert analyze(tmp_path, beats_that_vanish) == 0
    doubts = [row["doubt"] for row in table(tmp_path / "out" / "case", "signals")]
    assert (set(doubts[: 8 * 250]), set(doubts[14 * 250 :])) == ({"0"}, {"1"})


def test_the_log_joins_a_stretch_across_blocks():
    log = DoubtLog()
    for block in ([0, 1, 1], [], [1, 3], [3, 0]):
        log.add(np.array(block, float))
    assert log.within(2, 9) == [Doubted(0, 2, Doubt.SMALLER), Doubted(2, 4, Doubt.SWAMPED)]


def test_compressions_seen_only_in_the_ecg_bring_a_call_to_pause():
    assessment = Assessment(9.0, Verdict(confidence=0.5, unsensed_cpr=True))
    assert advice_headline(assessment).title == "Pause briefly to confirm"
    assert advice_prompt(assessment) is Prompt.CONFIRM


@pytest.mark.parametrize(
    ("confidence", "detail"),
    [(0.95, "Ventricular fibrillation  ·  confidence 95%"), (0.55, "VF or rapid VT  ·  confidence 98%")],
)
def test_the_confidence_on_the_banner_is_that_of_the_words_beside_it(confidence, detail):
    verdict = Verdict(Rhythm.VF, Advice.SHOCK, confidence, advice_confidence=0.98)
    assert advice_headline(Assessment(9.0, verdict)).detail == detail
