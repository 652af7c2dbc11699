"""Everything that a session plays: the metronome, the tones, the alarm and the coach."""

from app.monitor.alarm import Alarm
from app.monitor.state import Snapshot, Status
from app.settings import Settings
from app.training.coach import Coach
from app.training.feedback import tone_for
from devices.audio import tones, voice
from devices.audio.desk import Bus, Desk
from dsp.pipeline import Results
from dsp.rhythm.terms import Advice

PROMPT_SHOWN_S = 3.0
BEEP_AFTER_S = 0.6  # beats become known unevenly, and the beep must keep their rhythm


class Sounds:
    def __init__(self, desk: Desk, settings: Settings, coach: Coach) -> None:
        self.alarm, self.coach = Alarm(), coach
        self._desk, self._settings = desk, settings
        self._said = ("", 0.0)

    def prompt_at(self, now_s: float) -> str:
        """The coach's last words, while they are fresh."""
        text, said_s = self._said
        return text if now_s - said_s < PROMPT_SHOWN_S else ""

    def hear(self, results: Results, now_s: float, audible: bool) -> None:
        """In the worker thread, so that a tone need not wait for the screen."""
        prompt = self.coach.hear(results, now_s)
        if not audible:
            return
        if results.compressions and self._settings.tones:
            tone = tone_for(results.compressions[-1], self.coach.guideline)
            if tone is not None:
                self._desk.play(tone)
        for beat in results.beats if self._settings.beep else ():
            self._desk.play(tones.BEAT, after_s=beat.time_s + BEEP_AFTER_S - now_s)
        if prompt:
            self._said = prompt.value, now_s
            if self._settings.voice:
                self._desk.play(voice.clip(prompt.clip), Bus.VOICE)

    def follow(self, snapshot: Snapshot, audible: bool, resting: bool) -> None:
        """`resting` is a part of a drill in which nobody is to compress."""
        settings, running = self._settings, snapshot.status is Status.RUNNING
        percents = (settings.metronome_volume, settings.tones_volume, settings.voice_volume)
        self._desk.volumes = {
            bus: (min(max(percent, 0), 100) / 100) ** 2 for bus, percent in zip(Bus, percents, strict=True)
        }
        ticking = settings.metronome and audible and not resting
        self._desk.metronome_per_min = (
            snapshot.guideline.rate_per_min.middle
            if ticking and (running or snapshot.status is Status.STALLED)
            else None
        )
        advised = running and snapshot.assessment.verdict.advice is Advice.SHOCK
        speaking = settings.voice and bool(self.prompt_at(snapshot.time_s))
        if not speaking and self.alarm.is_due(snapshot.time_s, advised) and audible:
            self._desk.play(tones.ALARM)

    def stop(self) -> None:
        self._desk.metronome_per_min = None
