import csv

from app.ui.drills.history import HistoryDialog

from app.review import history
from app.ui.drills.commands import show_history
from app.wording.figures import clock_text
from devices.sessions.library import store_fact
from tests.app.made import NAME, perform
from tests.made import PATIENCE_MS


def test_the_history_shows_no_score_for_a_part_and_the_class_csv_keeps_names_as_text(qtbot, window, tmp_path):
    for number, style in enumerate(("shallow", "good")):
        (tmp_path / style).mkdir()
        path = perform(tmp_path / style, "compressions", style, stop_s=15, trainee=NAME).case.path
        assert len(history.results()) == number  # a simulated rescuer is in nobody's history
        store_fact(path, "stand_in", None)
    show_history(window, window.controller)
    qtbot.waitUntil(lambda: window.findChild(HistoryDialog) is not None, timeout=PATIENCE_MS)
    dialog = window.findChild(HistoryDialog)
    dialog.who.setCurrentText(NAME)
    assert (dialog.table.item(0, 1).text(), dialog.progress.content) == (NAME, [])  # an incomplete drill has no score
    assert [dialog.table.item(0, column).text() for column in (3, 4)] == [
        clock_text(dialog.listed[0].duration_s),
        "Incomplete",
    ]
    history.write_class_csv(tmp_path / "class.csv", dialog.listed)
    with (tmp_path / "class.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(row["trainee"], row["score"], row["remarks"]) for row in csv.DictReader(file)] == [
            (f"'{NAME}", "", "ended early"),
            (f"'{NAME}", "", "ended early"),
        ]
