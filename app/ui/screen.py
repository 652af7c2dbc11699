"""The monitor's face, assembled from its widgets."""

import math
from collections.abc import Sequence

from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from app.monitor.captions import captions, method_title
from app.monitor.headline import session_headline
from app.monitor.readout import Reading, Readout, clock_text, read_out
from app.monitor.session import Session
from app.monitor.state import Snapshot, Status
from app.monitor.timeline import SHOWN_S
from app.settings import Settings
from app.training.guidelines import guideline_title
from app.ui import theme
from app.ui.banner import RECORDING, AdviceBanner, SourceInfo, SourcePanel
from app.ui.beat_panels import AtrialPanel, BeatPanel
from app.ui.coaching import TraineeView
from app.ui.footer import Footer, Note
from app.ui.gauges import Tile, depth_gauge, rate_gauge
from app.ui.strip import RhythmStrip, Span, span_of
from app.ui.teaching import TeachingPanel
from app.ui.traces import Traces
from dsp.beats.terms import Findings

SPACING = 8
LEFT, RIGHT = 1010, 332
HIDDEN = Readout(*[Reading(note="hidden")] * len(Readout._fields))


class Screen(QWidget):
    def __init__(self, bars: Sequence[QWidget]) -> None:
        super().__init__()
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Window, theme.BACKGROUND)
        self.setPalette(palette)
        self.setAutoFillBackground(True)
        self.banner, self.source, self.traces, self.footer = AdviceBanner(), SourcePanel(), Traces(), Footer()
        self.rate_gauge, self.depth_gauge = rate_gauge(), depth_gauge()
        self.recoil, self.fraction = Tile("Recoil"), Tile("CPR fraction")
        self.hands_off, self.heart_rate = Tile("Hands off"), Tile("Heart rate")
        self.strip, self.teaching, self.trainee = RhythmStrip(), TeachingPanel(), TraineeView()
        self.beat, self.atrial = BeatPanel(), AtrialPanel()
        self._views = QStackedLayout()
        self._lay_out(bars)

    def _lay_out(self, bars: Sequence[QWidget]) -> None:
        layout, top = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(SPACING, SPACING, SPACING, SPACING // 2)
        layout.setSpacing(SPACING)
        top.addWidget(self.banner, LEFT)
        top.addWidget(self.source, RIGHT)
        layout.addLayout(top, 92)
        layout.addLayout(self._views, 604)
        for view in (self._full_view(), self.trainee):
            self._views.addWidget(view)
        for bar in bars:
            layout.addWidget(bar)
        layout.addWidget(self.footer, 22)

    def _full_view(self) -> QWidget:
        view, left, upper, right = QWidget(), QVBoxLayout(), QHBoxLayout(), QGridLayout()
        lanes = QVBoxLayout()
        lanes.addWidget(self.traces, 460)
        lanes.addWidget(self.atrial, 96)
        upper.addLayout(lanes, 72)
        upper.addWidget(self.beat, 28)
        upper.addWidget(self.teaching, 28)
        left.addLayout(upper, 556)
        left.addWidget(self.strip, 44)
        right.addWidget(self.rate_gauge, 0, 0, 1, 2)
        right.addWidget(self.depth_gauge, 1, 0, 1, 2)
        for number, tile in enumerate((self.recoil, self.fraction, self.hands_off, self.heart_rate)):
            right.addWidget(tile, 2 + number // 2, number % 2)
        for row, share in enumerate((190, 190, 100, 100)):
            right.setRowStretch(row, share)
        both = QHBoxLayout(view)
        both.setContentsMargins(0, 0, 0, 0)
        both.setSpacing(SPACING)
        both.addLayout(left, LEFT)
        both.addLayout(right, RIGHT)
        return view

    def present(self, session: Session, snapshot: Snapshot, settings: Settings, notes: Sequence[Note]) -> None:
        """Everything but the traces, which can be frozen."""
        source = session.source
        name = source.name if source.speed == 1 else f"{source.name}, at {source.speed:g}×"
        name = f"{session.drill.trainee}  ·  {name}" if session.drill and session.drill.trainee else name
        self._views.setCurrentIndex(int(settings.trainee_view and not session.quiz))
        self.banner.present(session_headline(session, snapshot))
        self.banner.present_alarm(session.sounds.alarm.silenced)
        self.source.present(SourceInfo(clock_text(source.start_s + snapshot.time_s), name, _activity(session)))
        self._present_rhythm(session, snapshot, settings)
        self._present_cpr(session, snapshot)
        standing = [
            f"{guideline_title(snapshot.guideline.name)} targets, {session.ratio}",
            f"Detector: {method_title(session.pipeline.detector)}",
        ]
        if session.pipeline.mains_hz:
            standing.append(f"{session.pipeline.mains_hz} Hz hum removed")
        unseen = [Note(source.problem, True)] if source.problem and source.problem != self.banner.content.detail else []
        self.footer.present([*unseen, *notes, *map(Note, standing)])

    def _present_cpr(self, session: Session, snapshot: Snapshot) -> None:
        readout = HIDDEN if session.exam else read_out(snapshot, session.pipeline.has_sensor)
        prompt = session.sounds.prompt_at(snapshot.time_s) if snapshot.status is Status.RUNNING else ""
        self.rate_gauge.present((readout.rate, snapshot.guideline.rate_per_min))
        self.depth_gauge.present((readout.depth, snapshot.guideline.depth_mm))
        self.recoil.present(readout.recoil)
        self.fraction.present(readout.fraction)
        self.hands_off.present(readout.hands_off)
        self.heart_rate.present(HIDDEN.heart_rate if session.quiz else readout.heart_rate)
        self.traces.prompt.present(prompt)
        self.trainee.present(readout, snapshot.guideline, prompt)

    def _present_rhythm(self, session: Session, snapshot: Snapshot, settings: Settings) -> None:
        stop_s = 60.0 * (snapshot.time_s // 60 + 1)  # whole minutes, so that the strip does not creep
        start_s, secret = max(0.0, stop_s - SHOWN_S), session.exam or session.quiz
        recent = Span(
            snapshot.timeline, start_s, stop_s, [event for event in session.events if event.time_s >= start_s]
        )
        self.strip.setVisible(not secret)
        self.strip.present(span_of(session.replay.case, session.time_s) if session.replay else recent)
        self.teaching.setVisible(settings.show_teaching and not secret)
        features = snapshot.assessment.verdict.features if snapshot.status is Status.RUNNING else ()
        self.teaching.present((method_title(session.pipeline.detector), features))
        findings = snapshot.assessment.findings if snapshot.status is Status.RUNNING else Findings()
        findings = findings._replace(heart_rate_per_min=math.nan)  # which these panels do not show, so need not follow
        self.beat.setVisible(settings.show_beat and not secret)
        self.beat.present(findings)
        self.atrial.setVisible(settings.show_atrial and not secret)
        self.atrial.present((findings, snapshot.atrial_trend_hz))

    def present_traces(self, session: Session, snapshot: Snapshot, settings: Settings, frozen: bool) -> None:
        if self._views.currentWidget() is not self.trainee:
            asked_s = session.drill.scenario.began_s if session.drill and session.quiz else 0.0
            secret = session.exam or session.quiz
            self.traces.present(snapshot, settings, frozen, captions(session, snapshot), secret, asked_s)

    def in_words(self) -> str:
        """What the screen shows, as one line."""
        _, title, detail = self.banner.content
        readings = {
            "rate": self.rate_gauge.content[0],
            "depth": self.depth_gauge.content[0],
            "hands off": self.hands_off.content,
        }
        figures = ", ".join(f"{name} {reading.text} {reading.note}".strip() for name, reading in readings.items())
        said = f"; “{self.traces.prompt.content}”" * bool(self.traces.prompt.content)
        return f"{self.source.content.clock}  {title}{f' ({detail})' if detail else ''}; {figures}{said}"


def _activity(session: Session) -> str:
    if session.engine.running and session.taping.kept and not session.taping.problem:
        return RECORDING
    if session.engine.running and session.replay:
        return "Paused" if session.replay.paused else "Playing"
    return "Not recording"
