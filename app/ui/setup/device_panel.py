"""One device of the connect dialog: its port, its profile, and its signal."""

from dataclasses import replace

from PyQt6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGroupBox, QHBoxLayout, QPushButton

from app.monitor.preview import SHOWN, Preview
from app.monitor.sweep import fitting_range, sweep
from app.ui.kit import theme
from app.ui.kit.dialogs import plain_label, set_urgent
from app.ui.kit.lane import Lane, Scale
from app.ui.setup.calibration import CalibrationDialog, can_calibrate
from devices.serial.link import Port
from devices.serial.profiles import Profile
from devices.serial.setup import Setup
from devices.serial.threaded_link import ThreadedLink
from dsp.channels import CHANNELS
from dsp.signals import Channel, gap


class DevicePanel(QGroupBox):
    """A panel for choosing and previewing one device. It opens the port as soon as one is chosen."""

    def __init__(self, title: str, profiles: list[Profile], remembered: Setup | None) -> None:
        super().__init__(title)
        self.preview: Preview | None = None
        self._profiles = profiles
        self._remembered = remembered
        self._ports = list[Port]()
        self.port = QComboBox()
        self.profile = QComboBox()
        self.invert = QCheckBox("Upside down")
        self.calibrate = QPushButton("Calibrate depth…")
        self.status = plain_label("")
        self.lane = Lane("Preview", theme.GREEN, 1.8)
        self.profile.addItem("Recognise it", "")
        for profile in profiles:
            self.profile.addItem(profile.title, profile.name)
        self.port.addItem("None", "")
        self.port.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._lay_out()
        if remembered:
            self.port.addItem(remembered.port, remembered.port)
            self.port.setCurrentIndex(1)
            self.profile.setCurrentIndex(max(0, self.profile.findData(remembered.profile)))
        self.port.activated.connect(self.choose_port)
        self.profile.activated.connect(self.restart)
        self.invert.clicked.connect(self._flip)
        self.calibrate.clicked.connect(self._calibrate)
        self.restart()

    def _lay_out(self) -> None:
        self.lane.setMinimumSize(360, 150)
        self.status.setMinimumHeight(3 * self.fontMetrics().height())
        self.calibrate.setAutoDefault(False)
        form = QFormLayout(self)
        row = QHBoxLayout()
        row.addWidget(self.invert)
        row.addWidget(self.calibrate)
        form.addRow("Port", self.port)
        form.addRow("Board", self.profile)
        for part in (self.lane, self.status):
            form.addRow(part)
        form.addRow(row)

    @property
    def setup(self) -> Setup | None:
        return self.preview.setup if self.preview else None

    def list_ports(self, ports: list[Port]) -> None:
        """Offers these ports. The chosen port stays in the list while it is unplugged."""
        chosen = self.port.currentData()
        if chosen and chosen not in [port.path for port in ports]:
            ports = [*ports, Port(chosen, "not plugged in")]
        if ports != self._ports:
            self._ports = ports
            self.port.clear()
            self.port.addItem("None", "")
            for port in ports:
                self.port.addItem(f"{port.description}: {port.path}" if port.description else port.path, port.path)
            self.port.setCurrentIndex(self.port.findData(chosen))

    def choose_port(self, index: int) -> None:
        self.port.setCurrentIndex(index)
        self.profile.setCurrentIndex(0)
        self.restart()

    def restart(self) -> None:
        self.stop()
        setup = Setup(self.port.currentData(), self.profile.currentData())
        remembered = self._remembered
        if remembered and (remembered.port, remembered.profile) == (setup.port, setup.profile):
            setup = remembered
        self.preview = Preview(setup, self._profiles, ThreadedLink) if setup.port else None

    def stop(self) -> None:
        if self.preview:
            self.preview.close()

    def refresh(self, now_s: float) -> None:
        preview = self.preview
        self.invert.setEnabled(bool(preview and preview.channels))
        self.calibrate.setEnabled(bool(preview and can_calibrate(preview)))
        if preview is None:
            self.status.setText("")
            self.lane.present(gap(SHOWN), Scale(1, -1, "", message="Plug a device in"), stale=False)
            return
        preview.poll(now_s)
        self.status.setText(preview.status)
        set_urgent(self.status, bool(preview.problem))
        self.invert.setChecked(preview.setup.invert)
        if preview.setup.profile != self.profile.currentData():
            self.profile.setCurrentIndex(max(0, self.profile.findData(preview.setup.profile)))
        values = sweep(preview.trace, SHOWN, preview.trace.end)
        shown = self.lane.scale_shown
        low, high = fitting_range(values, *sorted((shown.bottom, shown.top)))
        name, unit = (CHANNELS[preview.shown].title, CHANNELS[preview.shown].unit) if preview.shown else ("", "")
        ends = (low, high) if preview.shown is Channel.DEPTH else (high, low)
        self.lane.present(values, Scale(*ends, unit, (low, high), caption=name), stale=False)

    def _flip(self, invert: bool) -> None:
        if self.preview:
            self.preview.adjust(replace(self.preview.setup, invert=invert))

    def _calibrate(self) -> None:
        if self.preview:
            CalibrationDialog(self, self.preview).open()
