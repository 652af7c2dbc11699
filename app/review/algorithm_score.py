"""The parts of a drill's score that are for following the algorithm.

Each is marked by its worst moment, and is there whether or not the patient's luck called for it. So neither luck, nor a
drill made longer by poor play, can raise a score.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from app.resuscitation.algorithm import CYCLE_S, Algorithm, algorithm_named
from app.resuscitation.pauses import is_before_breaths, is_look
from app.resuscitation.retrospect import Retrospect
from app.resuscitation.spans import Span
from app.review.drill_log import DrillLog
from app.review.scoring import Part
from app.wording.figures import duration_text
from devices.events import ADVANCED, Action, Mode, ShockOutcome
from devices.simulator.rhythms import RHYTHMS

FIRST_SHOCK_S = 30.0
CYCLE_LEEWAY_S = 20.0
ONE_CHECK_S = 20.0  # a pulse check and a shock this close are one rhythm check
AED_TAKES_S = 6.0
DRUG_WITHIN_S = 60.0
DRUG_LEEWAY_S = 15.0
TO_STOP_S = 5.0  # once the patient has woken
WRONG = 0.5
BREATHS_TAKE_S = 4.0


class _Slip(NamedTuple):
    """One departure from the algorithm, with the mark that it leaves."""

    mark: float
    time_s: float
    advice: str


def algorithm_parts(
    log: DrillLog, course: Retrospect, pushes_s: Sequence[float], facts: Mapping[str, Any], has_breaths: bool
) -> list[Part]:
    parts = [_part("Stopping", 10, _stopping(log, pushes_s))]
    if log.mode is not Mode.MANUAL and (beyond := [deed for deed in log.deeds if deed.action in ADVANCED]):
        parts.append(Part("Drugs", 10, 0.0, "This drill has no drugs and no advanced airway.", beyond[0].time_s))
    if log.mode is Mode.NONE:
        return parts
    algorithm = algorithm_named(facts.get("algorithm"))
    parts += [
        _part(
            "Shocks",
            20,
            [*_late_shocks(log), *_needless_shocks(log), *_energies(log, algorithm, facts.get("weight_kg"))],
        ),
        _part("Shock pauses", 10, _shock_pauses(log, course, algorithm, has_breaths)),
        _part("Cycles", 10, _cycles(log, course)),
    ]
    if log.mode is Mode.MANUAL:
        slips = [
            *_with_a_pulse(log),
            *_adrenaline(log, algorithm, bool(facts.get("drugs"))),
            *_amiodarone(log, algorithm, bool(facts.get("drugs"))),
        ]
        parts.append(_part("Drugs", 10, slips))
    if facts.get("cause"):
        parts.append(_part("Cause", 5, _cause(log, facts["cause"])))
    return parts


def _part(name: str, weight: int, slips: Iterable[_Slip]) -> Part:
    worst = min(slips, default=_Slip(1.0, math.nan, ""))
    return Part(name, weight, min(1.0, max(0.0, worst.mark)), worst.advice, worst.time_s)


def _stopping(log: DrillLog, pushes_s: Sequence[float]) -> Iterator[_Slip]:
    for start_s, stop_s in (part for rest in log.wanted.outside(log.whole) for part in log.pulseless.outside(rest)):
        from_s = start_s + TO_STOP_S if start_s else 0.0
        needless_s = [time_s for time_s in pushes_s if from_s <= time_s < stop_s]
        if len(needless_s) > 1:  # one may be a slip of the hand
            advice = f"Do not compress a patient who shows signs of life. You gave {len(needless_s)} compressions."
            yield _Slip(1 - (len(needless_s) - 1) / 12, needless_s[0], advice)


def _late_shocks(log: DrillLog) -> Iterator[_Slip]:
    """VF that comes in mid-cycle waits for the rhythm check."""
    for spell in log.shockable_spells:
        for wait in log.waits_in(spell):
            onset_s = log.wanted.since_s(wait.start_s)
            at_onset = onset_s is not None and wait.start_s - onset_s < 1
            limit_s = FIRST_SHOCK_S if at_onset else CYCLE_S + CYCLE_LEEWAY_S
            rule = "Shock VF as soon as you can." if at_onset else "Shock VF at each rhythm check."
            mark = 1 - (wait.length_s - limit_s) / (55 if at_onset else 90)
            yield _Slip(mark, wait.start_s, f"{rule} It waited {duration_text(wait.length_s)}.")


def _needless_shocks(log: DrillLog) -> Iterator[_Slip]:
    for shock in log.shocks:
        if shock.text == ShockOutcome.NOT_INDICATED:
            yield _Slip(0.0, shock.time_s, "Shock only VF and pulseless VT.")


def _with_a_pulse(log: DrillLog) -> Iterator[_Slip]:
    for deed in log.deeds:
        if deed.action in ADVANCED and not (log.wanted.holds_at(deed.time_s) or log.wanted.holds_at(deed.time_s + 0.5)):
            yield _Slip(0.0, deed.time_s, f"Give no {deed.action} to a patient who shows signs of life.")


def _energies(log: DrillLog, algorithm: Algorithm, weight_kg: float | None) -> Iterator[_Slip]:
    for number, shock in enumerate(log.shocks if log.mode is Mode.MANUAL else ()):
        low_j, high_j = algorithm.energy_j(number, weight_kg)
        if (energy_j := log.energy_j(shock.time_s)) < low_j or energy_j > high_j:
            advice = f"Choose {low_j:.0f}–{high_j:.0f} J for shock {number + 1}. You gave {energy_j:g} J."
            yield _Slip(WRONG, shock.time_s, advice)


def _shock_pauses(log: DrillLog, course: Retrospect, algorithm: Algorithm, has_breaths: bool) -> Iterator[_Slip]:
    before = {one.span.stop_s: one.compressions for one in course.sets}
    limit_s = algorithm.round_a_shock_s + (AED_TAKES_S if log.mode is Mode.AED else 0)
    for shock in log.shocks:
        waits = [*(pause.span for pause in course.pauses), *course.delays]
        for wait in (wait for wait in waits if wait.holds(shock.time_s)):
            # A shock before any CPR has cost no compressions before it.
            is_first = wait in course.delays
            length_s = wait.stop_s - (shock.time_s if is_first else wait.start_s)
            is_after_set = has_breaths and is_before_breaths(before.get(wait.start_s, 0))
            allowed_s = limit_s + (BREATHS_TAKE_S if is_after_set else 0)
            rule = "Compress while charging, and at once after the shock."
            advice = f"{rule} You paused for {length_s:.0f} s; aim for under {limit_s:g}."
            yield _Slip(1 - (length_s - allowed_s) / 15, wait.start_s, advice)


def _cycles(log: DrillLog, course: Retrospect) -> Iterator[_Slip]:
    asked = (*log.done(Action.PULSE_CHECK), *log.done(Action.ADVISE_NONE))
    checks_s = sorted([*(shock.time_s for shock in log.shocks), *(deed.time_s for deed in asked)])
    before = {one.span.stop_s: one.compressions for one in course.sets}
    looks_s = [span.start_s for span, _ in course.pauses if is_look(span.length_s, before.get(span.start_s, 0))]
    for arrest in course.arrests:
        # The check that confirms the arrest begins no cycle.
        own_s = [time_s for time_s in checks_s if arrest.holds(time_s)]
        shocks_s = [shock.time_s for shock in log.shocks]
        begun_s = [time_s for time_s in own_s if time_s in shocks_s or time_s - arrest.start_s > ONE_CHECK_S]
        for start_s, stop_s in pairwise(begun_s):
            is_one_check = stop_s - start_s < ONE_CHECK_S and start_s not in shocks_s
            if not is_one_check and log.pulseless.holds_at(stop_s) and stop_s - start_s < CYCLE_S - CYCLE_LEEWAY_S:
                advice = (
                    f"Give two minutes of CPR between checks and shocks, and not {duration_text(stop_s - start_s)}."
                )
                yield _Slip(0.2 + 0.8 * (stop_s - start_s) / (CYCLE_S - CYCLE_LEEWAY_S), stop_s, advice)
        times_s = sorted([arrest.start_s, *own_s, *filter(arrest.holds, looks_s), arrest.stop_s])
        for start_s, stop_s in pairwise(times_s):
            advice = f"Check the rhythm every two minutes. One cycle ran for {duration_text(stop_s - start_s)}."
            yield _Slip(1 - (stop_s - start_s - CYCLE_S - CYCLE_LEEWAY_S) / 100, start_s + CYCLE_S, advice)


def _first_unshockable_s(log: DrillLog, arrest: Span) -> float:
    """The arrest's onset, or a cycle after a shock, if the rhythm then was not shockable."""
    times_s = [arrest.start_s + 0.1, *(shock.time_s + CYCLE_S - CYCLE_LEEWAY_S for shock in log.shocks)]
    for time_s in filter(arrest.holds, times_s):
        rhythm = log.rhythm_at(time_s)
        if rhythm and not RHYTHMS[rhythm].shockable and log.pulseless.holds_at(time_s):
            return time_s
    return math.inf


