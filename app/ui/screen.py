"""The monitor's face, assembled from its widgets."""

from collections.abc import Sequence

from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from app.monitor.captions import captions, method_title
from app.monitor.headline import headline
from app.monitor.readout import clock_text, read_out
from app.monitor.session import Session
from app.monitor.state import Snapshot, Status
from app.monitor.timeline import SHOWN_S
from app.settings import Settings
from app.training.guidelines import Target
from app.ui import theme
from app.ui.banner import RECORDING, AdviceBanner, SourceInfo, SourcePanel
from app.ui.footer import Footer, Note
from app.ui.gauges import Gauge, Tile
from app.ui.strip import RhythmStrip, Span, span_of
from app.ui.teaching import TeachingPanel
from app.ui.traces import Traces

SPACING = 8


class Screen(QWidget):
    def __init__(self, transport: QWidget) -> None:
        super().__init__()
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Window, theme.BACKGROUND)
        self.setPalette(palette)
        self.setAutoFillBackground(True)
        self.banner, self.source, self.traces, self.footer = AdviceBanner(), SourcePanel(), Traces(), Footer()
        self.rate_gauge, self.depth_gauge = (
            Gauge("Rate", "per minute", Target(60, 160)),
            Gauge("Depth", "mm", Target(10, 80)),
        )
        self.recoil, self.fraction = Tile("Recoil"), Tile("CPR fraction")
        self.hands_off, self.heart_rate = Tile("Hands off"), Tile("Heart rate")
        self.strip, self.teaching = RhythmStrip(), TeachingPanel()
        self._lay_out(transport)

    def _lay_out(self, transport: QWidget) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(SPACING, SPACING, SPACING, SPACING // 2)
        grid.setSpacing(SPACING)
        grid.addWidget(self.banner, 0, 0)
        middle, left = QHBoxLayout(), QVBoxLayout()
        middle.addWidget(self.traces, 72)
        middle.addWidget(self.teaching, 28)
        left.addLayout(middle, 556)
        left.addWidget(self.strip, 44)
        left.addWidget(transport)
        grid.addLayout(left, 1, 0, 4, 1)
        grid.addWidget(self.source, 0, 1, 1, 2)
        grid.addWidget(self.rate_gauge, 1, 1, 1, 2)
        grid.addWidget(self.depth_gauge, 2, 1, 1, 2)
        for number, tile in enumerate((self.recoil, self.fraction, self.hands_off, self.heart_rate)):
            grid.addWidget(tile, 3 + number // 2, 1 + number % 2)
        grid.addWidget(self.footer, 5, 0, 1, 3)
        for row, share in enumerate((92, 190, 190, 100, 100, 22)):
            grid.setRowStretch(row, share)
        for column, share in enumerate((1010, 162, 162)):
            grid.setColumnStretch(column, share)

    def present(self, session: Session, snapshot: Snapshot, settings: Settings, notes: Sequence[Note]) -> None:
        """Everything but the traces, which can be frozen."""
        source, guideline = session.source, snapshot.guideline
        name = source.name if source.speed == 1 else f"{source.name}, at {source.speed:g}×"
        self.banner.present(headline(snapshot, source.problem))
        self.source.present(SourceInfo(clock_text(source.start_s + snapshot.time_s), name, _activity(session)))
        self.banner.present_alarm(session.alarm.silenced)
        self._present_rhythm(session, snapshot, settings)
        readout = read_out(snapshot, session.pipeline.has_sensor)
        self.rate_gauge.present((readout.rate, guideline.rate_per_min))
        self.depth_gauge.present((readout.depth, guideline.depth_mm))
        self.recoil.present(readout.recoil)
        self.fraction.present(readout.fraction)
        self.hands_off.present(readout.hands_off)
        self.heart_rate.present(readout.heart_rate)
        standing = [f"{guideline.name.capitalize()} targets", f"Detector: {method_title(session.pipeline.detector)}"]
        if session.pipeline.mains_hz:
            standing.append(f"{session.pipeline.mains_hz} Hz hum removed")
        unseen = [Note(source.problem, True)] if source.problem and source.problem != self.banner.content.detail else []
        self.footer.present([*unseen, *notes, *map(Note, standing)])

    def _present_rhythm(self, session: Session, snapshot: Snapshot, settings: Settings) -> None:
        stop_s = 60.0 * (snapshot.time_s // 60 + 1)  # whole minutes, so that the strip does not creep
        start_s = max(0.0, stop_s - SHOWN_S)
        recent = Span(
            snapshot.timeline, start_s, stop_s, [event for event in session.events if event.time_s >= start_s]
        )
        self.strip.present(span_of(session.replay.case, session.time_s) if session.replay else recent)
        self.teaching.setVisible(settings.show_teaching)
        features = snapshot.assessment.verdict.features if snapshot.status is Status.RUNNING else ()
        self.teaching.present((method_title(session.pipeline.detector), features))

    def present_traces(self, session: Session, snapshot: Snapshot, settings: Settings, frozen: bool) -> None:
        self.traces.present(snapshot, settings, frozen, captions(session, snapshot))

    def in_words(self) -> str:
        """What the screen shows, as one line."""
        _, title, detail = self.banner.content
        readings = {
            "rate": self.rate_gauge.content[0],
            "depth": self.depth_gauge.content[0],
            "hands off": self.hands_off.content,
        }
        figures = ", ".join(f"{name} {reading.text} {reading.note}".strip() for name, reading in readings.items())
        return f"{self.source.content.clock}  {title}{f' ({detail})' if detail else ''}; {figures}"


def _activity(session: Session) -> str:
    if session.recorder and not session.recording_problem and session.engine.running:
        return RECORDING
    return (
        ("Paused" if session.replay.paused else "Playing")
        if session.replay and session.engine.running
        else "Not recording"
    )
