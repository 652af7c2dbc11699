"""What a trainee is told before a drill, which starts only when they are ready."""

from PyQt6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.drills.briefing import briefing_of
from app.drills.drill_file import Drill
from app.settings import Settings
from app.ui.kit import theme
from app.ui.kit.dialogs import ok_and_cancel, plain_label

LONGEST_NAME = 60
SENSOR_ROW = 1  # after the targets


class BriefingDialog(QDialog):
    """The briefing before a drill. Accepting it puts the trainee's name and the exam mode into the settings."""

    def __init__(self, parent: QWidget, drill: Drill, settings: Settings, sensor: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Briefing")
        self.setMinimumWidth(560)
        self._settings = settings
        self.trainee = QLineEdit(settings.trainee)
        self.trainee.setMaxLength(LONGEST_NAME)
        self.trainee.selectAll()
        self.exam = QCheckBox("Exam: hide all feedback until the end")
        self.exam.setChecked(settings.exam or drill.exam)
        self.exam.setEnabled(not drill.exam)
        self.phone_button = QPushButton("Measure depth with a &phone…")
        self.phone_button.setAutoDefault(False)
        title = plain_label(drill.title)
        title.setFont(theme.font(24, bold=True))
        form = QFormLayout()
        for name, text in briefing_of(drill, settings.algorithm, sensor).items():
            form.addRow(name, plain_label(text))
        if drill.needs_sensor and not sensor:
            form.insertRow(SENSOR_ROW + 1, "", self.phone_button)
        if drill.description:  # it names the rhythms, so an exam hides it
            form.insertRow(0, "Case", case := plain_label(drill.description))
            self.exam.toggled.connect(lambda is_exam: form.setRowVisible(case, not is_exam))
            form.setRowVisible(case, not self.exam.isChecked())
        form.addRow("Trainee", self.trainee)
        form.addRow("", self.exam)
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addWidget(title)
        layout.addLayout(form)
        layout.addStretch(1)
        layout.addWidget(ok_and_cancel(self, "Ready: start"))
        self.trainee.setFocus()
        self.accepted.connect(self._keep)
        self.phone_button.clicked.connect(self._keep)  # since the briefing comes again once the phone is there

    def _keep(self) -> None:
        self._settings.trainee = self.trainee.text().strip()
        if self.exam.isEnabled():
            self._settings.exam = self.exam.isChecked()
