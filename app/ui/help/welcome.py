"""The choice on which the first start opens, and Help → Welcome."""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication, QDialog, QGridLayout, QVBoxLayout, QWidget

from app.control.controller import Controller
from app.monitor.headline import Sign
from app.ui.drills.commands import choose_drill
from app.ui.help.card import Card
from app.ui.help.manual import show_manual
from app.ui.kit import theme
from app.ui.kit.dialogs import on_accept, plain_label
from app.ui.kit.icons import Thing
from app.ui.phones.commands import connect_phone
from app.ui.recordings.commands import choose_recording
from app.ui.setup.commands import choose_devices
from devices.audio.speaker import Speaker


class Beginning(Enum):
    """What a user can begin with."""

    DEMO = auto()
    DRILL = auto()
    PHONE = auto()
    BOARD = auto()
    RECORDING = auto()


POLL_MS = 30
FOOT = "Help → Welcome brings this back. cprscope is not a medical device. Never use it to treat a patient."


def _cards() -> dict[Beginning, Card]:
    return {
        Beginning.DEMO: Card(
            Sign.PULSE, theme.GREEN, "Watch the demo", "A simulated arrest, with the ECG read through compressions."
        ),
        Beginning.DRILL: Card(
            Sign.SHOCK, theme.AMBER, "Run a drill", "A virtual patient, a coach and a debrief. It needs no sensor."
        ),
        Beginning.PHONE: Card(
            Thing.PHONE, theme.CYAN, "Connect a phone", "Any phone measures depth and rate on any manikin, with no app."
        ),
        Beginning.BOARD: Card(
            Thing.CHIP, theme.CYAN, "Connect a sensor", "An ECG board or a depth sensor, plugged into this computer."
        ),
        Beginning.RECORDING: Card(
            Thing.PAGE,
            theme.VIOLET,
            "Open a recording",
            "Replay and debrief a real case, from a defibrillator's export.",
        ),
    }


class WelcomeDialog(QDialog):
    """The dialog that asks what to begin with. A click on a card accepts it, and leaves the choice in `chosen`."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Welcome to cprscope")
        self.chosen = Beginning.DEMO
        self.cards = _cards()
        self.manual_button = Card(
            Thing.BOOK, theme.MUTED, "Read the manual", "It begins with all that an instructor needs, on one page."
        )
        title = plain_label("What would you like to do?")
        title.setFont(theme.font(26, bold=True))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(28, 24, 28, 20)
        layout.setSpacing(18)
        layout.addWidget(title)
        layout.addLayout(self._grid())
        layout.addWidget(plain_label(FOOT))
        self.cards[Beginning.DEMO].setFocus()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(12)
        for beginning, card in self.cards.items():
            card.clicked.connect(partial(self._choose, beginning))
        for place, card in enumerate((*self.cards.values(), self.manual_button)):
            grid.addWidget(card, *divmod(place, 2))
        return grid

    def _choose(self, beginning: Beginning) -> None:
        self.chosen = beginning
        self.accept()


def show_welcome(window: QWidget, controller: Controller) -> None:
    commands: dict[Beginning, Callable[[], None]] = {
        Beginning.DEMO: controller.run_demo,
        Beginning.DRILL: partial(choose_drill, window, controller),
        Beginning.PHONE: partial(connect_phone, window, controller),
        Beginning.BOARD: partial(choose_devices, window, controller),
        Beginning.RECORDING: partial(choose_recording, window, controller),
    }
    dialog = WelcomeDialog(window)
    dialog.manual_button.clicked.connect(lambda: show_manual(dialog))
    on_accept(dialog, lambda: commands[dialog.chosen]())
    if not controller.speaker.muted:
        _hush_behind_dialogs(window, controller.speaker)


def _hush_behind_dialogs(window: QWidget, speaker: Speaker) -> None:
    """Mutes the speaker until no dialog is open.

    The demo's alarm would startle whoever is still reading the welcome dialog, or the ones that it leads to.
    """

    def look() -> None:
        if QApplication.activeModalWidget() is None:
            speaker.muted = False
            timer.stop()
            timer.deleteLater()

    speaker.muted = True  # and not the setting, which would be remembered
    timer = QTimer(window)
    timer.timeout.connect(look)
    timer.start(POLL_MS)
