import json

import numpy as np
import pytest

from app.cli import main
from app.drills.drill_file import load_drill
from app.monitor.drill_source import Play
from app.monitor.sources import drill_source
from app.resuscitation.guidelines import Grade, Target
from app.review.findings import findings_of
from app.settings import Settings, save_settings
from app.wording.units import CO2_UNITS, DEPTH_UNITS, depth_unit, follow_units, in_chosen_units
from dsp.signals import Channel
from tests.app.drills.made import play
from tests.app.made import performance_of, text_of
from tests.app.ui.looking import press

OTHER = Settings(depth_unit="in", co2_unit="kPa")


@pytest.mark.parametrize("unit", [*DEPTH_UNITS.values(), *CO2_UNITS.values()])
@pytest.mark.parametrize("target", [Target(50, 60), Target(40, 50), Target(0, 5), Target(52, 53), Target(10, 90)])
def test_a_shown_figure_lies_on_the_same_side_of_the_shown_target_as_its_verdict(unit, target):
    low, high = (float(unit.limit(end)) for end in target)
    for value in np.arange(0, 100, 0.1).tolist():
        shown = float(unit.number(value, target))
        assert (Grade.LOW if shown < low else Grade.HIGH if shown > high else Grade.GOOD) is target.grade(value)
        assert abs(shown - value / unit.size) < 1.7 * 10.0**-unit.decimals


def test_a_blood_pressure_stays_in_mmhg_and_an_unknown_unit_is_the_usual_one():
    follow_units(OTHER)
    assert in_chosen_units("EtCO₂ 38 mmHg; 120 mmHg; 55 mm") == "EtCO₂ 5.1 kPa; 120 mmHg; 2.2 in"
    follow_units(Settings(depth_unit="furlongs"))
    assert depth_unit().text(55) == "55 mm"


def test_a_real_cases_finding_converts_its_aim_too_and_keeps_its_stored_words():
    (finding,) = findings_of(performance_of(np.arange(0, 300, 0.5), depth_mm=61), [], True)
    assert finding.shown == finding.text
    assert finding.text.endswith("Aim for 50–60.")
    follow_units(OTHER)
    assert "2.5 in," in finding.shown
    assert finding.shown.endswith("Aim for 2.0–2.4 in.")


def test_the_report_follows_the_settings_and_the_summary_does_not(qapp, tmp_path):
    path = play(tmp_path, "compressions", sensed=lambda depth_mm: {Channel.DEPTH: 0.7 * depth_mm}).case.path
    save_settings(OTHER)
    assert main(["report", str(path), "--out", str(tmp_path / "a.pdf")]) == 0
    text = " ".join(text_of(tmp_path / "a.pdf").split())
    assert "Aim for 2.0–2.4 in." in text
    assert " mm" not in text
    assert main(["analyze", str(path), "--out", str(tmp_path / "out")]) == 0
    summary = json.loads((tmp_path / "out" / path.stem / "summary.json").read_text())
    assert "Aim for 50–60 mm." in summary["advice"][0]
    assert summary["mean_depth_mm"] == pytest.approx(38, abs=3)


def test_the_menus_keys_change_the_gauge_and_the_lanes_at_once(qtbot, window):
    window.controller.play(drill_source(load_drill("megacode"), [], "good", play=Play(speed=8)))
    press(window, "Ctrl+Shift+D", "Ctrl+Shift+U")
    gauge = window.face.depth_gauge
    qtbot.waitUntil(lambda: gauge.content[0].text in ("2.0", "2.1", "2.2", "2.3", "2.4"), timeout=30_000)
    lanes = window.face.traces
    assert (gauge.unit.symbol, lanes.chest.scale_shown.caption) == ("in", "target 2.0–2.4 in")
    (co2,) = (lane.scale_shown for lane in lanes.vitals.values())
    assert (co2.unit, co2.marks) == ("kPa", pytest.approx((0, 45), abs=0.01))
    press(window, "Ctrl+Shift+D")
    qtbot.waitUntil(lambda: lanes.chest.scale_shown.caption == "target 50–60 mm")
