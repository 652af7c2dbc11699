from app.review.case import Case
from app.ui.recordings.joining import JoinDialog
from dsp.signals import Channel
from tests.made import PATIENCE_MS, capnogram, write_record


def test_a_reviewer_joins_a_file_by_an_offset(qtbot, replaying, tmp_path):
    next(action for action in replaying.actions() if "Join another" in action.text()).trigger()
    dialog = replaying.findChild(JoinDialog)
    dialog.add(write_record(tmp_path / "gas", CO2=(capnogram(30), "mmHg")))
    dialog.by_offset.click()
    dialog.offset.setValue(12.5)
    dialog.accept()
    controller = replaying.controller
    qtbot.waitUntil(lambda: Channel.CO2 in controller.session.source.rates_hz, timeout=PATIENCE_MS)
    case = controller.session.played_case
    assert "gas.hea is joined by the offset that was set: it begins 12.5 s after case.hea" in case.recording.remarks
    case.review.reviewer = "Bo"
    case.review.sign()
    assert Case(case.path, case.recording.request).review.signature
    assert not Case(case.path).review.signature  # alone, it has other figures
