"""The connect dialog."""

import time
from collections.abc import Sequence

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QVBoxLayout, QWidget

from app.ui.kit.dialogs import ok_and_cancel, plain_label
from app.ui.setup.device_panel import DevicePanel
from devices.serial.link import Port, find_ports
from devices.serial.profiles import all_profiles
from devices.serial.setup import Setup
from devices.serial.turns import in_turn

FRAME_MS = 30
SCAN_MS = 500
WARNING = "Never connect a person to a board that is powered from the mains, even by way of a charging laptop."


class ConnectDialog(QDialog):
    """Previews up to two devices, whose ports it holds until it closes."""

    def __init__(self, parent: QWidget, remembered: Sequence[Setup], keyboard: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Connect sensors")
        profiles, errors = all_profiles()
        setups = [*remembered, None, None]
        self.panels = [
            DevicePanel(title, profiles, setups[n]) for n, title in enumerate(("First device", "Second device"))
        ]
        self.keyboard = QCheckBox(
            "Use the C key or a click on the traces as the compression sensor (it measures rate only)"
        )
        self.keyboard.setChecked(keyboard)
        buttons = ok_and_cancel(self, "Connect")
        self.connect_button = buttons.buttons()[0]
        layout = QVBoxLayout(self)
        row = QHBoxLayout()
        for panel in self.panels:
            row.addWidget(panel)
        layout.addLayout(row)
        layout.addWidget(self.keyboard)
        for text in (WARNING, *map(str, errors)):
            layout.addWidget(plain_label(text, urgent=True))
        layout.addWidget(buttons)
        self._known = {setup.port for setup in remembered}
        self._list(find_ports())
        self._listing = in_turn((), find_ports)
        self._timers = [QTimer(self), QTimer(self)]
        for timer, tick, interval_ms in zip(
            self._timers, (self._scan, self._refresh), (SCAN_MS, FRAME_MS), strict=True
        ):
            timer.timeout.connect(tick)
            timer.start(interval_ms)
        self._refresh()

    @property
    def setups(self) -> list[Setup]:
        return [panel.setup for panel in self.panels if panel.setup]

    def done(self, result: int) -> None:
        for timer in self._timers:
            timer.stop()
        for panel in self.panels:
            panel.stop()
        super().done(result)

    def _scan(self) -> None:
        """Lists the ports anew, in the background: Windows can be slow at it."""
        if self._listing.done():
            self._list(self._listing.result())
            self._listing = in_turn((), find_ports)

    def _list(self, ports: list[Port]) -> None:
        """Offers these ports. A board that was just plugged in goes to the first free panel."""
        for panel in self.panels:
            panel.list_ports(ports)
        new = [port.path for port in ports if port.path not in self._known and (port.identity or port.is_emulator)]
        for panel, path in zip([panel for panel in self.panels if not panel.setup], new, strict=False):
            panel.choose_port(panel.port.findData(path))
        self._known = {port.path for port in ports} | {setup.port for setup in self.setups}

    def _refresh(self) -> None:
        for panel in self.panels:
            panel.refresh(time.perf_counter())
        recognised = all(setup.profile for setup in self.setups)
        self.connect_button.setEnabled(recognised and bool(self.setups or self.keyboard.isChecked()))