def _adrenaline(log: DrillLog, algorithm: Algorithm, is_expected: bool) -> Iterator[_Slip]:
    doses_s = [deed.time_s for deed in log.done(Action.ADRENALINE)]
    least_s, most_s = algorithm.adrenaline_every_s
    rule = f"Give adrenaline at once if not shockable, and else after shock {algorithm.adrenaline_after_shocks}."
    for earlier_s, time_s in pairwise(doses_s):
        if time_s - earlier_s < least_s - DRUG_LEEWAY_S:
            yield _Slip(
                WRONG,
                time_s,
                f"Give adrenaline every 3–5 minutes. Two doses were {duration_text(time_s - earlier_s)} apart.",
            )
    for arrest in log.wanted.inside(log.whole):
        shocks_s = [shock.time_s for shock in log.shocks if arrest.holds(shock.time_s)]
        due_s = algorithm.first_adrenaline_s(_first_unshockable_s(log, arrest), shocks_s)
        own_s = list(filter(arrest.holds, doses_s))
        if own_s and own_s[0] < due_s - DRUG_LEEWAY_S and log.pulseless.holds_at(own_s[0]):
            yield _Slip(0.7, own_s[0], f"{rule} It came too early.")
        if is_expected and due_s < arrest.stop_s:
            until_s = min([*own_s[:1], _pulse_returns_s(log, arrest)])
            yield _Slip(max(0.3, 1 - (until_s - due_s - DRUG_WITHIN_S) / 180), due_s, f"{rule} It came late, or never.")
            for given_s, next_s in pairwise([*own_s, _pulse_returns_s(log, arrest)]):
                late_s = next_s - given_s - most_s - DRUG_LEEWAY_S
                yield _Slip(max(0.3, 1 - late_s / 180), given_s + most_s, "Give adrenaline again every 3–5 minutes.")


