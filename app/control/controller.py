"""The session on the monitor, and all that the user can do to it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from app.control.console import Console
from app.control.drills import DrillControl, DrillState
from app.control.opener import OnFailure, Opener, raise_it
from app.control.phones import PhoneControl, trouble_with
from app.control.playback import Playback, PlaybackState
from app.monitor.display import Display, Note, TraceDisplay, display_of, traces_of
from app.monitor.headline import Headline, Sign
from app.monitor.session import MonitorSession
from app.monitor.sources import demo_source, live_source
from app.monitor.state import Snapshot
from app.resuscitation.guidelines import Guideline
from app.settings import load_settings, save_settings
from app.wording.units import follow_units
from devices.audio.speaker import Speaker
from devices.events import Choice
from devices.live import Sensors
from devices.phones.motion import Motion
from devices.serial.setup import Setup
from devices.source import Source
from devices.unsaved import disk_problem

STILL_HELD = "The last device has not let go of its port: unplug it, and plug it in again"
OPENING = Headline(Sign.WAIT, "Opening the sensor", "A board can take a few seconds to start")


class View(NamedTuple):
    """One frame of the window. A bar without a state is hidden."""

    display: Display
    traces: TraceDisplay
    playback: PlaybackState | None
    drill: DrillState | None


class Connection(NamedTuple):
    """Some devices, with or without the keyboard as a compression sensor."""

    setups: list[Setup]
    keyboard: bool


class Controller:
    """Owns the session on the monitor, carries out the user's commands, and gives the `View` to show.

    `record` is a file for the first source; False records nothing at all. One thread at a time may use it.
    """

    session_class: type[MonitorSession] = MonitorSession

    def __init__(
        self,
        source: Source,
        methods: Mapping[Choice, str] | None = None,
        mute: bool = False,
        record: Path | bool = True,
    ) -> None:
        self.settings = load_settings()
        follow_units(self.settings)
        self.speaker = Speaker(self.settings.output)
        self.speaker.muted = mute or self.settings.muted
        self.methods = dict(methods or {})
        self.playback = Playback(self)
        self.opener = Opener()
        self.drills = DrillControl(self, self.opener)
        self.console = Console(self, self._has_tablet)
        self.phones = PhoneControl(self, self.drills)
        self.frozen = False
        self.notice = ""  # for the footer, until the next source
        self._may_record = record is not False
        self._swept: Snapshot | None = None  # what the traces show
        self.session = self._start(source, record if isinstance(record, Path) else None)

    @property
    def guideline(self) -> Guideline:
        return self.session.state.guideline

    @property
    def records(self) -> bool:
        return self._may_record and self.settings.record

    @property
    def phone(self) -> Motion | None:
        return self.phones.phone.motion if self.phones.phone else None

    @property
    def is_on_a_phone(self) -> bool:
        """Whether the session on the monitor has a phone for its sensor."""
        return self._sensors.phone is not None

    @property
    def _sensors(self) -> Sensors:
        return self.session.abilities.sensors

    def play(self, source: Source, notice: str = "", is_kept: bool = True) -> None:
        self.opener.abandon()
        self.session.stop()
        self.frozen = False
        self.notice = STILL_HELD if self.session.holds_its_devices else notice
        self.session = self._start(source, is_kept=is_kept)

    def run_demo(self) -> None:
        self.play(demo_source())

    def chosen(self, kind: Choice) -> str:
        return self.session.engine.chosen[kind]

    def choose(self, kind: Choice, name: str) -> None:
        """Chooses a method or a guideline, for this source and later ones. A drill keeps its own targets."""
        if kind is Choice.GUIDELINE and not self.may_change_targets():
            return
        self.methods[kind] = name
        if kind is Choice.GUIDELINE:
            self.settings.guideline = name
        self.session.engine.choose(kind, name)

    def set_ratio(self, ratio: str) -> None:
        if self.may_change_targets():
            self.settings.ratio = ratio

    def may_change_targets(self) -> bool:
        """Whether the targets may be changed, which they may not during a drill. If not, the footer says why."""
        if self.drills.running:
            self.notice = "A drill keeps its own targets"
        return not self.drills.running

    def release_devices(self) -> Connection | None:
        """Frees the ports that are in use, if any, and says how to connect them again."""
        sensors = self._sensors
        if opening := self.opener.setups:
            self.opener.abandon()
            return Connection(opening, self.settings.keyboard)
        if not sensors.boards:
            return None
        self.session.stop()
        if self.session.holds_its_devices:
            self.notice = STILL_HELD
        return Connection(sensors.setups, sensors.keypad is not None)

    def connect_devices(self, setups: list[Setup], keyboard: bool) -> None:
        """Remembers these devices, and puts them on the monitor.

        Raises InputError if one cannot be opened. They are remembered all the same.
        """
        self.begin_connecting(setups, keyboard, raise_it)
        self.opener.wait()

    def begin_connecting(self, setups: list[Setup], keyboard: bool, failed: OnFailure) -> None:
        """As `connect_devices`, without waiting for a port: a later frame shows the devices, or calls `failed`."""
        self.settings.setups = setups
        self.settings.keyboard = keyboard
        save_settings(self.settings)

        def done(source: Source) -> None:
            self.play(source)
            if self.phones.phone:  # or the next drill would use it, and not these
                self.phones.close()

        self.opener.open(setups, partial(live_source, setups, keyboard), done, failed)
        self.opener.follow()

    def watch_phone(self) -> None:
        """Puts the phone on the monitor beside the boards in use, unless it is there already.

        Raises InputError if a board cannot be opened.
        """
        self.begin_watching_phone(raise_it)
        self.opener.wait()

    def begin_watching_phone(self, failed: OnFailure, then: Callable[[], object] = lambda: None) -> None:
        """As `watch_phone`, without waiting for a port. `then` follows once the phone is on the monitor."""

        def done(source: Source) -> None:
            self.play(source)
            then()

        if self.is_on_a_phone:
            then()
            return
        setups = in_use.setups if (in_use := self.release_devices()) else []
        self.opener.open(setups, partial(live_source, setups, False, self.phone), done, failed)
        self.opener.follow()

    def disconnect_phones(self) -> None:
        self.phones.close()
        if self.is_on_a_phone:
            self.run_demo()

    def press_keypad(self) -> None:
        if keypad := self._sensors.keypad:
            keypad.press()

    def is_held(self) -> bool:
        return self.session.abilities.is_paused or self.frozen

    def hold(self, held: bool) -> None:
        """Pauses a replay or a drill. Live signals cannot wait, so there only the traces freeze."""
        if self.drills.running:
            self.drills.pause(held)
        elif not self.session.abilities.playback:
            self.frozen = held
        elif held != self.is_held():
            self.playback.toggle()

    def silence_alarm(self) -> None:
        self.session.silence_alarm()

    def is_muted(self) -> bool:
        return self.speaker.muted

    def set_muted(self, muted: bool) -> None:
        self.speaker.muted = muted
        self.settings.muted = muted

    def fail(self, cause: str) -> None:
        """Withdraws the advice, after a fault anywhere in the program."""
        self.session.fail(cause)

    def refresh(self) -> View:
        """Follows the settings, and returns what to show. It is called for each frame."""
        self.opener.follow()
        snapshot = self.session.refresh()
        self.speaker.output = self.settings.output
        self.phones.is_muted = self.speaker.muted
        self.phones.refresh()
        self.playback.survey(self.session.played_case)
        if not self.frozen or self._swept is None:
            self._swept = snapshot
        display = display_of(self.session, snapshot, self.settings, self._notes())
        return View(
            replace(display, headline=OPENING) if self.opener.setups else display,
            traces_of(self.session, self._swept, self.settings, self.is_held()),
            self.playback.state,
            self.drills.state_in(snapshot),
        )

    def traces(self) -> TraceDisplay:
        """The traces alone, for the frames between two refreshes."""
        self.phones.refresh()  # an order must not wait for the figures
        if not self.frozen or self._swept is None:
            self._swept = self.session.state.snapshot()
        return traces_of(self.session, self._swept, self.settings, self.is_held())

    def is_still(self) -> bool:
        """Whether a replay is paused, or the source has ended."""
        return self.session.abilities.is_paused or not self.session.engine.running

    def close(self) -> None:
        self.opener.abandon()
        self.playback.survey(None)
        self.session.stop()
        self.phones.close()
        self.speaker.close()
        save_settings(self.settings)

    def _start(self, source: Source, path: Path | None = None, is_kept: bool = True) -> MonitorSession:
        record = path or (self.records and is_kept)
        session = self.session_class(source, self.methods, self.settings, self.speaker, record)
        session.start()
        return session

    def _has_tablet(self) -> bool:
        return bool((server := self.phones.server) and server.roster.tablet.mailbox.readers)

    def _notes(self) -> list[Note]:
        notes = [Note(text, urgent=True) for text in (self.session.file.problem or disk_problem(), self.notice) if text]
        if server := self.phones.server:
            notes.insert(0, Note(trouble_with(server) or f"Listening for phones on {server.place}", urgent=True))
        if self.frozen:
            notes.append(Note("Traces frozen: press Space to go on", urgent=True))
        if self.drills.is_paused:
            notes.append(Note("Drill paused: press Space to go on", urgent=True))
        if problem := self.speaker.report.problem:
            notes.append(Note(f"No sound: {problem}", urgent=True))
        elif self.speaker.muted:
            notes.append(Note("Muted", urgent=True))
        elif self.session.source.speed != 1:
            notes.append(Note("Sound plays at normal speed only"))
        return notes
