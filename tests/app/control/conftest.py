import time

import pytest

from app.control.controller import Controller
from app.monitor.sources import Unconnected
from devices.phones.addresses import Address


@pytest.fixture
def controller():
    controller = Controller(Unconnected(), mute=True)
    yield controller
    controller.close()


@pytest.fixture
def view_when(controller):
    """Refreshes, as a window would, until the view is as wanted."""

    def wait(is_wanted):
        while not is_wanted(view := controller.refresh()):
            time.sleep(0.01)
        return view

    return wait


@pytest.fixture
def laptop():
    controller = Controller(Unconnected())
    controller.phones.address = Address("127.0.0.1", 0)
    controller.phones.open(as_sensor=True)
    yield controller
    controller.close()
