import subprocess

import pytest

from app.cli import main
from app.wording.doubts import WHY
from devices.simulator.rhythms import RHYTHMS
from dsp.rhythm.terms import Doubt
from tests.app.made import NAME, perform, text_of
from tests.made import CPRSCOPE, GOOD, acceleration, chest, heart, pacing_spikes, write_record


def test_the_report_keeps_a_name_in_any_script_as_text(tmp_path):
    perform(tmp_path, "vf-arrest", trainee=NAME, stop_s=70)
    subprocess.run([CPRSCOPE, "report", tmp_path / "drill.cprs", "--out", tmp_path / "r.pdf"], check=True)
    text = text_of(tmp_path / "r.pdf")
    for words in (
        *NAME.split(),
        "no score",
        "Cycles, from",
        "before a shock and",
        "against the truth",
        "ECG strips",
        "was ended after 1 min",
    ):
        assert words in text
    assert "out of 100" not in text


@pytest.mark.parametrize(
    ("channels", "words"),
    [
        ({"ECG": (heart(0.5), "mV")}, "no compression sensor"),
        ({"ACC": (acceleration(chest((2, None), (12, GOOD))), "g")}, "not measured"),
        ({"ECG": (heart(50, RHYTHMS["af"].heart), "mV")}, "Atrial fibrillation"),
        ({"ECG": (heart(24, RHYTHMS["asystole"].heart) + pacing_spikes(24), "mV")}, "P: pacemaker"),
    ],
)
def test_any_recording_gets_a_report_that_says_what_was_not_measured(qapp, tmp_path, channels, words):
    assert main(["report", str(write_record(tmp_path / "case", **channels)), "--out", str(tmp_path / "r.pdf")]) == 0
    assert words in text_of(tmp_path / "r.pdf")


def test_the_reports_strip_remembers_a_pause_long_before_it(qapp, tmp_path, beats_that_vanish):
    assert main(["report", str(beats_that_vanish), "--out", str(tmp_path / "r.pdf")]) == 0
    assert f"Hatched: {WHY[Doubt.SMALLER]}" in text_of(tmp_path / "r.pdf")


def test_the_first_page_stands_alone_and_the_detail_follows(qapp, tmp_path, late_case_file):
    assert main(["report", str(late_case_file), "--out", str(tmp_path / "r.pdf")]) == 0
    first, *later = text_of(tmp_path / "r.pdf").split("\f")
    for words in ("1. No CPR for", "ROSC", "Proposed:", "Target: under 10 s", "EtCO₂ rose", "2 lone jolts"):
        assert words in first
    for words in ("150 J", "VF ended in beats", "25 mm/s, 10 mm/mV", "the majority beat"):
        assert words in "".join(later)
        assert words not in first
