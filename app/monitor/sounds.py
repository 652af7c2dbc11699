"""Everything that a session plays: the metronome, the tones, the alarm and the coach."""

from collections.abc import Collection

from app.coaching.coach import CUED, Coach
from app.coaching.depth_tones import tone_for
from app.coaching.prompts import Prompt
from app.monitor.alarm import Alarm
from app.monitor.state import Snapshot, Status
from app.resuscitation.moment import Moment, TeamCue
from app.settings import Settings
from devices.audio import tones, voice
from devices.audio.sound_queue import Bus, SoundQueue
from dsp.pipeline import Results
from dsp.rhythm.terms import Advice

PROMPT_SHOWN_S = 3.0
BEEP_AFTER_S = 0.6  # beats become known unevenly, and the beep must keep their rhythm


class SessionSounds:
    """Plays a session's sounds. While it is not `audible`, the coach and the alarm keep track in silence."""

    def __init__(self, sound_queue: SoundQueue, settings: Settings, coach: Coach) -> None:
        self.alarm = Alarm()
        self.coach = coach
        self.ticks_here = True
        self.metronome_per_min: float | None = None  # wherever it ticks
        self._queue = sound_queue
        self._settings = settings
        self._said: tuple[Prompt, float] | None = None  # and when
        self._cue: TeamCue | None = None

    def prompt_at(self, now_s: float, but_not: Collection[Prompt] = ()) -> str:
        """The coach's last words, while they are fresh."""
        said = self._said
        return said[0].value if said and now_s - said[1] < PROMPT_SHOWN_S and said[0] not in but_not else ""

    def hush(self) -> None:
        """Takes the coach's last words back, in mid-sentence if need be."""
        if self._said:
            self._said = None
            self._queue.hush()

    def respond(self, results: Results, moment: Moment, audible: bool, device_audible: bool = False) -> None:
        """Plays the prompt, tones and beeps that these results call for.

        It runs in the worker thread, so that a tone need not wait for the screen. In an exam only the defibrillator is
        audible.
        """
        prompt = self.coach.prompt(moment, results.compressions)
        if (said := self._said) and self.coach.has_lapsed(said[0], moment):
            self.hush()
        if audible or device_audible:
            self._sound_device(moment)
        is_from_device = moment.cue is not None and moment.cue.is_devices and prompt is CUED.get(moment.cue)
        if prompt and (audible or (device_audible and is_from_device)):
            self._say(prompt, moment.time_s)
        if not audible:
            return
        if results.compressions and self._settings.tones and not moment.by_machine:
            tone = tone_for(results.compressions[-1], self.coach.guideline)
            if tone is not None:
                self._queue.play(tone)
        if self._settings.beep:
            for beat in results.beats:
                self._queue.play(tones.BEAT, after_s=beat.time_s + BEEP_AFTER_S - moment.time_s)

    def _say(self, prompt: Prompt, now_s: float) -> None:
        self._said = prompt, now_s
        if self._settings.voice:
            self._queue.play(voice.clip(prompt.clip), Bus.VOICE)

    def _sound_device(self, moment: Moment) -> None:
        was_preparing = self._cue in (TeamCue.CHARGING, TeamCue.ANALYSING)
        if moment.cue is TeamCue.CHARGING and self._cue is not TeamCue.CHARGING:
            self._queue.play(tones.charging())
        elif was_preparing and moment.cue in (TeamCue.CHARGED, TeamCue.CARRY_ON, TeamCue.PRESS_SHOCK):
            self._queue.play(tones.CHARGED)
        self._cue = moment.cue

    def follow(self, snapshot: Snapshot, audible: bool, resting: bool) -> None:
        """Keeps the volumes, the metronome and the alarm in step with the settings and the snapshot.

        `resting` is true in a part of a drill in which nobody is to compress.
        """
        settings = self._settings
        running = snapshot.status is Status.RUNNING
        if not running:  # the banner gives no advice then
            self.hush()
        percents = (settings.metronome_volume, settings.tones_volume, settings.voice_volume)
        self._queue.volumes = {  # squared, since the ear hears loudness in ratios
            bus: (min(max(percent, 0), 100) / 100) ** 2 for bus, percent in zip(Bus, percents, strict=True)
        }
        hands_off = resting or bool(snapshot.moment.cue and snapshot.moment.cue.wants_hands_off)
        ticking = settings.metronome and audible and not hands_off
        self.metronome_per_min = (
            snapshot.guideline.rate_per_min.middle
            if ticking and (running or snapshot.status is Status.STALLED)
            else None
        )
        self._queue.metronome_per_min = self.metronome_per_min if self.ticks_here else None
        is_cued = (
            snapshot.moment.cue is not None or snapshot.moment.is_just_shocked or snapshot.moment.has_signs_of_life
        )
        advised = running and snapshot.assessment.verdict.advice is Advice.SHOCK and not is_cued
        speaking = settings.voice and bool(self.prompt_at(snapshot.time_s))
        if not speaking and self.alarm.is_due(snapshot.time_s, advised) and audible:
            self._queue.play(tones.ALARM)

    def stop(self) -> None:
        self.metronome_per_min = None
        self._queue.metronome_per_min = None
