"""The editor's window: its pages, its mistakes, and keeping, saving and sending the drill."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QTimer, pyqtSignal
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QMenuBar, QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from app.control.editing import files, unfinished
from app.control.editing.draft import DrillDraft, Place
from app.control.editing.mistakes import mistakes_in
from app.ui.editor.field import WARNING
from app.ui.editor.form import DraftForm
from app.ui.editor.inputs import ChoiceInput
from app.ui.editor.phases import PhasesPage
from app.ui.editor.sections import CASE, PATIENT, STEPS
from app.ui.kit.buttons import bar_button, button_row
from app.ui.kit.dialogs import choose, plain_label, save_as, set_urgent, show_problem
from app.ui.kit.menus import Menu
from app.ui.kit.room import resize_within_screen
from app.wording.drill_mistakes import TITLE_TAKEN, place_text
from devices.errors import InputError

KEEP_AFTER_MS = 1000
SPEEDS = ((1.0, "At normal speed"), (4.0, "4 times as fast"), (10.0, "10 times as fast"))
DRILL_FILES = "Drills (*.toml)"
LONGEST_STATUS = 170  # letters; the field has all of it
AS_A_DRAFT = "A draft comes back under Drills → Write a drill. It cannot be run until it is saved."


class DrillEditor(QDialog):
    """Edits a draft in place. Unsaved changes are kept on the disk as they are typed."""

    trial_asked = pyqtSignal(float, arguments=["speed"])

    def __init__(self, parent: QWidget, draft: DrillDraft) -> None:
        super().__init__(parent)
        self.draft = draft
        self.mistakes: dict[Place, str] = {}
        self._saved = None if unfinished.path_of(draft).is_file() else draft.content
        self._taken_title: str | None = None
        self._news = ""  # until the next change
        self.trouble = ""  # in keeping the draft
        self._speed = SPEEDS[0][0]
        self._keeper = QTimer(self)
        self._keeper.setSingleShot(True)
        self._keeper.timeout.connect(self.keep)
        self.phases = PhasesPage(draft, self._follow_change)
        self.forms = [DraftForm(draft, self._follow_change, sections) for sections in (CASE, PATIENT, STEPS)]
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        pages = (*self.forms[:2], self.phases, self.forms[2])
        for page, title in zip(pages, ("The case", "The patient", "Phases", "Steps and checklist"), strict=True):
            self.tabs.addTab(page, title)
        self.status = plain_label("")
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.show_button = bar_button("Show", self.show_mistake)
        self.show_button.setAutoDefault(False)
        self._lay_out()
        self._present()
        resize_within_screen(self, 1120, 820)
        self.forms[0].fields[Place("title")].input.setFocus()

    @property
    def has_changes(self) -> bool:
        return self.draft.content != self._saved

    def keep(self) -> bool:
        """Keeps any unsaved changes as a draft, and returns whether that worked."""
        self._keeper.stop()
        try:
            (unfinished.keep if self.has_changes else unfinished.forget)(self.draft)
            self.trouble = ""
        except InputError as error:
            self.trouble = f"Your changes are only in this window, since {error.cause}."
        self._present()
        return not self.trouble

    def show_mistake(self) -> None:
        if place := next(iter(self.mistakes), None):
            page: DraftForm | PhasesPage = next((form for form in self.forms if place in form.fields), self.phases)
            self.tabs.setCurrentWidget(page)
            page.reveal(place)

    def try_it(self) -> None:
        if self._is_right():
            self.keep()
            self.trial_asked.emit(self._speed)

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        """Calls `then` once it is saved."""
        self._taken_title = self.draft.title if files.namesake(self.draft) else None
        if not self._is_right():
            return
        replace, beside = (partial(self._write, write, then) for write in (files.save, files.save_beside))
        if files.has_changed_elsewhere(self.draft):
            text = "Somebody has changed this drill's file since you opened it."
            choose(self, "Replace their changes?", text, {"Keep both": beside, "Replace": replace})
        else:
            replace()

    def send(self) -> None:
        def write(path: Path) -> None:
            files.send(self.draft, path)
            self._news = f"{path.name} is ready to send. Your colleague drops it on cprscope's window."
            self._present()

        if self._is_right():
            save_as(self, files.file_stem(self.draft.title) + files.SUFFIX, DRILL_FILES, write)

    def reject(self) -> None:
        if not self.has_changes:
            self._discard()
            return
        answers: dict[str, Callable[[], object]] = {} if self.mistakes else {"Save": partial(self.save, self.accept)}
        answers |= {"Keep as a draft": self._keep_and_close, "Discard the changes": self._discard}
        choose(self, "The drill has a mistake" if self.mistakes else "Save the drill?", AS_A_DRAFT, answers)

    def _keep_and_close(self) -> None:
        if self.keep():
            self.accept()
        else:
            show_problem(self, "The draft was not kept", f"{self.trouble} Send… saves a drill in another place.")

    def _discard(self) -> None:
        self._keeper.stop()
        with suppress(InputError):  # it then stays in the list, where it can be deleted
            unfinished.forget(self.draft)
        self._saved = self.draft.content
        self.accept()

    def _write(self, write: Callable[[DrillDraft], Path], then: Callable[[], object]) -> None:
        try:
            write(self.draft)
        except InputError as error:
            self.keep()
            show_problem(self, "It was not saved", f"{error}\n\nAll that you typed is still in the editor.")
            return
        self._saved = self.draft.content
        self._news = "Saved. It is in the list under Drills → Choose a drill."
        self.forms[0].fields[Place("title")].retype()
        self.keep()
        then()

    def _is_right(self) -> bool:
        """Whether it has no mistake. If it has, the first is shown."""
        self._present()
        self.show_mistake()
        return not self.mistakes

    def _follow_change(self) -> None:
        self._news = ""
        if not self._keeper.isActive():
            self._keeper.start(KEEP_AFTER_MS)
        self._present()

    def _present(self) -> None:
        taken = {Place("title"): TITLE_TAKEN} if self.draft.title == self._taken_title else {}
        self.mistakes = mistakes_in(self.draft) | taken
        for form in self.forms:
            form.present(self.mistakes)
        self.phases.present(self.mistakes)
        self.setWindowTitle(f"Write a drill: {self.draft.title}")
        self.status.setText("\n".join(filter(None, (self._status(), self.trouble))))
        set_urgent(self.status, bool(self.mistakes or self.trouble))
        self.show_button.setVisible(bool(self.mistakes))

    def _status(self) -> str:
        if not self.mistakes:
            return self._news or ("Saved." if self.draft.file and not self.has_changes else "Not saved yet.")
        place, problem = next(iter(self.mistakes.items()))
        count = f"{len(self.mistakes)} mistakes. " if len(self.mistakes) > 1 else ""
        return f"{WARNING} {count}{place_text(*place)}: {problem}"[:LONGEST_STATUS]

    def _lay_out(self) -> None:
        speeds = ChoiceInput(partial(setattr, self, "_speed"))
        speeds.present(SPEEDS, self._speed)
        speeds.setAccessibleName("Speed of the try")
        foot = QHBoxLayout()
        foot.addWidget(self.show_button)
        foot.addWidget(self.status, 1)
        foot.addLayout(button_row({"Try it": self.try_it}))
        foot.addWidget(speeds)
        foot.addSpacing(18)
        foot.addLayout(button_row({"Send…": self.send, "Save": self.save, "Close": self.reject}))
        column = QVBoxLayout(self)
        column.setMenuBar(self._make_menus())
        column.addWidget(self.tabs, 1)
        column.addLayout(foot)

    def _make_menus(self) -> QMenuBar:
        bar = QMenuBar(self)
        bar.setNativeMenuBar(False)
        menu = Menu(self, "&Drill", bar)
        menu.command("&Try it", "Ctrl+R", self.try_it)
        menu.command("&Save", "Ctrl+S", self.save)
        menu.command("Sen&d…", "Ctrl+Shift+S", self.send)
        menu.command("Show the first &mistake", "Ctrl+G", self.show_mistake)
        menu.command("&Close", "Ctrl+W", self.reject)
        menu = Menu(self, "&Phase", bar)
        phases = self.phases
        for text, key, run in (
            ("&Add", "Ctrl+N", phases.add),
            ("&Copy", "Ctrl+Shift+N", partial(phases.add, True)),
            ("&Remove…", "", phases.remove),
            ("Move &up", "Alt+Up", partial(phases.shift, -1)),
            ("Move &down", "Alt+Down", partial(phases.shift, 1)),
            ("Add a &branch", "Ctrl+B", phases.add_branch),
        ):
            menu.command(text, key, partial(self._among_phases, run))
        return bar

    def _among_phases(self, run: Callable[[], object]) -> None:
        self.tabs.setCurrentWidget(self.phases)
        run()
