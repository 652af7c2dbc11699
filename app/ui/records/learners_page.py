"""The page of learners, each with their attempts."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from app.records import learners
from app.records.attempts import Attempt, all_attempts, attempts_of, entry_for, give_to, tallies
from app.records.database import Records, open_records
from app.records.erasing import erase_learner
from app.records.learners import Learner, folded
from app.review.checklist import Checklist
from app.review.history import write_class_csv
from app.settings import Settings
from app.ui.debrief.assessing import assess
from app.ui.kit.buttons import button_row
from app.ui.kit.dialogs import confirm, on_accept, plain_label, save_as, show_problem
from app.ui.kit.waiting import in_background
from app.ui.records.chart import ScoreChart
from app.ui.records.forms import RecordsForm, change_records, learner_box, sign_and_save, text_field
from app.ui.records.papers import write_skills_sheet
from app.ui.records.tables import ChoiceTable
from devices.errors import InputError
from devices.progress import Progress

NOBODY = "(no name, or a shared one)"


class LearnersPage(QWidget):
    """Lists the learners. `reload` shows the records anew after a change, and `debrief` opens a session's."""

    def __init__(
        self,
        settings: Settings,
        reload: Callable[[], object],
        import_roster: Callable[[], object],
        debrief: Callable[[Path], object],
    ) -> None:
        super().__init__()
        self._settings = settings
        self._reload = reload
        self._debrief = debrief
        self._learners: list[Learner] = []
        self._tallies: dict[int | None, tuple[int, str]] = {}
        self.search = text_field(hint="Search by name or identifier")
        self.table = ChoiceTable[Learner | None]()
        self.attempts = ChoiceTable[Attempt]()
        self.chart = ScoreChart(())
        self.chart.setFixedHeight(130)
        self.search.textChanged.connect(self._list)
        self.attempts.activated.connect(self._open_debrief)
        if selection := self.table.selectionModel():
            selection.selectionChanged.connect(self._list_attempts)
        self._lay_out(import_roster)

    @property
    def learner(self) -> Learner | None:
        return next(iter(self.table.chosen), None)

    def refresh(self) -> None:
        with open_records() as records:
            self._learners = learners.all_learners(records)
            self._tallies = tallies(records)
        self._list()

    def _lay_out(self, import_roster: Callable[[], object]) -> None:
        left = QVBoxLayout()
        left.addWidget(self.search)
        left.addWidget(self.table)
        left.addLayout(button_row({"&Import a roster…": import_roster, "&Add…": self._add}))
        left.addLayout(button_row({"&Rename…": self._rename, "&Merge…": self._merge, "&Erase…": self._erase}))
        right = QVBoxLayout()
        right.addWidget(self.chart)
        right.addWidget(self.attempts)
        right.addLayout(
            button_row({"&Debrief": self._open_debrief, "A&ssess…": self._assess, "S&kills sheet…": self._save_sheet})
        )
        right.addLayout(button_row({"&Give to another…": self._give, "All results as CS&V…": self._save_results}))
        both = QHBoxLayout(self)
        both.addLayout(left, 4)
        both.addLayout(right, 6)

    def _list(self) -> None:
        chosen = self.learner
        words = folded(self.search.text()).split()
        listed: list[Learner | None] = [
            one
            for one in self._learners
            if not words or all(word in folded(f"{one.name} {one.identifier}") for word in words)
        ]
        if None in self._tallies and not words:
            listed.append(None)
        rows = [("Learner", "Identifier", "Drills", "Latest")]
        for one in listed:
            count, day = self._tallies.get(one.id if one else None, (0, ""))
            rows.append((one.name if one else NOBODY, one.identifier if one else "", str(count), day))
        self.table.present(listed, rows)
        self.table.selectRow(next((n for n, one in enumerate(listed) if one and chosen and one.id == chosen.id), 0))
        self._list_attempts()

    def _list_attempts(self) -> None:
        chosen = [attempt.file for attempt in self.attempts.chosen]
        found = []
        if self.table.chosen:
            with open_records() as records:
                found = attempts_of(records, self.learner.id if self.learner else None)
        rows = [("Started", "Drill", "Result", "Score", "Remarks")]
        for one in found:
            remarks = {
                f"typed as {one.typed_name}": one.typed_name and not self.learner,
                "exam": one.is_exam,
                "overruled": one.is_overruled,
                "checklist open": one.unassessed,
            }
            told = ", ".join(remark for remark, applies in remarks.items() if applies)
            score = "–" if one.score is None else f"{one.score:.0f}"
            outcome = (one.outcome or "scored before there was a pass").capitalize()
            rows.append((one.started[:16].replace("T", " "), one.drill, outcome, score, told))
        self.attempts.present(found, rows)
        self.attempts.selectRow(next((n for n, one in enumerate(found) if one.file in chosen), 0))
        self.chart.present([one.score for one in reversed(found) if one.score is not None and self.learner])

    def _ask(self, form: RecordsForm) -> None:
        on_accept(form, self._reload)

    def _add(self) -> None:
        name, identifier = text_field(), text_field(hint="Leave it empty, and cprscope makes one up")

        def add(records: Records) -> None:
            learners.add_learner(records, name.text(), identifier.text())

        self._ask(RecordsForm(self, "Add a learner", {"Name": name, "Identifier": identifier}, "Add", add))

    def _rename(self) -> None:
        if learner := self.learner:
            name, identifier = text_field(learner.name), text_field(learner.identifier)

            def rename(records: Records) -> None:
                learners.rename_learner(records, learner, name.text(), identifier.text())

            self._ask(RecordsForm(self, "Rename", {"Name": name, "Identifier": identifier}, "Rename", rename))

    def _merge(self) -> None:
        if not (learner := self.learner) or len(self._learners) < 2:
            return
        others = {one.id: one for one in self._learners if one.id != learner.id}
        box = learner_box({one.id: f"{one.name} ({one.identifier})" for one in others.values()})
        box.setCurrentIndex(-1)  # since a merge cannot be undone, nobody is chosen beforehand

        def merge(records: Records) -> None:
            if box.currentIndex() < 0:
                raise InputError("The same person as", "choose a learner")
            learners.merge_learners(records, others[box.currentData()], learner)

        fields = {
            "This learner": plain_label(f"{learner.name} ({learner.identifier})"),
            "is the same as": box,
            "": plain_label("The second name is kept, with the drills and courses of both. This cannot be undone."),
        }
        self._ask(RecordsForm(self, "Merge two learners", fields, "Merge", merge))

    def _erase(self) -> None:
        if not (learner := self.learner):
            return

        def erase(records: Records) -> None:
            if learner in learners.known_as(records, learners.Alias.NAME, self._settings.trainee):
                self._settings.trainee = ""
            team = self._settings.roles.items()
            self._settings.roles = {
                role: name for role, name in team if learner not in learners.meant_by(records, name)
            }
            erase_learner(records, learner)

        count, _ = self._tallies.get(learner.id, (0, ""))
        text = (
            f"Their sessions ({count}) will be gone for good, their rows in the tables of classes, and "
            "their name in the roles of others' drills. "
            "Backups, and files that you have saved elsewhere, are not changed."
        )
        confirm(self, f"Erase {learner.name}?", text, "Erase", partial(change_records, self, erase, self._reload))

    def _give(self) -> None:
        if self.attempts.chosen and self._learners:
            attempt = self.attempts.chosen[0]
            box = learner_box(learners.labels_of(self._learners))
            fields = {"Drill": plain_label(f"{attempt.drill}, {attempt.day}"), "It was done by": box}
            self._ask(
                RecordsForm(self, "Whose is it?", fields, "Give", lambda one: give_to(one, attempt, box.currentData()))
            )

    def _open_debrief(self) -> None:
        for attempt in self.attempts.chosen:
            self._debrief(attempt.path)

    def _assess(self) -> None:
        for attempt in self.attempts.chosen:
            try:
                checklist = Checklist(attempt.path, entry_for(attempt).facts)
            except InputError as error:
                show_problem(self, "It cannot be assessed", str(error))
            else:
                assess(self, checklist, self._settings).finished.connect(lambda: self._reload())

    def _save_sheet(self) -> None:
        if not self.attempts.chosen:
            return
        if not (learner := self.learner):
            show_problem(self, "There is no sheet", "Give this drill to a learner first.")
            return
        attempt = self.attempts.chosen[0]
        name = f"Skills sheet {learner.name} {attempt.day}"
        sign_and_save(
            self, self._settings, name, lambda path, *signed: write_skills_sheet(path, learner, attempt, *signed)
        )

    def _save_results(self) -> None:
        labels = learners.labels_of(self._learners)

        def write(path: Path, progress: Progress) -> None:
            with open_records() as records:
                attempts = [attempt for attempt in all_attempts(records) if attempt.path.is_file()]
            entries = []
            for number, attempt in enumerate(attempts):
                progress(number / len(attempts))
                with suppress(InputError):  # the window names each damaged session
                    entries.append(entry_for(attempt))
                    entries[-1].facts["trainee"] = labels[attempt.learner] if attempt.learner else attempt.typed_name
            write_class_csv(path, entries)

        def start(path: Path) -> None:
            in_background(self, "Gathering the results", partial(write, path), lambda _: None)

        save_as(self, "results.csv", "CSV (*.csv)", start)