def _amiodarone(log: DrillLog, algorithm: Algorithm, is_expected: bool) -> Iterator[_Slip]:
    doses_s = [deed.time_s for deed in log.done(Action.AMIODARONE)]
    counts = algorithm.amiodarone_after_shocks
    for number, time_s in enumerate(doses_s):
        shocks_before = sum(shock.time_s <= time_s + DRUG_LEEWAY_S for shock in log.shocks)
        least = counts[number] if number < len(counts) else counts[-1] + 1
        if number >= algorithm.most_amiodarone_doses or shocks_before < least:
            yield _Slip(
                WRONG,
                time_s,
                f"Amiodarone is for VF that outlasts {counts[0]} shocks: two doses at most, shocks apart.",
            )
    for number, count in enumerate(counts if is_expected else ()):
        if len(log.shocks) >= count and (shock := log.shocks[count - 1]).text == ShockOutcome.NO_EFFECT:
            given_s = min([*doses_s[number : number + 1], log.whole.stop_s])
            late_s = given_s - shock.time_s - CYCLE_S
            yield _Slip(max(WRONG, 1 - late_s / 180), shock.time_s, f"Give amiodarone after shock {count}.")


def _pulse_returns_s(log: DrillLog, arrest: Span) -> float:
    return max((part.stop_s for part in log.pulseless.inside(arrest)), default=arrest.stop_s)


def _cause(log: DrillLog, cause: str) -> Iterator[_Slip]:
    """It costs little, since the team may have named it aloud."""
    named = log.done(Action.CAUSE)
    title = cause.replace("-", " ")
    if cause not in [deed.detail for deed in named]:
        yield _Slip(0.85, math.nan, f"Look for a reversible cause. Here it was {title}.")
    if wrong := [deed for deed in named if deed.detail != cause][1:]:
        yield _Slip(
            max(0.8, 1 - 0.06 * len(wrong)), wrong[0].time_s, f"Let the history lead you to the cause. It was {title}."
        )
