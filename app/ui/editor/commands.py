"""Opening the editor, and bringing a colleague's drill in."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from app.control.controller import Controller
from app.control.editing import files
from app.control.editing.draft import DrillDraft
from app.control.editing.unfinished import kept_drafts
from app.ui.editor.dialog import DrillEditor
from app.ui.editor.trying import TrialBar
from app.ui.kit.dialogs import choose, show_problem
from devices.errors import InputError


def return_to_editor(window: QWidget) -> bool:
    """Shows the editor that waits behind a try, and returns whether there was one."""
    for bar in _bars(window):
        bar.show_editor()
        return True
    return False


def put_editor_away(window: QWidget) -> bool:
    """Closes any editor, with its changes kept as a draft. Returns False if they cannot be, and it stays."""
    for bar in _bars(window):
        if not bar.editor.keep():
            return False
        bar.editor.accept()
    return True


def edit(window: QWidget, controller: Controller, make: Callable[[], DrillDraft]) -> None:
    if not put_editor_away(window):
        return_to_editor(window)
        return
    try:
        draft = make()
    except InputError as error:
        show_problem(window, "The drill cannot be opened", str(error))
        return
    TrialBar(window, controller, DrillEditor(window, draft)).show_editor()


def begin_writing(window: QWidget, controller: Controller, choose_one: Callable[[], object]) -> None:
    """Asks what to begin with. `choose_one` opens the list of drills."""
    answers = {"Copy a drill…": choose_one}
    answers["Start from nothing"] = partial(edit, window, controller, files.new_draft)
    text = "It is easiest to copy a drill that is like the one that you want."
    if len(drafts := kept_drafts()[0]) == 1:
        text = f"“{drafts[0].title}” is not saved yet."
        answers = {"Go on with it": partial(edit, window, controller, lambda: drafts[0]), **answers}
    elif drafts:
        text = f"{len(drafts)} drafts are not saved yet."
        answers = {"Go on with one…": choose_one} | answers
    choose(window, "Write a drill", text, answers)


def bring_in(parent: QWidget, path: Path, then: Callable[[Path], object]) -> None:
    """Puts a drill's file among one's own, and gives `then` its new place. Nothing is replaced unasked."""

    def write(save: Callable[[DrillDraft], Path], draft: DrillDraft) -> None:
        try:
            saved = save(draft)
        except InputError as error:
            show_problem(parent, "The drill was not brought in", str(error))
            return
        then(saved)

    try:
        draft = files.draft_from(path)
        namesake = files.namesake(draft)
        twin = files.twin_of(path)
    except InputError as error:
        show_problem(parent, "The drill was not brought in", str(error))
        return
    keep_both = partial(write, files.save_beside, draft)
    if twin:
        then(twin)
    elif namesake and files.is_own(namesake):
        answers = {
            "Keep both": keep_both,
            "Replace mine": partial(write, files.save, replace(draft, file=namesake.name)),
        }
        choose(parent, "You have a drill of this title", draft.title, answers)
    else:
        keep_both()


def _bars(window: QWidget) -> list[TrialBar]:
    return [bar for bar in window.findChildren(TrialBar) if not bar.is_over]
