"""What a trainee is told before a drill, which starts only when they are ready."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFormLayout,
    QFrame,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app.drills.briefing import briefing_of, sensor_heading
from app.drills.drill_file import Drill
from app.records.learners import known_labels
from app.settings import Settings
from app.ui.drills.roles import LONGEST_NAME, RoleFields, name_field
from app.ui.kit import theme
from app.ui.kit.dialogs import ok_and_cancel, plain_label
from app.ui.kit.room import resize_within_screen
from app.wording.figures import isolated
from devices.events import Mode

WIDTH_PX = 680
WIDTH_WITH_ROLES_PX = 860
SCROLL_BAR_PX = 20  # allowed for, or one that has appeared would wrap the lines and so stay
MOST_LETTERS = 70  # of the names on the fold


class BriefingDialog(QDialog):
    """The briefing before a drill. Accepting it puts the names and the exam mode into the settings."""

    def __init__(self, parent: QWidget, drill: Drill, settings: Settings, sensor: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Briefing")
        self.setMinimumWidth(560)
        self._settings = settings
        known = known_labels()
        self.trainee = name_field(settings.trainee, known)
        self.trainee.selectAll()
        self.assessor = QLineEdit(settings.assessor)
        self.assessor.setMaxLength(LONGEST_NAME)
        self.exam = QCheckBox("Exam: hide all feedback until the end")
        self.exam.setChecked(settings.exam or drill.exam)
        self.exam.setEnabled(not drill.exam)
        self.phone_button = QPushButton("Measure depth with a &phone…")
        self.phone_button.setAutoDefault(False)
        self.names = RoleFields(settings.roles, known) if drill.defibrillator is Mode.MANUAL else None
        self.fold = QToolButton()
        title = plain_label("Exam" if self.exam.isChecked() else drill.title)  # which may name the rhythm
        self.exam.toggled.connect(lambda is_exam: title.setText("Exam" if is_exam else drill.title))
        title.setFont(theme.font(24, bold=True))
        self._page = QWidget()
        self._fill(QFormLayout(self._page), drill, sensor)
        self._scroll = QScrollArea()  # for a long briefing on a small screen
        self._scroll.setWidget(self._page)
        self._scroll.setWidgetResizable(True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = self._layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addWidget(title)
        layout.addWidget(self._scroll, 1)
        if self.names:
            self._add_roles(self.names)
        layout.addWidget(ok_and_cancel(self, "Ready: start"))
        self._fit(WIDTH_WITH_ROLES_PX if self.names else WIDTH_PX)
        self.exam.toggled.emit(self.exam.isChecked())  # only now, so that there is room for the case
        self.trainee.setFocus()
        self.accepted.connect(self._keep)
        self.phone_button.clicked.connect(self._keep)  # since the briefing comes again once the phone is there

    def _fill(self, form: QFormLayout, drill: Drill, sensor: str) -> None:
        form.setContentsMargins(0, 0, 0, 0)
        # It names the rhythms, so an exam hides it. With vital signs it would give the treatment away even in practice.
        if drill.description and not drill.has_vitals:
            form.addRow("Case", case := plain_label(drill.description))
            self.exam.toggled.connect(lambda is_exam: form.setRowVisible(case, not is_exam))
        for name, text in briefing_of(drill, self._settings.algorithm, sensor).items():
            form.addRow(name, plain_label(text))
            if name == sensor_heading(drill) and not sensor:
                form.addRow("", self.phone_button)
        form.addRow("Trainee", self.trainee)
        form.addRow("Assessor", self.assessor)
        form.addRow("", self.exam)

    def _add_roles(self, names: RoleFields) -> None:
        def follow() -> None:
            """Folded, it still says who is named, so that the last team is not taken for this one."""
            named = ", ".join(map(isolated, dict.fromkeys(names.roles.values()))) or "nobody is named"
            named = named if len(named) <= MOST_LETTERS else f"{named[:MOST_LETTERS]}…"
            self.fold.setText(f"&Roles in the team: {named.replace('&', '&&')}")
            self.fold.setArrowType(Qt.ArrowType.DownArrow if self.fold.isChecked() else Qt.ArrowType.RightArrow)
            names.setVisible(self.fold.isChecked())

        self._layout.addWidget(self.fold)
        self._layout.addWidget(names)
        self.fold.setObjectName("roles")
        self.fold.setCheckable(True)
        self.fold.setAutoRaise(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.fold.toggled.connect(follow)
        self.fold.toggled.connect(lambda: self._fit(self.width()))
        names.changed.connect(follow)
        follow()

    def _fit(self, width: int) -> None:
        """Makes room for all the lines. Qt would stop at two thirds of the screen."""
        margins = self._layout.contentsMargins()
        page = self._page.heightForWidth(width - margins.left() - margins.right() - SCROLL_BAR_PX)
        self._layout.activate()
        resize_within_screen(
            self, width, self._layout.totalHeightForWidth(width) - self._scroll.sizeHint().height() + page
        )
        if self.isVisible() and (screen := self.screen()):  # it has grown downwards, perhaps off the screen
            over = self.frameGeometry().bottom() - screen.availableGeometry().bottom()
            self.move(self.x(), self.y() - max(0, over))

    def _keep(self) -> None:
        self._settings.trainee = self.trainee.text().strip()
        self._settings.assessor = self.assessor.text().strip()
        if self.names:
            self._settings.roles = self.names.roles
        if self.exam.isEnabled():
            self._settings.exam = self.exam.isChecked()
