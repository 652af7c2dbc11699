"""What a drill's log says really happened."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise

from app.resuscitation.doses import dose_in, steps_in
from app.resuscitation.picture import Picture
from app.resuscitation.spans import Periods, Span
from devices.care import Milestone
from devices.events import HAS_PULSE, Action, CprCall, Deed, Event, EventKind, Mode, ShockOutcome
from devices.simulator.arrest import AFTER_CONVERSION, STUNNED_S
from devices.simulator.drugs import Dose
from devices.simulator.rhythms import RHYTHMS

LOGGED_WITHIN_S = 0.3  # of a change, at the most
INSTANT_S = 1e-3


class DrillLog:
    """The patient's true rhythm and pulse, and the team's deeds, from events in time order."""

    def __init__(self, events: Sequence[Event], duration_s: float) -> None:
        self.whole = Span(0.0, duration_s)
        self.all_shocks = [event for event in events if event.kind is EventKind.SHOCK]
        self.pictures = [picture for event in events if (picture := Picture.from_event(event))]
        self.steps = [(event.time_s, step) for event in events for step in steps_in(event)]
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
        self.cardioversions = [shock for shock in self.all_shocks if logs_pulse and self._is_cardioversion(shock)]
        self.shocks = [shock for shock in self.all_shocks if shock not in self.cardioversions]
        truths = [event for event in events if event.kind is EventKind.TRUTH and event.text in RHYTHMS]
        self.truths = self._without_stunning(truths)

    @property
    def defibrillator_s(self) -> float:
        """From when the defibrillator was there."""
        if self.mode is Mode.NONE or self.done(Action.AWAY):
            return self.first_s(Action.ARRIVE)
        return 0.0

    @property
    def arrests(self) -> list[Span]:
        return list(self.wanted.inside(self.whole))

    @property
    def rhythms(self) -> list[tuple[Span, str]]:
        """Each true rhythm, with the time for which it lasted."""
        stops_s = [*(truth.time_s for truth in self.truths[1:]), self.whole.stop_s]
        return [(Span(truth.time_s, stop_s), truth.text) for truth, stop_s in zip(self.truths, stops_s, strict=False)]

    @property
    def doses(self) -> list[tuple[float, Dose]]:
        return [(deed.time_s, dose) for deed in self.deeds if (dose := dose_in(deed))]

    @property
    def paused(self) -> list[tuple[float, float]]:
        """When the instructor paused the drill, and for how many seconds. Its clock stood still meanwhile."""
        return [(deed.time_s, _seconds(deed.detail)) for deed in self.done(Action.PAUSED)]

    def picture_at(self, time_s: float) -> Picture | None:
        """How the patient was just before anything that was done at this time; None without vital signs."""
        place = bisect_left(self.pictures, time_s, key=lambda picture: picture.time_s)
        is_exact = place < len(self.pictures) and self.pictures[place].time_s == time_s
        return self.pictures[place if is_exact else max(0, place - 1)] if self.pictures else None

    def holding(self, milestone: Milestone) -> Periods:
        periods = Periods()
        for deed in self.deeds:
            if deed.action in (Action.REACHED, Action.LOST) and deed.detail == milestone:
                periods.switch(deed.time_s, deed.action is Action.REACHED)
        return periods

    def times_of(self, step: str) -> list[float]:
        """When this step was taken, by its name in a drill's file."""
        return [time_s for time_s, name in self.steps if name == step]

    def still_counts(self, time_s: float, now_s: float) -> bool:
        """Whether what was done at this time had not been undone by `now_s`, by a step back to an earlier phase."""
        return not any(_seconds(one.detail) <= time_s < one.time_s <= now_s for one in self.done(Action.STEP_BACK))

    def first_s(self, action: Action) -> float:
        """When this was first done; infinity if never."""
        return min((deed.time_s for deed in self.done(action)), default=math.inf)

    def shocks_in(self, span: Span) -> list[float]:
        return [shock.time_s for shock in self.shocks if span.holds(shock.time_s)]

    def done(self, action: Action) -> list[Deed]:
        return [deed for deed in self.deeds if deed.action is action]

    def was_shockable(self, span: Span) -> bool:
        """Whether the rhythm was shockable at any time in this span."""
        return any(map(span.shared_s, self.shockable_spells))

    def rhythm_at(self, time_s: float) -> str | None:
        return next((truth.text for truth in reversed(self.truths) if truth.time_s <= time_s), None)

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
        for truth in self.truths:
            if truth.text != "fine-vf" or self.mode is Mode.MANUAL:
                spells.switch(truth.time_s, RHYTHMS[truth.text].shockable)
        return [part for spell in spells.inside(self.whole) for part in self.pulseless.inside(spell)]

    def waits_in(self, spell: Span) -> list[Span]:
        """The waits in a spell: from its onset, and from each shock in it, to the next shock or to its end.

        None begins before the defibrillator is there.
        """
        times_s = [max(spell.start_s, self.defibrillator_s), *self.shocks_in(spell), spell.stop_s]
        return [Span(*pair) for pair in pairwise(times_s) if pair[1] > pair[0] >= self.defibrillator_s]

    def _is_cardioversion(self, shock: Event) -> bool:
        """Whether this shock was right for a patient with a pulse. The algorithm of an arrest does not count those."""
        around = Span(shock.time_s - INSTANT_S, shock.time_s + INSTANT_S)
        return shock.text != ShockOutcome.NOT_INDICATED and not any(self.pulseless.inside(around))

    def _without_stunning(self, truths: list[Event]) -> list[Event]:
        """The truths, with the moment of flat line after a shock that worked given to the rhythm that follows it."""
        worked_s = [shock.time_s for shock in self.shocks if shock.text == ShockOutcome.CONVERTED]
        end = Event(self.whole.stop_s, EventKind.TRUTH, AFTER_CONVERSION)
        kept: list[Event] = []
        for truth, following in pairwise([*truths, end]):
            is_brief = following.time_s - truth.time_s <= STUNNED_S + LOGGED_WITHIN_S
            follows_shock = any(abs(truth.time_s - time_s) <= LOGGED_WITHIN_S for time_s in worked_s)
            name = following.text if truth.text == "asystole" and is_brief and follows_shock else truth.text
            if not kept or kept[-1].text != name:
                kept.append(truth._replace(text=name))
        return kept


def _periods(events: Sequence[Event], kind: EventKind, holds: Callable[[str], bool]) -> Periods:
    periods = Periods()
    for event in events:
        if event.kind is kind:
            periods.switch(event.time_s, holds(event.text))
    return periods


def _seconds(text: str) -> float:
    return float(text) if text.replace(".", "", 1).isdecimal() else math.nan
