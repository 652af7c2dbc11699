"""Proposes a case's episodes from its rhythm, its CPR, its EtCO₂ and its pressures. A reviewer has the last word."""

import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from app.resuscitation.episodes import Mark, Stage
from app.resuscitation.guidelines import ROSC_ETCO2_MMHG
from app.resuscitation.readings import is_beating, shockable_spells, spells_of
from app.resuscitation.spans import Span
from app.resuscitation.timeline import Stretch
from app.resuscitation.unsensed import LONGEST_BREAK_S, spells_of_cpr
from dsp.capnography import Breath
from dsp.compressions.events import PAUSE_S
from dsp.pressure import Pressure
from dsp.rhythm.advice import IN_ARREST_S
from dsp.rhythm.terms import Rhythm

SHOCKABLE_S = 10.0  # a shorter spell that nobody shocks may be a run of VT, or noise
ASYSTOLE_S = 20.0
BEATS_ALONE_S = 60.0  # a team that leaves beats alone for this long has found a pulse
WITH_A_SIGN_S = 30.0  # the same, where EtCO₂ or a pressure agrees
NO_FLOW_ETCO2_MMHG = 20.0  # what CPR leaves behind; a beating heart gives more
ROSC_SYSTOLIC_MMHG = 60.0
NO_FLOW_SYSTOLIC_MMHG = 40.0
LEAST_PULSE_MMHG = 10.0  # between systolic and diastolic
WASHOUT_S = 10.0  # after CPR, for which its own flow still shows
FIRST_MINUTES_S = 600.0  # in which a return of circulation is looked for
MOSTLY_UNCOUNTED = 0.25  # with less of it counted as CPR, a spell of EMD is a sign of compressions that no sensor saw
LEFT_SHOCKABLE_S = 30.0  # longer than a team takes to charge and shock
PLAINLY_SHOWN = 0.5  # of an arrest; an ECG that showed compressions for less of it may as well have hidden the last
UNDER_WAY = "CPR was under way as the recording began, so its start is not known"
BEATS_ALONE = "beats, and no CPR"  # as the whole reason for a ROSC, no CO₂ or pressure supports it
BEATS_FOLLOW = "beats follow, with too little to tell ROSC"

Reading = TypeVar("Reading", Breath, Pressure)


class Observations(NamedTuple):
    """All that is known of a case up to `now_s`, each in time order."""

    now_s: float
    sets: Sequence[Span]
    stretches: Sequence[Stretch]
    shocks_s: Sequence[float]
    etco2: Sequence[Breath]
    pressures: Sequence[Pressure]
    cpr_in_ecg: Sequence[Span] | None = None  # when the ECG showed compressions; None if a sensor or a person tells


class _ArrestSign(NamedTuple):
    """A time in which the patient was plainly in arrest."""

    span: Span
    why: str
    is_treatment: bool = False


def propose(seen: Observations) -> list[Mark]:
    """Proposes the marks that divide a case into episodes.

    An arrest begins with its first sign, and ends where circulation seems to return, or else with its treatment.
    """
    marks: list[Mark] = []
    until_s = 0.0  # the end of the signs so far
    treated_s = None
    for sign in _signs_of_arrest(seen):
        if marks and (rosc := _rosc_in(Span(until_s, sign.span.start_s), seen)):
            marks.append(rosc)
            treated_s = None
        if not marks or marks[-1].stage is Stage.ROSC:
            marks.append(Mark(sign.span.start_s, Stage.ARREST, sign.why))
        until_s = max(until_s, sign.span.stop_s)
        if sign.is_treatment:
            treated_s = max(treated_s or 0.0, sign.span.stop_s)
    if marks and (rosc := _rosc_in(Span(until_s, seen.now_s), seen)):
        marks.append(rosc)
    elif marks and (end := _end_of(Span(marks[-1].time_s, until_s), treated_s, seen)):
        marks.append(end)
    return marks


def _end_of(signs: Span, treated_s: float | None, seen: Observations) -> Mark | None:
    """The end of a last arrest that no ROSC follows, with whatever speaks against its being one."""
    cpr = [*seen.sets, *spells_of_cpr(seen.cpr_in_ecg or (), seen.stretches)]
    had_cpr = any(span.stop_s > signs.start_s for span in cpr)
    ends_in_beats = bool(seen.stretches) and is_beating(seen.stretches[-1])
    if not had_cpr or treated_s is None:
        return Mark(signs.stop_s, Stage.END, BEATS_FOLLOW) if ends_in_beats else None
    if seen.now_s - treated_s <= PAUSE_S or not _end_would_show(Span(signs.start_s, treated_s), seen):
        return None
    last = "the last CPR or shock" if seen.cpr_in_ecg is None else "the last CPR or shock that the ECG shows"
    if _was_left_shockable(treated_s, seen):
        why = f"{last}, though a shockable rhythm went on"
    elif ends_in_beats:
        why = f"{last}; {BEATS_FOLLOW}"
    elif any(stretch.rhythm is Rhythm.EMD and stretch.start_s > treated_s + IN_ARREST_S for stretch in seen.stretches):
        why = "the last CPR that was counted, though the ECG suggests more"
    else:
        why = last
    return Mark(treated_s, Stage.END, why)


