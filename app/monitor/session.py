"""One source on the monitor, with its sounds. The window sends its intents here."""

from app.monitor.alarm import Alarm
from app.monitor.engine import Engine
from app.monitor.state import LiveState, Snapshot, Status
from app.settings import Settings
from app.training.feedback import tone_for
from app.training.guidelines import Guideline, guidelines
from devices.audio import tones
from devices.audio.mixer import Mixer
from devices.source import Source
from dsp.pipeline import Pipeline, Results
from dsp.rhythm.terms import Advice


class Session:
    def __init__(self, source: Source, canceller: str, detector: str, settings: Settings, mixer: Mixer) -> None:
        self.source, self._settings, self._mixer = source, settings, mixer
        self.state, self.alarm = LiveState(self._guideline), Alarm()
        self.pipeline = Pipeline(source.rates_hz, canceller, detector)
        self.engine = Engine(source, self.pipeline, self.state, [self._sound_compressions])

    @property
    def in_real_time(self) -> bool:
        """At any other speed the sounds would teach a wrong tempo, so there are none."""
        return self.source.speed == 1

    @property
    def _guideline(self) -> Guideline:
        return guidelines().get(self._settings.guideline, guidelines()["adult"])

    def start(self) -> None:
        self.engine.start()

    def stop(self) -> None:
        self._mixer.metronome_per_min = None
        self.engine.stop()

    def refresh(self) -> Snapshot:
        """Follows the settings, and returns what to show."""
        self.state.guideline = self._guideline
        snapshot = self.state.snapshot()
        ticking = self._settings.metronome and self.in_real_time and snapshot.status in (Status.RUNNING, Status.STALLED)
        self._mixer.metronome_per_min = snapshot.guideline.rate_per_min.middle if ticking else None
        advised = snapshot.status is Status.RUNNING and snapshot.assessment.verdict.advice is Advice.SHOCK
        if self.alarm.is_due(snapshot.time_s, advised) and self.in_real_time:
            self._mixer.play(tones.ALARM)
        return snapshot

    def silence_alarm(self) -> None:
        self.alarm.silence(self.pipeline.duration_s)

    def _sound_compressions(self, results: Results) -> None:
        if results.compressions and self._settings.tones and self.in_real_time:
            tone = tone_for(results.compressions[-1], self.state.guideline)
            if tone is not None:
                self._mixer.play(tone)
