import numpy as np
from PyQt6.QtWidgets import QApplication

from app.ui.drills.briefing import BriefingDialog
from app.ui.drills.commands import brief
from devices.phones.addresses import Address
from tools.phones import BarePhone


def test_with_no_sensor_it_leads_to_a_phone_and_back_with_the_name_kept(qtbot, window):
    window.controller.phones.address = Address("127.0.0.1", 0)
    brief(window, window.controller, "compressions")
    first = QApplication.activeModalWidget()
    qtbot.keyClicks(first.focusWidget(), "Ada")
    first.phone_button.click()
    phone = BarePhone(QApplication.activeModalWidget().panel.code.link)
    phone.join()
    phone.send(np.array([[0.0, 0, 0, 9.8, 0, 0, 0]]))
    qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), BriefingDialog))
    second = QApplication.activeModalWidget()
    assert (second.trainee.text(), second.phone_button.isVisible()) == ("Ada", False)
    second.accept()
    assert window.controller.drills.running
    assert window.controller.session.phone is not None
