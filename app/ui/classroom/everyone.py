"""The instructor's orders for the whole class, as buttons and as a menu."""

from functools import partial

from PyQt6.QtWidgets import QHBoxLayout, QWidget

from app.control.class_orders import class_offers
from app.control.classroom import Classroom
from app.ui.drills.keys import ACTIONS
from app.ui.kit.buttons import bar_button
from app.ui.kit.menus import Menu
from app.ui.kit.shortcuts import keyed_title
from devices.events import Action
from devices.phones.messages import Order

FOR_EVERYONE = {
    ("Charge", ACTIONS[Action.CHARGE][1]): Order("do", Action.CHARGE),
    ("Shock those who need it", "Z"): Order("shock"),
    ("Pulse check", ACTIONS[Action.PULSE_CHECK][1]): Order("do", Action.PULSE_CHECK),
    ("Adrenaline", ACTIONS[Action.ADRENALINE][1]): Order("do", Action.ADRENALINE),
    ("Amiodarone", ACTIONS[Action.AMIODARONE][1]): Order("do", Action.AMIODARONE),
    ("Airway", ACTIONS[Action.AIRWAY][1]): Order("do", Action.AIRWAY),
}


class EveryoneBar(QWidget):
    """A button for each order, and an entry in `menu`. Each is there only while the drill offers it."""

    def __init__(self, classroom: Classroom, menu: Menu) -> None:
        super().__init__()
        self._classroom = classroom
        self._offered: list[bool] = []
        runs = {named: partial(classroom.order, order) for named, order in FOR_EVERYONE.items()}
        self._entries = menu.commands("For &everyone", runs)
        self._buttons = [bar_button(keyed_title(text, key), run) for (text, key), run in runs.items()]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for button in self._buttons:
            row.addWidget(button)

    def refresh(self) -> None:
        offers = class_offers(self._classroom.seats)
        offered = [" ".join(order).strip() in offers for order in FOR_EVERYONE.values()]
        if offered != self._offered:
            self._offered = offered
            for entry, button, is_offered in zip(self._entries, self._buttons, offered, strict=True):
                entry.setEnabled(is_offered)
                button.setVisible(is_offered)
            self.setVisible(any(offered))
