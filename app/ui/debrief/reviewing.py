"""The buttons by which a reviewer corrects, signs and sends a real case."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QWidget

from app.review.corrections import save_for_a_colleague
from app.review.debrief import Debrief
from app.settings import Settings
from app.ui.debrief.contents import contents
from app.ui.debrief.dialog import DebriefDialog
from app.ui.debrief.episodes import EpisodesDialog
from app.ui.debrief.log import CaseLogDialog
from app.ui.debrief.particulars import ParticularsDialog
from app.ui.kit.dialogs import ask_for_text, on_accept, save_as, show_problem
from devices.files.fingerprint import REVIEW_SUFFIX

IN_THE_SESSION = "A session holds its review within itself, so send its file as it is."
SENT = "Send this file with the recording. It opens with it, once both are in one folder."


class ReviewBar(QWidget):
    """Keeps a debrief's dialog in step with its review."""

    def __init__(self, dialog: DebriefDialog, debrief: Debrief, settings: Settings) -> None:
        super().__init__()
        self.debrief = debrief
        self._dialog = dialog
        self._settings = settings
        self._name = dialog.name
        self.anonymous = QCheckBox("Leave out what &identifies anybody")
        self.anonymous.toggled.connect(lambda: self.present(self.debrief))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for text, act in (("&Log…", self._open_log), ("This &case…", self._open_particulars), ("Sen&d…", self._send)):
            button = QPushButton(text)
            button.setAutoDefault(False)
            button.clicked.connect(act)
            row.addWidget(button)
        row.addWidget(self.anonymous)
        row.addStretch(1)
        dialog.episodes_button.clicked.connect(self._open_episodes)
        dialog.episodes_button.show()
        debrief.case.review.reviewer = settings.assessor

    def present(self, debrief: Debrief) -> None:
        self.debrief = debrief
        self._dialog.name = "case" if self.anonymous.isChecked() else self._name
        self._dialog.sheet.present(contents(debrief, self.anonymous.isChecked()))

    def _open_log(self) -> None:
        with_a_name(self, self.debrief, self._settings, lambda: self._open(CaseLogDialog(self._dialog, self.debrief)))

    def _open_episodes(self) -> None:
        self._open(EpisodesDialog(self._dialog, self.debrief))

    def _open_particulars(self) -> None:
        self._open(ParticularsDialog(self._dialog, self.debrief, self._settings))

    def _open(self, editor: CaseLogDialog | EpisodesDialog | ParticularsDialog) -> None:
        editor.revised.connect(self.present)
        on_accept(editor, lambda: None)

    def _send(self) -> None:
        case = self.debrief.case

        def write(path: Path) -> None:
            save_for_a_colleague(case.review, case.path, path)
            self._dialog.hint.setText(SENT)

        if case.is_session:
            show_problem(self, "There is nothing more to send", IN_THE_SESSION)
        else:
            suggested = case.path.absolute().with_name(f"{case.path.absolute().stem}{REVIEW_SUFFIX}")
            save_as(self, str(suggested), f"Reviews (*{REVIEW_SUFFIX})", write)


def with_a_name(parent: QWidget, debrief: Debrief, settings: Settings, then: Callable[[], object]) -> None:
    """Calls `then` once it is known whose corrections these will be."""

    def go_on(name: str) -> None:
        settings.assessor = debrief.case.review.reviewer = name
        then()

    if settings.assessor:
        go_on(settings.assessor)
    else:
        ask_for_text(parent, "Who is reviewing? Your name is kept beside your corrections.", "", go_on)
