"""The editor's page of phases: their list, and the form of the one that is chosen."""

from collections.abc import Callable, Mapping
from functools import partial

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLabel, QListWidget, QVBoxLayout, QWidget

from app.control.editing.draft import DrillDraft, Place
from app.ui.editor.field import WARNING, phase_title
from app.ui.editor.form import DraftForm
from app.ui.editor.sections import BRANCH, PHASE, RARE_IN_A_PHASE
from app.ui.kit import theme
from app.ui.kit.buttons import button_row
from app.ui.kit.dialogs import confirm, show_problem
from app.wording.drill_fields import choice_text

LIST_PX = 270
BRANCH_HINT = "A branch leaves the phase early, once all that it asks for holds. The first that does is taken."


class PhasesPage(QWidget):
    """It calls `changed` after each change to the draft, and must then be presented again."""

    def __init__(self, draft: DrillDraft, changed: Callable[[], object]) -> None:
        super().__init__()
        self.number = 0
        self._draft = draft
        self._changed = changed
        self._mistakes: Mapping[Place, str] = {}
        self._opened: set[str] = set()  # the folds that were open in the last phase
        self.list = QListWidget()
        self.list.setSpacing(2)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self.show_phase)
        side = QWidget()
        side.setFixedWidth(LIST_PX)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.list)
        column.addLayout(button_row({"Add": self.add, "Copy": partial(self.add, True), "Remove…": self.remove}))
        column.addLayout(button_row({"Move up": partial(self.shift, -1), "Move down": partial(self.shift, 1)}))
        self.form = self._make_form()
        self._row = QHBoxLayout(self)
        self._row.addWidget(side)
        self._row.addWidget(self.form, 1)

    def present(self, mistakes: Mapping[Place, str]) -> None:
        self._mistakes = mistakes
        wrong = {place.phase for place in mistakes}
        reached = self._draft.reached()
        texts = [
            self._line(number, number in wrong) + ("" if number in reached else "\n    Nothing leads here yet")
            for number in range(len(self._draft.phases))
        ]
        with QSignalBlocker(self.list):
            while self.list.count() > len(texts):
                self.list.takeItem(len(texts))
            self.list.addItems(texts[self.list.count() :])
            for number, text in enumerate(texts):
                if item := self.list.item(number):
                    item.setText(text)
            self.list.setCurrentRow(self.number)
        self.form.present(mistakes)

    def show_phase(self, number: int) -> None:
        self.number = min(max(number, 0), len(self._draft.phases) - 1)
        old = self.form
        self._opened = {fold.title for fold in old.folds if fold.is_open}
        if (focused := self.focusWidget()) and QWidget.isAncestorOf(old, focused):
            self.list.setFocus()
        self.form = self._make_form()
        self._row.replaceWidget(old, self.form)
        old.hide()
        old.deleteLater()
        self.present(self._mistakes)
        self.form.show()

    def reveal(self, place: Place) -> None:
        if place.phase is not None:
            self.show_phase(place.phase)
            self.form.reveal(place)

    def add(self, is_copy: bool = False) -> None:
        self._show_changed(self._draft.add_phase(self.number, is_copy))
        self.form.reveal(Place("name", self.number))

    def remove(self) -> None:
        def remove() -> None:
            self._draft.remove_phase(self.number)
            self._show_changed(self.number)

        if len(self._draft.phases) == 1:
            show_problem(self, "The phase stays", "A drill needs at least one phase.")
        else:
            confirm(self, "Remove this phase?", phase_title(self._draft, self.number), "Remove", remove)

    def shift(self, by: int) -> None:
        self._show_changed(self._draft.move_phase(self.number, by))

    def add_branch(self) -> None:
        self._draft.add_branch(self.number)
        self._show_branch(len(self._draft.phases[self.number].branches) - 1)

    def _remove_branch(self, branch: int) -> None:
        def remove() -> None:
            self._draft.remove_branch(self.number, branch)
            self._show_branch(min(branch, len(self._draft.phases[self.number].branches) - 1))

        confirm(self, f"Remove branch {branch + 1}?", "The phase that it leads to stays.", "Remove", remove)

    def _raise_branch(self, branch: int) -> None:
        self._draft.raise_branch(self.number, branch)
        self._show_branch(branch - 1)

    def _show_branch(self, branch: int) -> None:
        self._show_changed(self.number)
        if branch >= 0:
            self.form.reveal(Place(BRANCH[-1], self.number, branch))  # so that all of it is in view
            self.form.reveal(Place(BRANCH[0], self.number, branch))

    def _show_changed(self, number: int) -> None:
        self.show_phase(number)
        self._changed()

    def _line(self, number: int, is_wrong: bool) -> str:
        draft = self._draft
        rhythm = draft.get(Place("rhythm", number))
        facts = [choice_text("rhythm", rhythm) if rhythm else "Same rhythm"]
        facts += ["CPR"] if draft.get(Place("cpr", number)) else []
        count = len(draft.phases[number].branches)
        branches = "" if not count else "\n    1 branch" if count == 1 else f"\n    {count} branches"
        mark = f"{WARNING} " if is_wrong else ""
        return f"{mark}{phase_title(draft, number)}\n    {', '.join(facts)}{branches}"

    def _make_form(self) -> DraftForm:
        form = DraftForm(self._draft, self._changed, PHASE, self.number)
        branches = self._draft.phases[self.number].branches
        fold = form.add_fold("Branches", bool(branches), BRANCH_HINT)
        for branch in range(len(branches)):
            fold.body.addWidget(self._make_branch(form, branch))
        fold.body.addLayout(button_row({"Add a branch": self.add_branch}))
        form.add_section(RARE_IN_A_PHASE)
        for one in form.folds:
            one.set_open(one.is_open or one.title in self._opened)
        return form

    def _make_branch(self, form: DraftForm, branch: int) -> QFrame:
        frame = QFrame()
        frame.setObjectName("branch")
        frame.setStyleSheet(f"#branch {{ border: 1px solid {theme.FAINT.name()}; border-radius: 4px }}")
        title = QLabel(f"Branch {branch + 1}")
        title.setFont(theme.font(14, bold=True))
        commands = {"Move up": partial(self._raise_branch, branch)} if branch else {}
        heading = QHBoxLayout()
        heading.addWidget(title, 1)
        heading.addLayout(button_row(commands | {"Remove…": partial(self._remove_branch, branch)}))
        column = QVBoxLayout(frame)
        column.addLayout(heading)
        for key in BRANCH:
            column.addWidget(form.make_field(Place(key, self.number, branch)))
        return frame
