"""A page of fields, in sections that fold."""

from collections.abc import Callable, Mapping, Sequence

from PyQt6.QtCore import QEvent
from PyQt6.QtWidgets import QApplication, QFrame, QPushButton, QScrollArea, QVBoxLayout, QWidget

from app.control.editing.draft import DrillDraft, Place
from app.ui.editor.field import LABEL_PX, DraftField
from app.ui.editor.sections import SIGN_OF_A_BRANCH, FormSection
from app.ui.kit import theme
from app.ui.kit.dialogs import plain_label


class Fold(QWidget):
    """A heading that shows or hides its `body`. With no title, it is always open."""

    def __init__(self, title: str, is_open: bool) -> None:
        super().__init__()
        self.title = title
        self.is_open = is_open
        self.heading = QPushButton()
        self.heading.setAutoDefault(False)
        self.heading.setFlat(True)
        self.heading.setFont(theme.font(15, bold=True))
        self.heading.setStyleSheet("text-align: left; padding: 4px")
        self.heading.clicked.connect(lambda: self.set_open(not self.is_open))
        self._holder = QWidget()
        self.body = QVBoxLayout(self._holder)
        column = QVBoxLayout(self)
        column.addWidget(self.heading)
        column.addWidget(self._holder)
        for layout in (column, self.body):
            layout.setContentsMargins(0, 0, 0, 0)
        self.heading.setVisible(bool(title))
        self.set_open(is_open or not title)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        self.heading.setText(f"{'▾' if is_open else '▸'} {self.title}")
        self._holder.setVisible(is_open)


class DraftForm(QScrollArea):
    """The fields of the drill, or with `phase` those of one phase."""

    def __init__(
        self,
        draft: DrillDraft,
        changed: Callable[[], object],
        sections: Sequence[FormSection],
        phase: int | None = None,
    ) -> None:
        super().__init__()
        self.fields: dict[Place, DraftField] = {}
        self.folds: list[Fold] = []
        self._draft = draft
        self._changed = changed
        self._phase = phase
        self._page = QWidget()
        self._column = QVBoxLayout(self._page)
        self._column.addStretch(1)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWidgetResizable(True)
        self.setWidget(self._page)
        for section in sections:
            self.add_section(section)

    def add_section(self, section: FormSection) -> None:
        places = [Place(key, self._phase) for key in section.keys]
        fold = self.add_fold(section.title, any(map(self._draft.get, places)), section.hint)
        for place in places:
            fold.body.addWidget(self.make_field(place))

    def add_fold(self, title: str, is_open: bool, hint: str = "") -> Fold:
        fold = Fold(title, is_open)
        if hint:
            label = plain_label(hint)
            label.setStyleSheet(f"color: {theme.MUTED.name()}")
            label.setContentsMargins(LABEL_PX + 8, 0, 0, 0)
            fold.body.addWidget(label)
        self._column.insertWidget(len(self.folds), fold)
        self.folds.append(fold)
        return fold

    def make_field(self, place: Place) -> DraftField:
        self.fields[place] = DraftField(self._draft, place, self._changed)
        return self.fields[place]

    def present(self, mistakes: Mapping[Place, str]) -> None:
        for place, field in self.fields.items():
            field.present(mistakes.get(place, ""))
            if place.key in SIGN_OF_A_BRANCH:
                field.setVisible(any(self._draft.get(place._replace(key=key)) for key in ("vital", *SIGN_OF_A_BRANCH)))

    def reveal(self, place: Place) -> None:
        """Unfolds a field, scrolls to it, and puts the cursor there."""
        field = self.fields[place]
        for fold in self.folds:
            fold.set_open(fold.is_open or QWidget.isAncestorOf(fold, field))
        self.settle()
        self.ensureWidgetVisible(field, 0, 120)
        field.input.setFocus()

    def settle(self) -> None:
        """Lays the page out now. Each layout tells only the one around it, by an event."""
        for _ in range(6):
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
