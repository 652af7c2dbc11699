"""How to join: the code, the steps, and the usual reasons why nobody does."""

from collections.abc import Callable

from PyQt6.QtCore import Qt, QTimer, pyqtSignal
from PyQt6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from app.ui.kit import theme
from app.ui.kit.dialogs import plain_label
from app.ui.phones.pictures import QrCode, WarningPicture
from devices.phones.addresses import Address, own_hosts

PATIENCE_MS = 20_000
POLL_MS = 100
LOOK_AT_NETWORK_MS = 3000
SCAN = "1.  Join this laptop's network, and scan the code with the camera. Open it in Safari or Chrome."
WARNS = "2.  The browser warns, since the page comes from this laptop. Go on like this:"
AS_SENSOR = "3.  Tap Start, lay the phone on the chest, and keep it under or between the hands."
AS_REMOTE = "3.  Keep this code from the trainees: it shows the true rhythm, and steers the drill."
AS_TABLET = "3.  Give the tablet to the team. It is their monitor and defibrillator, from drill to drill."
CANNOT_SEE = "A phone cannot see leaning, and counts a mattress's give as depth."
CAUSES = (
    "Nobody has connected. The usual causes:\n"
    "•  The phone is on another network, or on mobile data.\n"
    "•  A guest or hospital network keeps its devices apart. Use a phone's hotspot.\n"
    "•  This laptop's firewall blocks cprscope. Allow it on this network."
)
NO_NETWORK = "This address reaches only the laptop itself. Join a network or a hotspot, and choose its address."


def _step(text: str) -> QLabel:
    label = plain_label(text)
    label.setFont(theme.font(16))
    return label


class JoiningPanel(QWidget):
    """The code and the steps for joining. It offers this computer's other addresses, if it has any."""

    moved = pyqtSignal(object, arguments=["address"])

    def __init__(self, is_remote: bool = False, is_tablet: bool = False) -> None:
        super().__init__()
        self.code = QrCode()
        self.link = plain_label("")
        self.link.setFont(theme.font(11))
        self.link.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.link.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warning = WarningPicture()
        self.causes = plain_label("", urgent=True)
        self.hosts = QComboBox()
        self._is_sensor = not (is_remote or is_tablet)
        self._host = ""
        self._network = QTimer(self)
        self._network.timeout.connect(self._list_hosts)
        self._network.start(LOOK_AT_NETWORK_MS)
        self.hosts.activated.connect(lambda: self.moved.emit(Address(self.hosts.currentData())))
        self.patience = QTimer(self)
        self.patience.setSingleShot(True)
        self.patience.start(PATIENCE_MS)
        left = QVBoxLayout()
        left.addWidget(self.code, 1)
        left.addWidget(self.link)
        left.addWidget(self.hosts)
        left.addStretch(0)
        right = QVBoxLayout()
        right.setSpacing(10)
        last = (
            [_step(AS_SENSOR), plain_label(CANNOT_SEE)]
            if self._is_sensor
            else [_step(AS_REMOTE if is_remote else AS_TABLET)]
        )
        for widget in (_step(SCAN), _step(WARNS), self.warning, *last, self.causes):
            right.addWidget(widget)
        right.addStretch(1)
        both = QHBoxLayout(self)
        both.setSpacing(24)
        both.addLayout(left, 2)
        both.addLayout(right, 3)

    def present(self, link: str, address: Address, has_anyone: bool, trouble: str = "") -> None:
        self.code.present(link)
        self.link.setText(link)
        self.warning.present(address.host)
        if address.host != self._host:
            self._host = address.host
            self._list_hosts()
        problems = [NO_NETWORK if address.is_loopback else "", "" if self.patience.isActive() else CAUSES]
        self.causes.setText(trouble or ("" if has_anyone else "\n".join(filter(None, problems))))

    def _list_hosts(self) -> None:
        """Lists the address in use, and then the others that the laptop has now."""
        if self.hosts.count() and not self.isVisible():
            return
        hosts = list(dict.fromkeys([self._host, *own_hosts()]))
        if hosts != [self.hosts.itemData(number) for number in range(self.hosts.count())]:
            self.hosts.clear()
            for host in hosts:
                self.hosts.addItem(f"This laptop's address: {host}", host)
        self.hosts.setVisible(len(hosts) > 1 and self._is_sensor)


class JoiningDialog(QDialog):
    """A dialog that shows how to join, and waits for a phone.

    `look` is called again and again, to fill the panel. It accepts the dialog by returning True.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        look: Callable[[JoiningPanel], bool],
        is_remote: bool = False,
        is_tablet: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(1160, 570)
        self.panel = JoiningPanel(is_remote, is_tablet)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.panel)
        layout.addWidget(buttons)

        def poll() -> None:
            if look(self.panel):
                self.accept()

        timer = QTimer(self)
        timer.timeout.connect(poll)
        timer.start(POLL_MS)
        self.finished.connect(timer.stop)
        look(self.panel)
