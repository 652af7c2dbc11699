import numpy as np
import pytest
from PyQt6.QtCore import Qt

from app.ui.phones.commands import connect_phone
from app.ui.phones.joining import JoiningDialog
from devices.phones.addresses import Address
from tests.app.ui.looking import press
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


def test_the_tablets_code_closes_once_it_is_used_and_a_phone_that_never_comes_does_not_cut_it_off(qtbot, window):
    phones = window.controller.phones
    phones.address = Address("127.0.0.1", 0)
    press(window, "Ctrl+Shift+T")
    dialog = window.findChild(JoiningDialog)
    assert dialog.panel.code.link == phones.server.tablet_link
    views = BarePhone(dialog.panel.code.link).views()
    with qtbot.waitSignal(dialog.accepted):
        next(views)
    connect_phone(window, window.controller)
    window.findChildren(JoiningDialog)[-1].reject()
    assert (phones.phone, BarePhone(phones.server.tablet_link).status_of("")) == (None, 200)
    views.close()
