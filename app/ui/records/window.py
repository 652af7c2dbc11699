"""The window on a centre's records."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QDialog, QTabWidget, QVBoxLayout, QWidget

from app.control import jobs
from app.control.controller import Controller
from app.records.attempts import catch_up
from app.records.backup import Restored, restore_backup, write_backup
from app.records.courses import TrainingCourse, enrol
from app.records.database import Records, open_records
from app.records.importing import import_roster
from app.records.roster_file import read_roster
from app.settings import Settings
from app.ui.debrief.commands import prepare_and_show
from app.ui.kit.buttons import button_row
from app.ui.kit.dialogs import on_accept, plain_label, save_as, set_urgent
from app.ui.kit.room import resize_within_screen
from app.ui.kit.waiting import in_background
from app.ui.records.courses_page import CoursesPage
from app.ui.records.forms import change_records, choose_file
from app.ui.records.learners_page import LearnersPage
from devices.errors import InputError
from devices.progress import Progress

MOST_NAMED = 3  # damaged sessions; File → Past sessions lists them all


class RecordsDialog(QDialog):
    """The learners and the courses. `debrief` opens the debrief of a session."""

    def __init__(self, parent: QWidget | None, settings: Settings, debrief: Callable[[Path], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Learners, courses and history")
        resize_within_screen(self, 1240, 680)
        self.learners = LearnersPage(settings, self.reload, partial(self._choose_roster, None), debrief)
        self.courses = CoursesPage(settings, self.reload, self._choose_roster)
        self.damage = plain_label("", urgent=True)
        self.status = plain_label("")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.learners, "Learners")
        self.tabs.addTab(self.courses, "Courses")
        foot = button_row({"&Back up…": self._back_up, "Rest&ore…": self._choose_backup, "&Close": self.reject})
        foot.insertWidget(2, self.status, 100)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.damage)
        layout.addLayout(foot)

    def present(self, damaged: Sequence[InputError]) -> None:
        """Shows the records, and names the sessions that were skipped."""
        named = [f"{Path(error.args[0]).name}: {error.cause}" for error in damaged[:MOST_NAMED]]
        more = f" And {len(damaged) - MOST_NAMED} more." if len(damaged) > MOST_NAMED else ""
        self.damage.setText(f"Skipped: {'; '.join(named)}.{more}")
        self.damage.setVisible(bool(damaged))
        self.learners.refresh()
        self.courses.refresh()

    def reload(self) -> None:
        in_background(self, "Reading the new sessions", caught_up, self.present)

    def import_from(self, path: Path, course: TrainingCourse | None = None) -> None:
        def take_in(records: Records) -> None:
            learners, added = import_roster(records, read_roster(path))
            if course:
                enrol(records, course, learners)
            self._tell(f"{path.name}: {added} new, and {len(learners) - added} known already.")

        self._tell("")
        change_records(self, take_in, self.reload)

    def back_up_to(self, path: Path) -> None:
        def done(missing: list[InputError]) -> None:
            left_out = f" Left out, as damaged or away: {len(missing)} sessions." if missing else ""
            self._tell(f"Saved {path}.{left_out}", urgent=bool(missing))

        in_background(self, "Backing up", partial(write_backup, path), done)

    def restore_from(self, path: Path) -> None:
        def done(added: Restored) -> None:
            self._tell(f"Restored {added.learners} learners and {added.sessions} drills that were not here.")
            self.reload()

        in_background(self, "Restoring", partial(restore_backup, path), done)

    def _tell(self, text: str, urgent: bool = False) -> None:
        self.status.setText(text)
        set_urgent(self.status, urgent)

    def _choose_roster(self, course: TrainingCourse | None) -> None:
        kinds = "Rosters (*.csv *.tsv *.txt *.xlsx *.xlsm)"
        choose_file(self, "Import a roster", kinds, lambda path: self.import_from(path, course))

    def _back_up(self) -> None:
        save_as(self, f"cprscope records {date.today().isoformat()}.zip", "Backups (*.zip)", self.back_up_to)

    def _choose_backup(self) -> None:
        choose_file(self, "Restore a backup", "Backups (*.zip)", self.restore_from)


def caught_up(progress: Progress) -> list[InputError]:
    with open_records() as records:
        return catch_up(records, progress)


def show_records(parent: QWidget, controller: Controller) -> None:
    def show(damaged: list[InputError]) -> None:
        def debrief(path: Path) -> None:
            dialog.reject()  # a click in the debrief starts a replay, which this would hide
            prepare_and_show(parent, controller, jobs.debriefing_again(path))

        dialog = RecordsDialog(parent, controller.settings, debrief)
        dialog.present(damaged)
        on_accept(dialog, lambda: None)

    in_background(parent, "Reading the new sessions", caught_up, show)
