"""The code to scan, and the warning that follows it."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PyQt6.QtWidgets import QWidget

from app.ui.kit import theme
from app.ui.kit.panel import CENTRE, Brush, Panel


class QrCode(QWidget):
    """A link as a QR code, in whole pixels for each square, so that it stays sharp."""

    def __init__(self) -> None:
        super().__init__()
        self.link = ""
        self._image = QImage()
        self.setMinimumSize(220, 220)

    def present(self, link: str) -> None:
        if link != self.link:
            import segno  # slow to load

            self.link = link
            rows = [bytes(0 if dark else 255 for dark in row) for row in segno.make_qr(link, error="m").matrix_iter()]
            size = len(rows)
            self._image = QImage(b"".join(rows), size, size, size, QImage.Format.Format_Grayscale8).copy()
            self.update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.setMaximumHeight(self.width())  # so that what stands below it stays near

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if size := self._image.width():
            side = min(self.width(), self.height()) // size * size
            with QPainter(self) as painter:
                painter.drawImage(
                    (self.width() - side) // 2, 0, self._image.scaled(side, side, Qt.AspectRatioMode.KeepAspectRatio)
                )


class WarningPicture(Panel[str]):
    """A sketch of each browser's warning about the certificate of this host, with the taps that pass it."""

    DESIGN = (470.0, 215.0)

    def __init__(self) -> None:
        super().__init__("")
        self.setMinimumSize(470, 215)

    def draw(self, brush: Brush, width: float, height: float) -> None:
        inks = theme.PRINT
        for number, (browser, warning, taps) in enumerate(
            (
                ("Android: Chrome", "Your connection is not private", ("Advanced", f"Proceed to {self.content}")),
                (
                    "iPhone: Safari",
                    "This Connection Is Not Private",
                    ("Show Details", "visit this website", "Visit Website"),
                ),
            )
        ):
            card = QRectF(240 * number, 22, 230, 190)
            middle = card.center().x()
            brush.write(browser, card.left(), 14, 13, theme.MUTED, bold=True)
            brush.box(card, inks.paper)
            brush.box(QRectF(middle - 14, 34, 28, 28), inks.alarm, 14)
            brush.write("!", middle, 56, 20, inks.paper, bold=True, align=CENTRE)
            brush.write(warning, middle, 85, 13, inks.text, bold=True, align=CENTRE, room=214)
            for step, words in enumerate(taps):
                button = QRectF(card.left() + 12, 100 + 36 * step, 206, 29)
                brush.box(button, inks.tint, 6)
                brush.write(
                    f"{step + 1}.  {words}",
                    button.left() + 10,
                    button.top() + 20,
                    14,
                    theme.NO_SHOCK_GROUND,
                    bold=True,
                    room=190,
                )
