"""One key of a draft on the screen, with its mistake under it."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from app.control.editing.draft import DrillDraft, Place
from app.control.editing.slots import Holds
from app.drills.phase import END
from app.ui.editor.inputs import (
    NUMBER_PX,
    ChoiceInput,
    FlagInput,
    LineInput,
    MembersInput,
    Options,
    PairInput,
    TextInput,
)
from app.ui.kit.dialogs import plain_label
from app.wording.drill_fields import FIELDS, choice_text

LABEL_PX = 215
CHOICE_PX = 440
ONE_LINE = ("title", "group", "name", "instructor")
LINES = {"checklist": 12, "briefing": 3}
WARNING = "⚠"


def phase_title(draft: DrillDraft, number: int) -> str:
    name = " ".join((draft.get(Place("name", number)) or "").split())
    return f"{number + 1}. {name}" if name else f"{number + 1}. (no name)"


class DraftField(QWidget):
    """It writes each change into the draft at once, and then calls `changed`."""

    def __init__(self, draft: DrillDraft, place: Place, changed: Callable[[], object]) -> None:
        super().__init__()
        self.place = place
        self._draft = draft
        self._changed = changed
        self._words = FIELDS[place.key]
        self.input = self._make_input()
        self.input.setAccessibleName(self._words.label)
        self.mistake = plain_label("", urgent=True)
        self.mistake.setContentsMargins(LABEL_PX + 8, 0, 0, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(self._row())
        column.addWidget(self.mistake)

    def present(self, mistake: str) -> None:
        """Follows the draft. What is being typed is left alone."""
        value = self._draft.get(self.place)
        if isinstance(self.input, FlagInput):
            self.input.setChecked(bool(value))
        elif isinstance(self.input, MembersInput):
            self.input.present(value or ())
        elif isinstance(self.input, ChoiceInput):
            self.input.present(self._options(value), self.place.slot.default if value is None else value)
        self.mistake.setText(mistake and f"{WARNING} {mistake}")
        self.mistake.setVisible(bool(mistake))

    def retype(self) -> None:
        """Shows a line that the program has changed in the draft."""
        if isinstance(self.input, LineInput) and self.input.text() != (text := self._draft.get(self.place) or ""):
            self.input.setText(text)

    def _enter(self, value: Any) -> None:
        self._draft.set(self.place, value)
        self._changed()

    def _make_input(self) -> QWidget:
        key = self.place.key
        slot = self.place.slot
        value = self._draft.get(self.place)
        match slot.holds:
            case Holds.FLAG:
                return FlagInput(self._words.label, self._enter)
            case Holds.CHOICE | Holds.LINK:
                return ChoiceInput(self._enter)
            case Holds.MEMBERS:
                return MembersInput([(one, choice_text(key, one)) for one in slot.choices], self._enter)
            case Holds.PAIR:
                return PairInput(value, self._enter, QLabel("/" if key == "bp" else "to"))
            case Holds.NUMBER:
                return LineInput(value, self._enter, "" if slot.default is None else f"{slot.default:g}")
        if key in ONE_LINE:
            return LineInput(value, self._enter, self._words.blank)
        return TextInput(value, self._enter, self._words.blank, LINES.get(key, 2))

    def _options(self, value: object) -> Options:
        slot = self.place.slot
        options: list[tuple[Any, str]] = [(None, self._words.blank)] if self._words.blank else []
        if slot.holds is Holds.CHOICE:
            return options + [(one, choice_text(self.place.key, one)) for one in slot.choices]
        draft = self._draft
        options += [(phase.identifier, phase_title(draft, number)) for number, phase in enumerate(draft.phases)]
        options.append((END, "The end of the drill"))
        return [*options, (value, value)] if isinstance(value, str) and value not in ("", END) else options

    def _row(self) -> QHBoxLayout:
        holds = self.place.slot.holds
        label = plain_label("" if holds is Holds.FLAG else self._words.label)
        label.setFixedWidth(LABEL_PX)
        label.setContentsMargins(0, 3, 0, 0)
        label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        row = QHBoxLayout()
        row.setSpacing(8)
        row.addWidget(label)
        row.addWidget(self.input, 0 if holds is Holds.PAIR else 100)
        if holds is Holds.NUMBER:
            self.input.setFixedWidth(NUMBER_PX)
        elif holds in (Holds.CHOICE, Holds.LINK):
            self.input.setMaximumWidth(CHOICE_PX)
        if holds in (Holds.NUMBER, Holds.PAIR, Holds.CHOICE, Holds.LINK):
            row.addWidget(QLabel(self._words.unit), 1)
        return row
