import numpy as np
import pytest
from PyQt6.QtGui import QImage, QPainter

from app.ui.debrief.paper import MM, EcgStrip
from app.ui.debrief.pdf import PAGE_WIDTH
from app.ui.kit.panel import Brush
from app.ui.kit.theme import PRINT


def test_a_millivolt_is_as_tall_as_the_calibration_pulse_and_ten_millimetres_on_a4(qapp):
    step_mv = np.where((np.arange(1750) >= 500) & (np.arange(1750) < 750), 0.5, -0.5)
    strip, image = EcgStrip("", 0, {"": step_mv}), QImage(900, 130, QImage.Format.Format_Grayscale8)
    image.fill(PRINT.paper)
    with QPainter(image) as painter:
        strip.draw(Brush(painter), PRINT)
    dark = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8).reshape(130, -1)[28:] < 150

    def level_mm(across_mm):
        return np.flatnonzero(dark[:, round(across_mm * MM)]).mean() * 210 / PAGE_WIDTH

    assert level_mm(1.6) - level_mm(4.5) == pytest.approx(10, abs=0.3)
    assert level_mm(10 + 47.5) - level_mm(10 + 52.5) == pytest.approx(10, abs=0.3)  # either side of 2 s
