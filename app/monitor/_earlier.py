"""Attributes that a session had in an earlier release. cprscope itself reads its `abilities`."""

from app.monitor.abilities import Abilities, Seekable
from devices.phones.sensor import PhoneInput
from devices.source import Source


class EarlierSession:
    """A base class that works out a session's released attributes from its abilities."""

    source: Source
    abilities: Abilities

    @property
    def replay(self) -> Seekable | None:
        return self.abilities.playback

    @property
    def drill(self) -> Source | None:
        return self.source if self.abilities.scenario else None

    @property
    def phone(self) -> PhoneInput | None:
        return self.abilities.sensors.phone

    @property
    def exam(self) -> bool:
        return self.abilities.hides_feedback

    @property
    def quiz(self) -> bool:
        return self.abilities.asks_rhythm

    @property
    def hides_rhythm(self) -> bool:
        return self.abilities.hides_rhythm
