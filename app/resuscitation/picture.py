"""How a drill's patient truly is at one instant, as its log stores it."""

from typing import NamedTuple

from devices.events import Event, EventKind
from devices.simulator.vitals import Consciousness, Vital, Vitals

FLAGS = ("has_pulse", "needs_cpr", "is_unstable", "is_slow", "is_fast", "needs_breaths")


class Picture(NamedTuple):
    """The vital signs, and what the algorithms would call them."""

    time_s: float
    vitals: Vitals
    rhythm: str
    has_pulse: bool = True
    needs_cpr: bool = False
    is_unstable: bool = False
    is_slow: bool = False  # the heart's own rate, whether or not it is paced
    is_fast: bool = False  # and not from the sinus
    needs_breaths: bool = False

    @property
    def kind(self) -> tuple[object, ...]:
        """All of it but the time and the numbers."""
        return (self.vitals.consciousness, *self[2:])

    def as_event(self) -> Event:
        digits = {Vital.TEMPERATURE: 1}
        numbers = (f"{vital}={number:.{digits.get(vital, 0)}f}" for vital, number in self.vitals.numbers.items())
        words = (f"consciousness={self.vitals.consciousness}", f"rhythm={self.rhythm}")
        flags = (flag for flag in FLAGS if getattr(self, flag))
        return Event(round(self.time_s, 3), EventKind.VITALS, " ".join((*numbers, *words, *flags)))

    @staticmethod
    def from_event(event: Event) -> "Picture | None":
        """None for another kind of event, or for a damaged one."""
        if event.kind is not EventKind.VITALS:
            return None
        values = dict(word.partition("=")[::2] for word in event.text.split())
        try:
            vitals = Vitals._make((*(float(values[vital]) for vital in Vital), Consciousness(values["consciousness"])))
            return Picture(event.time_s, vitals, values["rhythm"], *(flag in values for flag in FLAGS))
        except (KeyError, ValueError):
            return None
