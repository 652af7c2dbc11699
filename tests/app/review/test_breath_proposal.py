from pathlib import Path

import numpy as np
import pytest

from app.review.case import Case
from app.review.debrief import debrief
from app.ui.debrief.contents import contents
from app.ui.debrief.pdf import write_pdf
from tests.app.made import text_of
from tests.made import capnogram, heart, impedance, write_record


def debrief_of(folder: Path, starts_s, **others):
    channels = {"ECG": (heart(100), "mV"), "IMP": (impedance(100, starts_s), "Ohm"), **others}
    return debrief(Case(write_record(folder / "case", **channels)))


def test_breaths_from_the_impedance_are_proposed_and_never_judged(qapp, tmp_path):
    found = debrief_of(tmp_path, np.arange(4, 70, 2.5))
    summary = found.summary()
    assert (summary["breaths_known"], summary["over_ventilated_s"]) == ("proposed", None)
    assert (summary["breaths_per_min"], summary["breaths_unsure_s"]) == pytest.approx((24, 35), rel=0.1)
    assert not any("reath" in finding.text for finding in found.findings)
    write_pdf(contents(found), tmp_path / "case.pdf")
    assert "About 24 a minute" in text_of(tmp_path / "case.pdf")


def test_uneven_peaks_give_no_figure(tmp_path):
    summary = debrief_of(tmp_path, [10, 13, 30, 41, 44, 70, 76]).summary()
    assert (summary["breaths_known"], summary["breaths"], summary["breaths_per_min"]) == ("not measured", None, None)


def test_a_capnogram_outranks_the_impedance(tmp_path):
    summary = debrief_of(tmp_path, np.arange(4, 96, 3), CO2=(capnogram(100), "mmHg")).summary()
    assert (summary["breaths_known"], round(summary["breaths_per_min"])) == ("measured", 10)