def _end_would_show(treated: Span, seen: Observations) -> bool:
    """Whether more CPR would have been seen. With no sensor, the ECG must have shown it well, and then not for long."""
    if seen.cpr_in_ecg is None:
        return True
    shown_s = sum(map(treated.shared_s, seen.cpr_in_ecg))
    return shown_s >= PLAINLY_SHOWN * treated.length_s and seen.now_s - treated.stop_s > LONGEST_BREAK_S


def beats_follow(end_s: float, seen: Observations) -> bool:
    """Whether the case ends in beats after this time, so that circulation may have returned unseen."""
    return bool(seen.stretches) and is_beating(seen.stretches[-1]) and not _was_left_shockable(end_s, seen)


def _was_left_shockable(since_s: float, seen: Observations) -> bool:
    return sum(map(Span(since_s, seen.now_s).shared_s, shockable_spells(seen.stretches))) >= LEFT_SHOCKABLE_S


def _signs_of_arrest(seen: Observations) -> list[_ArrestSign]:
    signs = [_ArrestSign(span, "CPR began", is_treatment=True) for span in seen.sets]
    for spell in shockable_spells(seen.stretches):
        shocks_s = [time_s for time_s in seen.shocks_s if spell.start_s <= time_s <= spell.stop_s + SHOCKABLE_S]
        if shocks_s or spell.length_s >= SHOCKABLE_S:
            signs.append(_ArrestSign(spell, "a shockable rhythm began"))
            signs += [_ArrestSign(Span(time_s, time_s), "a shock", is_treatment=True) for time_s in shocks_s]
    flat = spells_of(Rhythm.ASYSTOLE, seen.stretches)
    signs += [_ArrestSign(spell, "asystole began") for spell in flat if spell.length_s >= ASYSTOLE_S]
    # Beats are read as EMD during CPR, also where no sensor counts it, and for a while after.
    for start_s, stop_s in spells_of(Rhythm.EMD, seen.stretches):
        spell = Span(start_s, stop_s - IN_ARREST_S)
        if spell.length_s > IN_ARREST_S and sum(map(spell.shared_s, seen.sets)) < MOSTLY_UNCOUNTED * spell.length_s:
            signs.append(_ArrestSign(spell, "compressions showed in the ECG", is_treatment=True))
    if signs:  # alone, these may be noise
        for spell in spells_of_cpr(seen.cpr_in_ecg or (), seen.stretches):
            why = "compressions showed in the ECG" if spell.start_s else UNDER_WAY
            signs.append(_ArrestSign(spell, why, is_treatment=True))
    return sorted(signs)


def _rosc_in(lull: Span, seen: Observations) -> Mark | None:
    """The mark for a return of circulation (ROSC) in a time without signs of arrest, if there was one."""
    if lull.length_s < WITH_A_SIGN_S:
        return None
    early = Span(lull.start_s, min(lull.stop_s, lull.start_s + FIRST_MINUTES_S))
    beats = [stretch.span for stretch in seen.stretches if is_beating(stretch) and stretch.span.shared_s(early)]
    has_beats = sum(map(early.shared_s, beats)) >= (early.length_s - IN_ARREST_S) / 2
    breaths = _after_washout(seen.etco2, early)
    etco2_mmhg = statistics.median(breath.etco2_mmhg for breath in breaths) if breaths else None
    pressures = _after_washout(seen.pressures, early)
    pulsing = [one for one in pressures if _has_pulse(one)]
    has_pressure = len(pulsing) > len(pressures) / 2
    has_etco2 = etco2_mmhg is not None and etco2_mmhg >= ROSC_ETCO2_MMHG
    has_no_flow = (etco2_mmhg is not None and etco2_mmhg < NO_FLOW_ETCO2_MMHG) or (
        bool(pressures) and all(one.systolic_mmhg < NO_FLOW_SYSTOLIC_MMHG for one in pressures)
    )
    by_beats = has_beats and not has_no_flow and (has_etco2 or lull.length_s >= BEATS_ALONE_S)
    if not (has_pressure or by_beats):
        return None
    reasons = [BEATS_ALONE] if has_beats else ["no CPR"]
    if has_etco2:
        reasons.append(f"EtCO₂ {etco2_mmhg:.0f} mmHg")
    if has_pressure:
        time_s, systolic_mmhg, diastolic_mmhg = pulsing[0]
        later = f" after {minutes} min" if (minutes := round((time_s - lull.start_s) / 60)) else ""
        reasons.append(f"pressure {systolic_mmhg:.0f}/{diastolic_mmhg:.0f}{later}")
    return Mark(lull.start_s, Stage.ROSC, "; ".join(reasons))


def _has_pulse(pressure: Pressure) -> bool:
    pulse_mmhg = pressure.systolic_mmhg - pressure.diastolic_mmhg
    return pressure.systolic_mmhg >= ROSC_SYSTOLIC_MMHG and pulse_mmhg >= LEAST_PULSE_MMHG


def _after_washout(readings: Sequence[Reading], span: Span) -> Sequence[Reading]:
    first = bisect_left(readings, span.start_s + WASHOUT_S, key=lambda reading: reading.time_s)
    return readings[first : bisect_right(readings, span.stop_s, key=lambda reading: reading.time_s)]
