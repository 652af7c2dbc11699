"""Ways to look at the real window."""

import numpy as np
from PyQt6.QtGui import QImage, QKeySequence
from PyQt6.QtTest import QTest

from app.drills.drill_file import load_drill
from app.monitor.drill_source import Play
from app.monitor.sources import drill_source
from app.ui.setup.commands import choose_devices
from app.ui.setup.connect import ConnectDialog


def open_connect_dialog(window):
    choose_devices(window, window.controller)
    return window.findChildren(ConnectDialog)[-1]


def press(widget, *keys):
    for key in keys:
        QTest.keySequence(widget, QKeySequence(key))


def title_of(window):
    return window.face.banner.content.title


def pixels_like(widget, colour, below=40):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(image.height(), -1, 4)
    return (np.abs(pixels.astype(int) - colour.getRgb()).sum(axis=2) < 40)[below:]  # below the title


def play_drill(qtbot, window, name, exam=False, speed=6):
    """Starts a drill that leaves everything to the test, and returns its scenario."""
    source = drill_source(load_drill(name), [], exam=exam, play=Play(script=(), speed=speed))
    window.controller.play(source)
    window.refresh()
    return source.scenario
