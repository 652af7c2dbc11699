import numpy as np

from app.review.case import Case
from app.review.debrief import debrief
from app.ui.debrief.contents import contents
from app.ui.debrief.pdf import write_pdf
from devices.simulator.heart import VF
from tests.app.made import text_of
from tests.made import GOOD, artifact, chest, heart, write_record


def test_amsa_is_given_only_for_vf_without_compressions_and_with_its_convention(qapp, tmp_path):
    depth_mm = chest((40, None), (20, GOOD), (40, None))
    vf_mv = heart(60, VF) * np.repeat([1.0, 0.6], 30 * 250)
    ecg_mv = np.concatenate((heart(20), vf_mv, heart(20))) + artifact(depth_mm)
    found = debrief(Case(write_record(tmp_path / "case", ECG=(ecg_mv, "mV"), DEPTH=(depth_mm, "mm"))))
    times_s, amsa_mv_hz = found.amsa
    early, late = (times_s > 21) & (times_s < 39), (times_s > 61) & (times_s < 79)
    assert (early | late).all()
    assert min(early.sum(), late.sum()) >= 3
    assert 0.45 < amsa_mv_hz[late].mean() / amsa_mv_hz[early].mean() < 0.8
    write_pdf(contents(found), tmp_path / "case.pdf")
    assert "from 2 to 48 Hz" in text_of(tmp_path / "case.pdf")
