import numpy as np
import pytest
from PyQt6.QtCore import Qt

from app.ui.phones.joining import JoiningDialog
from devices.phones.addresses import Address
from tools.phones import BarePhone


def open_dialog(qtbot, window):
    window.controller.phones.address = Address("127.0.0.1", 0)
    assert window.controller.phones.server is None
    qtbot.keyClick(window, "p", Qt.KeyboardModifier.ControlModifier)
    return window.findChild(JoiningDialog)


def test_the_dialog_closes_by_itself_when_the_phone_sends(qtbot, window):
    phone = BarePhone(open_dialog(qtbot, window).panel.code.link)
    phone.join()
    phone.send(np.array([[0.0, 0, 0, 9.8, 0, 0, 0]]))
    qtbot.waitUntil(lambda: window.face.source.content.name == "Live: phone")


def test_it_names_the_usual_causes_and_cancelling_closes_the_port(qtbot, window):
    dialog = open_dialog(qtbot, window)
    assert "firewall" not in dialog.panel.causes.text()
    dialog.panel.patience.start(0)
    qtbot.waitUntil(lambda: "firewall" in dialog.panel.causes.text())
    phone = BarePhone(dialog.panel.code.link)
    dialog.reject()
    with pytest.raises(ConnectionRefusedError):
        phone.join()
