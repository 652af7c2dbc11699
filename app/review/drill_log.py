"""What a drill's log says really happened."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from app.resuscitation.spans import Periods, Span
from devices.events import HAS_PULSE, Action, CprCall, Deed, Event, EventKind, Mode
from devices.simulator.rhythms import RHYTHMS


class DrillLog:
    """The patient's true rhythm and pulse, and the team's deeds, from events in time order."""

    def __init__(self, events: Sequence[Event], duration_s: float) -> None:
        self.whole = Span(0.0, duration_s)
        self.shocks = [event for event in events if event.kind is EventKind.SHOCK]
        self.deeds = [deed for event in events if (deed := Deed.from_event(event))]
        self.mode = next(
            (Mode(deed.detail) for deed in self.done(Action.SWITCH_ON) if deed.detail in list(Mode)), Mode.NONE
        )
        self.wanted = _periods(events, EventKind.CPR, lambda text: text == CprCall.WANTED)
        logs_pulse = any(event.kind is EventKind.PULSE for event in events)
        # Before the pulse was a fact of its own, there was none wherever CPR was wanted.
        self.pulseless = (
            _periods(events, EventKind.PULSE, lambda text: text != HAS_PULSE) if logs_pulse else self.wanted
        )
        self._truths = [event for event in events if event.kind is EventKind.TRUTH and event.text in RHYTHMS]

    def done(self, action: Action) -> list[Deed]:
        return [deed for deed in self.deeds if deed.action is action]

    def rhythm_at(self, time_s: float) -> str | None:
        return next((truth.text for truth in reversed(self._truths) if truth.time_s <= time_s), None)

    def energy_j(self, shock_s: float) -> float:
        """The energy of the last charge before this shock; NaN in a session that logs none."""
        charges = [deed.detail for deed in self.done(Action.CHARGE) if deed.time_s <= shock_s]
        return float(charges[-1]) if charges else math.nan

    @property
    def shockable_spells(self) -> list[Span]:
        """The times in which the patient had a shockable rhythm and no pulse.

        With an AED, which would not shock it, fine VF carries a spell on but begins none.
        """
        spells = Periods()
        for truth in self._truths:
            if truth.text != "fine-vf" or self.mode is Mode.MANUAL:
                spells.switch(truth.time_s, RHYTHMS[truth.text].shockable)
        return [part for spell in spells.inside(self.whole) for part in self.pulseless.inside(spell)]

    def waits_in(self, spell: Span) -> list[Span]:
        """The waits in a spell: from its onset, and from each shock in it, to the next shock or to its end."""
        times_s = [spell.start_s, *(shock.time_s for shock in self.shocks if spell.holds(shock.time_s)), spell.stop_s]
        return [Span(*pair) for pair in pairwise(times_s) if pair[1] > pair[0]]


def _periods(events: Sequence[Event], kind: EventKind, holds: Callable[[str], bool]) -> Periods:
    periods = Periods()
    for event in events:
        if event.kind is kind:
            periods.switch(event.time_s, holds(event.text))
    return periods
