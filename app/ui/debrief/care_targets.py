"""The tiles for the care of a patient with vital signs. Each is made from the figures that were marked."""

import math
from collections.abc import Iterator

from app.resuscitation.conditions import Conditions
from app.review.care_history import had_pulse, is_synchronised, pacing_in
from app.review.care_score import has_treated_cause, unstable_spells, unstable_waits
from app.review.debrief import Debrief
from app.review.dose_score import given_doses
from app.review.drill_log import DrillLog
from app.review.marking import RAMPS, Topic
from app.ui.debrief.blocks import Figure, show
from app.wording.figures import clock_text, duration_text
from app.wording.situation import cause_title
from devices.care import Milestone
from devices.simulator.drugs import MEDICINES


def care_figures(debrief: Debrief) -> list[Figure]:
    log, conditions = debrief.log, debrief.conditions
    if not log.pictures:
        return []
    return [
        *_instability(log, conditions),
        *_doses(log, conditions),
        *_cardioversion(debrief),
        *_pacing(log),
        *_cause(log, conditions),
    ]


def _instability(log: DrillLog, conditions: Conditions) -> Iterator[Figure]:
    if not (spells := unstable_spells(log)):
        return
    waits = unstable_waits(log, conditions)
    firsts = [wait for wait in waits if any(wait.start_s == spell.start_s for spell in spells)]
    if firsts:
        limit_s = RAMPS["first_step_s"].free
        untreated = [wait for wait in firsts if wait in spells and wait.stop_s >= log.whole.stop_s]
        late = [wait for wait in firsts if round(wait.length_s) > limit_s]
        wait = max(late or untreated or firsts, key=lambda wait: wait.length_s)
        waited = duration_text(wait.length_s)
        target = f"within {duration_text(limit_s)}"
        is_met = not late
        title = "First step" if len(firsts) == 1 else "Slowest first step"
        if wait in spells:  # it ended by itself, in an arrest, or with the drill
            is_missed = bool(untreated) or not is_met
            note = f"in {waited} of being unstable"
            yield Figure(title, "none taken", note, wait.start_s, target, False if is_missed else None)
        else:
            yield Figure(title, waited, "for an unstable patient", wait.stop_s, target, is_met)
    longest = max(waits, key=lambda wait: wait.length_s, default=None)
    note = f"longest wait {duration_text(longest.length_s)}" if longest else ""
    total = duration_text(sum(spell.length_s for spell in spells))
    yield Figure("Unstable for", total, note, (longest or spells[0]).start_s)


def _doses(log: DrillLog, conditions: Conditions) -> Iterator[Figure]:
    if not (given := list(given_doses(log, conditions))):
        return
    wrong = [one for one in given if one.is_wrong]
    is_marked = any(one.is_dangerous or not MEDICINES[one.dose.drug].from_memory for one in wrong)
    drugs = ", ".join(dict.fromkeys(one.blanks["drug"] for one in wrong))
    yield Figure(
        "Right amounts",
        f"{len(given) - len(wrong)} of {len(given)}",
        f"wrong: {drugs}" if wrong else "of the doses given",
        (wrong or given)[0].time_s,
        "every dose",
        None if wrong and not is_marked else not wrong,
    )


def _cardioversion(debrief: Debrief) -> Iterator[Figure]:
    log = debrief.log
    if not (shocks := [shock for shock in log.all_shocks if had_pulse(log, shock)]):
        return
    plain = sum(not is_synchronised(log, shock) for shock in shocks)
    is_marked_down = any(part.name == Topic.CARDIOVERSION and part.is_missed for part in debrief.score.parts)
    yield Figure(
        "Shocks with a pulse",
        ", ".join(show(log.energy_j(shock.time_s), "{:g}", "?") for shock in shocks) + " J",
        f"{plain} not synchronised" if plain else "synchronised",
        shocks[0].time_s,
        "by the algorithm",
        shocks == log.cardioversions and not is_marked_down,
    )


def _pacing(log: DrillLog) -> Iterator[Figure]:
    if not (pacing := pacing_in(log)):
        return
    if first := next((one for one in pacing if one.has_capture), None):
        note = f"at {clock_text(first.span.start_s)}, {first.pacer.rate_per_min:g} a minute"
        yield Figure("First capture", f"{first.pacer.current_ma:g} mA", note, first.span.start_s)
    else:
        most_ma = max(one.pacer.current_ma for one in pacing)
        yield Figure("Pacing", "no capture", f"with up to {most_ma:g} mA", pacing[0].span.start_s)


def _cause(log: DrillLog, conditions: Conditions) -> Iterator[Figure]:
    if not conditions.treats_cause:
        return
    cause = cause_title(conditions.cause or "")
    treated_s = min(log.times_of(Milestone.CAUSE_TREATED), default=math.inf)
    if math.isinf(treated_s):
        yield Figure("The cause", "not treated", cause, None, "found and treated", False)
    else:
        is_found = has_treated_cause(log, conditions)
        yield Figure("Cause treated", f"at {clock_text(treated_s)}", cause, treated_s, "found and treated", is_found)
