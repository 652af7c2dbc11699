"""The page of courses, each with its grid of who has passed what."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QCheckBox, QSpinBox, QVBoxLayout, QWidget

from app.drills.drill_file import all_drills
from app.records import courses
from app.records.courses import CourseStatus, GridRow, TrainingCourse
from app.records.database import Records, open_records
from app.records.learners import all_learners, labels_of
from app.settings import Settings
from app.ui.kit import theme
from app.ui.kit.buttons import button_row
from app.ui.kit.dialogs import confirm, on_accept, plain_label, safe_file_name, save_as, show_problem
from app.ui.kit.room import narrow_box
from app.ui.records.forms import RecordsForm, change_records, sign_and_save, text_field
from app.ui.records.papers import write_certificates, write_skills_sheets
from app.ui.records.tables import ChoiceTable, TickList

STATUS_COLUMN = 2
FIRST_STATION_COLUMN = 4
STATUS_INKS = {CourseStatus.PASSED: theme.GREEN, CourseStatus.DUE: theme.AMBER, CourseStatus.EXPIRED: theme.RED}
NEEDS_A_REFRESHER = (CourseStatus.DUE, CourseStatus.EXPIRED)


class CoursesPage(QWidget):
    """Shows one course at a time. Its papers are for the learners who are chosen in the grid, or else for all."""

    def __init__(
        self, settings: Settings, reload: Callable[[], object], import_roster: Callable[[TrainingCourse], object]
    ) -> None:
        super().__init__()
        self._settings = settings
        self._reload = reload
        self._courses: list[TrainingCourse] = []
        self._wanted: int | None = None  # the course to show after the next change
        self.titles = narrow_box()
        self.titles.setMinimumWidth(320)
        self.only_due = QCheckBox("Only those who are due for a refresher")
        self.summary = plain_label("")
        self.grid = ChoiceTable[GridRow](is_multiple=True)
        self.titles.activated.connect(self._show_grid)
        self.only_due.toggled.connect(self._show_grid)
        top = button_row(
            {"&New course…": partial(self._edit, None), "C&hange…": self._change, "De&lete…": self._delete}
        )
        top.insertWidget(0, self.titles)
        top.addWidget(self.only_due)
        commands: dict[str, Callable[[TrainingCourse], object]] = {
            "En&rol learners…": self._enrol,
            "&Import a roster…": import_roster,
            "S&kills sheets…": self._save_sheets,
            "Cer&tificates…": self._save_certificates,
            "Grid as CS&V…": self._save_grid,
        }
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.summary)
        layout.addWidget(self.grid)
        layout.addLayout(button_row({text: partial(self._on_course, act) for text, act in commands.items()}))

    @property
    def course(self) -> TrainingCourse | None:
        return self._courses[self.titles.currentIndex()] if self._courses else None

    def refresh(self) -> None:
        wanted = self._wanted or (self.course.id if self.course else None)
        self._wanted = None
        with open_records() as records:
            self._courses = courses.all_courses(records)
        self.titles.clear()
        self.titles.addItems(course.title for course in self._courses)
        self.titles.setCurrentIndex(next((n for n, course in enumerate(self._courses) if course.id == wanted), 0))
        self._show_grid()

    def _show_grid(self) -> None:
        if not (course := self.course):
            self.summary.setText("There is no course yet. A course is a few drills that each learner must pass.")
            self.grid.present([], [()])
            return
        with open_records() as records:
            grid = courses.grid_of(records, course, date.today())
        counts = Counter(row.status for row in grid)
        told = [f"{len(grid)} enrolled", *(f"{counts[status]} {status}" for status in CourseStatus if counts[status])]
        self.summary.setText("  ·  ".join(told))
        shown = [row for row in grid if row.status in NEEDS_A_REFRESHER or not self.only_due.isChecked()]
        self.grid.present(shown, list(courses.grid_table(course, shown)), _inks(shown))

    def _on_course(self, act: Callable[[TrainingCourse], object]) -> None:
        if self.course:
            act(self.course)
        else:
            show_problem(self, "There is no course yet", "Press “New course” first.")

    def _change(self) -> None:
        self._on_course(self._edit)

    def _edit(self, course: TrainingCourse | None) -> None:
        course = course or TrainingCourse("", ())
        titles = (*course.stations, *(drill.title for drill in all_drills()[0]))
        title = text_field(course.title)
        stations = TickList({one: one for one in titles}, course.stations)
        stations.setMinimumHeight(300)
        months = QSpinBox()
        months.setRange(1, 120)
        months.setSuffix(" months")
        months.setValue(course.valid_months)
        exams_only = QCheckBox("Only a drill in exam mode counts")
        exams_only.setChecked(course.exams_only)

        def save(records: Records) -> None:
            changed = TrainingCourse(title.text(), stations.ticked, months.value(), exams_only.isChecked(), course.id)
            self._wanted = courses.save_course(records, changed).id

        fields = {"Title": title, "Stations": stations, "A pass lasts": months, "": exams_only}
        on_accept(RecordsForm(self, "Course", fields, "Save", save), self._reload)

    def _delete(self) -> None:
        if course := self.course:
            delete = partial(change_records, self, partial(courses.delete_course, course=course), self._reload)
            confirm(self, f"Delete {course.title}?", "Its learners and their drills are kept.", "Delete", delete)

    def _enrol(self, course: TrainingCourse) -> None:
        with open_records() as records:
            before = courses.enrolled_in(records, course)
            people = TickList(labels_of(all_learners(records)), before)
        people.setMinimumHeight(400)

        def enrol(records: Records) -> None:
            courses.withdraw(records, course, before - set(people.ticked))
            courses.enrol(records, course, people.ticked)

        on_accept(RecordsForm(self, "Who is on this course?", {"": people}, "Save", enrol), self._reload)

    def _save_sheets(self, course: TrainingCourse) -> None:
        if rows := self.grid.chosen or self.grid.things:
            name = _file_name("Skills sheet", course, rows)
            sign_and_save(self, self._settings, name, lambda path, *by: write_skills_sheets(path, course, rows, *by))

    def _save_certificates(self, course: TrainingCourse) -> None:
        if rows := [row for row in self.grid.chosen or self.grid.things if row.is_certifiable]:
            name = _file_name("Certificate", course, rows)
            sign_and_save(self, self._settings, name, lambda path, *by: write_certificates(path, course, rows, *by))
        else:
            show_problem(self, "There is no certificate", "It needs a valid pass at every station.")

    def _save_grid(self, course: TrainingCourse) -> None:
        write = partial(courses.write_grid, course=course, grid=self.grid.things)
        save_as(self, f"{safe_file_name(course.title)}.csv", "CSV (*.csv)", write)


def _file_name(paper: str, course: TrainingCourse, rows: Sequence[GridRow]) -> str:
    return f"{paper} {rows[0].learner.name}" if len(rows) == 1 else f"{paper}s {course.title}"


def _inks(grid: list[GridRow]) -> dict[tuple[int, int], QColor]:
    inks = {(number, STATUS_COLUMN): STATUS_INKS.get(row.status, theme.TEXT) for number, row in enumerate(grid)}
    for number, row in enumerate(grid):
        for column, is_pass in enumerate(row.passes, FIRST_STATION_COLUMN):
            inks[number, column] = theme.GREEN if is_pass else theme.AMBER
    return inks
