"""What a trainee is told before a drill, which starts only when they are ready."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QCompleter, QDialog, QFormLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.drills.briefing import briefing_of
from app.drills.drill_file import Drill
from app.records.learners import known_labels
from app.settings import Settings
from app.ui.kit import theme
from app.ui.kit.dialogs import ok_and_cancel, plain_label
from app.ui.kit.room import resize_within_screen

WIDTH_PX = 680
LONGEST_NAME = 150  # with an identifier
SENSOR_ROW = 1  # after the targets


class BriefingDialog(QDialog):
    """The briefing before a drill. Accepting it puts the two names and the exam mode into the settings."""

    def __init__(self, parent: QWidget, drill: Drill, settings: Settings, sensor: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Briefing")
        self.setMinimumWidth(560)
        self._settings = settings
        self.trainee = QLineEdit(settings.trainee)
        self.trainee.setMaxLength(LONGEST_NAME)
        self.trainee.selectAll()
        roster = QCompleter(known_labels(), self)
        roster.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        roster.setFilterMode(Qt.MatchFlag.MatchContains)
        self.trainee.setCompleter(roster)
        self.assessor = QLineEdit(settings.assessor)
        self.assessor.setMaxLength(LONGEST_NAME)
        self.exam = QCheckBox("Exam: hide all feedback until the end")
        self.exam.setChecked(settings.exam or drill.exam)
        self.exam.setEnabled(not drill.exam)
        self.phone_button = QPushButton("Measure depth with a &phone…")
        self.phone_button.setAutoDefault(False)
        title = plain_label("Exam" if self.exam.isChecked() else drill.title)  # which may name the rhythm
        self.exam.toggled.connect(lambda is_exam: title.setText("Exam" if is_exam else drill.title))
        title.setFont(theme.font(24, bold=True))
        form = QFormLayout()
        for name, text in briefing_of(drill, settings.algorithm, sensor).items():
            form.addRow(name, plain_label(text))
        if drill.needs_sensor and not sensor:
            form.insertRow(SENSOR_ROW + 1, "", self.phone_button)
        if drill.description:  # it names the rhythms, so an exam hides it
            form.insertRow(0, "Case", case := plain_label(drill.description))
            self.exam.toggled.connect(lambda is_exam: form.setRowVisible(case, not is_exam))
        form.addRow("Trainee", self.trainee)
        form.addRow("Assessor", self.assessor)
        form.addRow("", self.exam)
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addWidget(title)
        layout.addLayout(form)
        layout.addStretch(1)
        layout.addWidget(ok_and_cancel(self, "Ready: start"))
        # Qt would stop at two thirds of the screen, and cut the lines.
        resize_within_screen(self, WIDTH_PX, layout.totalHeightForWidth(WIDTH_PX))
        self.exam.toggled.emit(self.exam.isChecked())  # only now, so that there is room for the case
        self.trainee.setFocus()
        self.accepted.connect(self._keep)
        self.phone_button.clicked.connect(self._keep)  # since the briefing comes again once the phone is there

    def _keep(self) -> None:
        self._settings.trainee = self.trainee.text().strip()
        self._settings.assessor = self.assessor.text().strip()
        if self.exam.isEnabled():
            self._settings.exam = self.exam.isChecked()
