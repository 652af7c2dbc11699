"""The names for a team's roles: in the briefing, and in a dialog of their own during a drill."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QCompleter, QDialog, QGridLayout, QLabel, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.control.drills import DrillSteering
from app.records.learners import known_labels, tidy
from app.ui.kit.dialogs import ok_and_cancel, on_accept, plain_label
from app.wording.care import ROLES
from devices.care import Role
from devices.events import Mode

LONGEST_NAME = 150  # with an identifier
ACROSS = 3


def name_field(name: str, known: list[str]) -> QLineEdit:
    """A field that offers these names as one is typed."""
    field = QLineEdit(name)
    field.setMaxLength(LONGEST_NAME)
    roster = QCompleter(known, field)
    roster.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    roster.setFilterMode(Qt.MatchFlag.MatchContains)
    field.setCompleter(roster)
    return field


class RoleFields(QWidget):
    """A name for each role. One person may have several, and a role may stay empty."""

    changed = pyqtSignal(arguments=[])

    def __init__(self, roles: Mapping[Role, str], known: list[str]) -> None:
        super().__init__()
        self.fields = {role: name_field(roles.get(role, ""), known) for role in Role}
        self.clear_button = QPushButton("Clear the names")
        self.clear_button.setAutoDefault(False)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for number, (role, field) in enumerate(self.fields.items()):
            row, column = divmod(number, ACROSS)
            label = QLabel(ROLES[role])
            label.setBuddy(field)
            grid.addWidget(label, 2 * row, column)
            grid.addWidget(field, 2 * row + 1, column)
            grid.setColumnStretch(column, 1)
            field.textChanged.connect(self.changed)
            self.clear_button.clicked.connect(field.clear)
        row, column = divmod(len(Role), ACROSS)
        grid.addWidget(self.clear_button, 2 * row + 1, column)

    @property
    def roles(self) -> dict[Role, str]:
        return {role: name for role, field in self.fields.items() if (name := tidy(field.text()))}


class RolesDialog(QDialog):
    """Changes who has each role from now on."""

    def __init__(self, parent: QWidget, roles: Mapping[Role, str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Roles in the team")
        self.setMinimumWidth(620)
        self.names = RoleFields(roles, list(dict.fromkeys([*roles.values(), *known_labels()])))
        layout = QVBoxLayout(self)
        layout.setSpacing(14)
        layout.addWidget(plain_label("The debrief puts each deed down to whoever has its role at that time."))
        layout.addWidget(self.names)
        layout.addWidget(ok_and_cancel(self, "Change from now on"))


def has_roles(drills: DrillSteering) -> bool:
    return bool(drills.running and drills.scenario and drills.scenario.drill.defibrillator is Mode.MANUAL)


def change_roles(parent: QWidget, drills: DrillSteering) -> None:
    if not (has_roles(drills) and (scenario := drills.scenario)):
        return
    dialog = RolesDialog(parent, dict(scenario.situation.roles))

    def assign() -> None:
        for role in Role:
            scenario.assign(role, dialog.names.roles.get(role, ""))

    on_accept(dialog, assign)
