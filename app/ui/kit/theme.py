"""Colours and type. Sizes are given for a 1366×768 window, and scaled from there."""

from functools import lru_cache
from typing import NamedTuple

from PyQt6.QtGui import QColor, QFont, QPalette
from PyQt6.QtWidgets import QApplication

from app.monitor.readout import Mood

BACKGROUND = QColor("#05080c")
PANEL = QColor("#10161e")
GRID = QColor("#18212b")
LINE = QColor("#2a3644")
TEXT = QColor("#f2f5f8")
MUTED = QColor("#93a1b1")
FAINT = QColor("#5d6b7a")
GREEN = QColor("#35e08a")
CYAN = QColor("#3cc8f5")
AMBER = QColor("#ffc233")
RED = QColor("#ff5d5d")
VIOLET = QColor("#b69cff")
SHOCK_GROUND = QColor("#c81e2b")
NO_SHOCK_GROUND = QColor("#14497a")
PULSE_GROUND = QColor("#0f5638")
RAW = QColor("#738496")

WAVEFORM_COLOURS = {"amber": AMBER, "red": RED, "violet": VIOLET, "white": TEXT}  # as `dsp/channels.py` names them
MOODS = {Mood.IDLE: FAINT, Mood.PLAIN: TEXT, Mood.GOOD: GREEN, Mood.CAUTION: AMBER, Mood.ALARM: RED}
FAMILIES = ["Inter", "Segoe UI", "Helvetica Neue", "Roboto", "Noto Sans", "DejaVu Sans"]


class Inks(NamedTuple):
    """The colours of a picture that is drawn both on screen and on paper."""

    paper: QColor
    tint: QColor
    line: QColor
    text: QColor
    muted: QColor
    good: QColor
    caution: QColor
    alarm: QColor


SCREEN = Inks(BACKGROUND, PANEL, LINE, TEXT, MUTED, GREEN, AMBER, RED)
PRINT = Inks(*map(QColor, ("#ffffff", "#f1f4f7", "#ccd4dc", "#14202c", "#566473", "#0c8a4c", "#c26a00", "#c81e2b")))


@lru_cache(maxsize=256)
def font(pixels: int, bold: bool = False) -> QFont:
    made = QFont()
    made.setFamilies(FAMILIES)
    made.setPixelSize(max(1, pixels))
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    for feature in ("calt", "liga"):  # a PDF cannot say which characters such glyphs stand for
        made.setFeature(QFont.Tag(feature), 0)
    return made


def faded(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def apply(application: QApplication) -> None:
    application.setStyle("Fusion")
    application.setFont(font(14))
    palette = QPalette(QColor("#2a3644"), QColor("#18212b"))
    role = QPalette.ColorRole
    for part, colour in (
        (role.Base, QColor("#334152")),
        (role.AlternateBase, LINE),
        (role.Highlight, QColor("#1f6f94")),
    ):
        palette.setColor(part, colour)
    for part in (role.WindowText, role.Text, role.ButtonText, role.HighlightedText):
        palette.setColor(part, TEXT)
        palette.setColor(QPalette.ColorGroup.Disabled, part, FAINT)
    palette.setColor(role.PlaceholderText, MUTED)
    palette.setColor(QPalette.ColorGroup.Disabled, role.PlaceholderText, FAINT)
    palette.setColor(role.Link, CYAN)
    application.setPalette(palette)
    application.setStyleSheet(
        "QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }"
        f"QFileDialog QToolButton {{ background: {MUTED.name()}; border-radius: 4px; padding: 4px; }}"  # dark arrows
        # In so dark a palette, Fusion's empty box is hard to see, and its scroll bar's groove passes for the handle.
        f"QCheckBox::indicator:unchecked:enabled {{ border: 1px solid {MUTED.name()}; width: 12px; height: 12px; }}"
        f"QScrollBar {{ background: {GRID.name()}; }}"
        f"QScrollBar::handle {{ background: {FAINT.name()}; border-radius: 4px; margin: 3px; }}"
        f"QScrollBar::handle:hover {{ background: {MUTED.name()}; }}"
        "QScrollBar::handle:vertical { min-height: 32px; } QScrollBar::handle:horizontal { min-width: 32px; }"
        "QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }"
        "QScrollBar::add-page, QScrollBar::sub-page { background: none; }"
    )
