"""One trainee's monitor, opened from their tile."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from app.control import jobs
from app.control.seat import Seat
from app.review.debrief import Debrief
from app.ui.debrief.commands import file_name, offer_assessing
from app.ui.debrief.contents import contents
from app.ui.debrief.dialog import DebriefDialog
from app.ui.drills.bar import DrillBar
from app.ui.drills.keys import ACTIONS, BREATH_KEY, RHYTHM_KEYS, STEP_KEYS
from app.ui.kit.buttons import bar_button
from app.ui.kit.dialogs import ask_for_text, confirm, on_accept
from app.ui.kit.shortcuts import add_keys
from app.ui.kit.waiting import in_background
from app.ui.monitor.screen import Screen
from devices.events import Action

FRAME_MS = 33
WHO = "Who is this? The name counts from the next round."
CODE_CHANGES = "The code for joining will change."


class SeatDialog(QDialog):
    """A dialog with one trainee's monitor. Its controls steer this trainee's patient alone."""

    def __init__(
        self,
        parent: QWidget,
        seat: Seat,
        remove: Callable[[], object],
        rename: Callable[[str], object] | None = None,
        remove_partner: Callable[[], object] = lambda: None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(seat.name)
        self.resize(round(0.94 * parent.width()), round(0.94 * parent.height()))
        self._seat = seat
        self._remove = remove
        self._give_name = rename or seat.rename
        self.drill_bar = DrillBar(seat.drills)
        self.face = Screen((self.drill_bar,))
        self.debrief_button = bar_button("Debrief…", self._debrief)
        self.rename_button = bar_button("Rename…", lambda: ask_for_text(self, WHO, seat.name, self._rename))
        self.remove_button = bar_button("Remove from the class…", self._ask_to_remove)
        self.partner_button = bar_button(
            "Remove the partner…",
            lambda: confirm(self, "Remove the partner?", CODE_CHANGES, "Remove", remove_partner),
        )
        row = QHBoxLayout()
        row.setContentsMargins(8, 0, 8, 8)
        for button in (self.debrief_button, self.rename_button, self.remove_button, self.partner_button):
            row.addWidget(button)
        row.addStretch(1)
        row.addWidget(bar_button("Back to the class (Esc)", self.reject))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.face, 1)
        layout.addLayout(row)
        self._add_keys()
        seat.is_watched = True
        timer = QTimer(self)
        timer.timeout.connect(self._tick)
        timer.start(FRAME_MS)
        self.finished.connect(timer.stop)
        self.finished.connect(lambda: setattr(seat, "is_watched", False))
        self._refresh()

    def _add_keys(self) -> None:
        drills = self._seat.drills
        keys: dict[str, Callable[[], object]] = {"Z": drills.shock, "End": drills.finish}
        keys |= {key: partial(self.drill_bar.do, action) for action, (_, key) in (ACTIONS | STEP_KEYS).items()}
        keys |= {key: run for (_, key), run in self.drill_bar.commands().items()}
        keys |= {key: partial(drills.set_rhythm, name) for name, key in RHYTHM_KEYS.items()}
        keys[BREATH_KEY] = partial(drills.do, Action.BREATH)
        add_keys(self, keys)

    def _tick(self) -> None:
        try:
            self._refresh()
        except Exception:
            self.reject()  # or its last frame would stand, and look live
            raise

    def _refresh(self) -> None:
        view = self._seat.monitor()
        self.face.present(view.display)
        self.face.present_traces(view.traces)
        self.drill_bar.present(view.drill)
        self.partner_button.setVisible(bool(self._seat.partner.key))
        self.debrief_button.setEnabled(self._seat.has_result)
        self.rename_button.setEnabled(not self._seat.drills.running)  # its session has its name by then

    def _rename(self, name: str) -> None:
        if name := name.strip():
            self._give_name(name)
        self.setWindowTitle(self._seat.name)

    def _debrief(self) -> None:
        def show(debrief: Debrief) -> None:
            dialog = DebriefDialog(self, contents(debrief), file_name(debrief))
            dialog.hint.setText("To replay it, open it from File → Past sessions.")
            offer_assessing(dialog, debrief, self._seat.drills.checklist, self._seat.settings)
            on_accept(dialog, lambda: None)

        if path := self._seat.session.path:
            in_background(self, "Preparing the debrief", jobs.debriefing_again(path), show)

    def _ask_to_remove(self) -> None:
        def remove() -> None:
            self.reject()
            self._remove()

        confirm(self, f"Remove {self._seat.name}?", CODE_CHANGES, "Remove", remove)
