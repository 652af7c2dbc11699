"""How far each of a drill's doses was from the right one."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from app.resuscitation.conditions import Conditions
from app.resuscitation.doses import LARGEST_PUSH, DoseAim, dose_aim
from app.resuscitation.guidelines import Target
from app.review.drill_log import DrillLog
from app.review.drug_score import is_in_arrest
from app.review.marking import ALLOWANCES, MARKS, RAMPS, Slip
from app.wording.care import drug_name
from app.wording.figures import duration_text
from app.wording.lessons import Lesson
from devices.care import VOLUMES, Drug
from devices.simulator.drugs import MEDICINES, Dose

DANGEROUS_TIMES = 5


class GivenDose(NamedTuple):
    """A dose whose amount is known, beside what was right."""

    time_s: float
    dose: Dose
    aim: DoseAim

    @property
    def times_off(self) -> float:
        return max(self.aim.least / self.dose.amount, self.dose.amount / self.aim.most)

    @property
    def is_wrong(self) -> bool:
        return self.times_off > ALLOWANCES["dose_leeway"]

    @property
    def is_dangerous(self) -> bool:
        return self.dose.drug not in VOLUMES and round(self.dose.amount / self.aim.most, 6) >= DANGEROUS_TIMES

    @property
    def blanks(self) -> dict[str, str]:
        least, most = (Dose(self.dose.drug, float(f"{amount:.3g}")).amount_text for amount in self.aim[::2])
        aim = most if least == most else f"{least.split()[0]}–{most}"
        return {"drug": drug_name(self.dose.drug), "aim": aim, "given": self.dose.amount_text}


def given_doses(log: DrillLog, conditions: Conditions) -> Iterator[GivenDose]:
    """Leaves out a small push of adrenaline for a patient with a pulse, for which the algorithms give no dose."""
    doses = log.doses
    for place, (time_s, dose) in enumerate(doses):
        before = [one for at_s, one in doses[:place] if one.drug is dose.drug and log.still_counts(at_s, time_s)]
        in_arrest = log.wanted.holds_at(time_s)
        aim = dose_aim(dose.drug, conditions, len(before), in_arrest)
        if dose.amount > 0 and (in_arrest or dose.drug is not Drug.ADRENALINE or dose.amount > aim.most):
            yield GivenDose(time_s, dose, aim)


def pushes_of_adrenaline(log: DrillLog, conditions: Conditions) -> list[tuple[float, float]]:
    """When adrenaline was pushed into a patient with a known pulse, and what share of an arrest's dose it was."""
    full = dose_aim(Drug.ADRENALINE, conditions).usual
    given = ((time_s, dose.amount) for time_s, dose in log.doses if dose.drug is Drug.ADRENALINE and dose.amount > 0)
    return [(time_s, amount / full) for time_s, amount in given if not is_in_arrest(log, time_s)]


def push_slips(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    for time_s, share in pushes_of_adrenaline(log, conditions):
        if share > LARGEST_PUSH * ALLOWANCES["dose_leeway"]:
            yield Slip(MARKS["harmful_treatment"], time_s, Lesson.LARGE_PUSH.words(share=share))


def dose_slips(log: DrillLog, conditions: Conditions) -> Iterator[Slip]:
    for given in given_doses(log, conditions):
        if given.is_wrong and not MEDICINES[given.dose.drug].from_memory:
            mark = RAMPS["dose_doublings"].mark(math.log2(given.times_off))
            yield Slip(mark, given.time_s, Lesson.WRONG_DOSE.words(**given.blanks))
    for last_s, time_s in pairwise(log.times_of(Drug.ADENOSINE)):
        if time_s - last_s < MEDICINES[Drug.ADENOSINE].converts_after_s and log.still_counts(last_s, time_s):
            yield Slip(MARKS["needless_treatment"], time_s, Lesson.HASTY_ADENOSINE.words())
    every_s = conditions.algorithm.atropine_every_s
    atropine = [(time_s, dose.amount) for time_s, dose in log.doses if dose.drug is Drug.ATROPINE]
    for place, (time_s, _) in enumerate(atropine):
        earlier_s = [at_s for at_s, _ in atropine[:place] if log.still_counts(at_s, time_s)]
        if is_past_most_atropine(log, conditions, time_s):
            most_mg = conditions.algorithm.most_atropine_mg
            yield Slip(MARKS["wrong"], time_s, Lesson.TOO_MUCH_ATROPINE.words(most_mg=most_mg))
        elif earlier_s and time_s - earlier_s[-1] < every_s[0] - ALLOWANCES["drug_leeway_s"]:
            advice = Lesson.FREQUENT_ATROPINE.words(
                every_min=Target(*(s / 60 for s in every_s)), apart=duration_text(time_s - earlier_s[-1])
            )
            yield Slip(MARKS["needless_treatment"], time_s, advice)


def is_past_most_atropine(log: DrillLog, conditions: Conditions, now_s: float) -> bool:
    counted = (dose for time_s, dose in log.doses if time_s <= now_s and log.still_counts(time_s, now_s))
    return sum(dose.amount for dose in counted if dose.drug is Drug.ATROPINE) > conditions.algorithm.most_atropine_mg


def dose_advice(log: DrillLog, conditions: Conditions) -> str:
    """Advice on the first wrong dose whose number is from memory, and so costs no marks; empty if there is none."""
    wrong = (one for one in given_doses(log, conditions) if one.is_wrong and MEDICINES[one.dose.drug].from_memory)
    return next((Lesson.WRONG_DOSE.words(**one.blanks) for one in wrong if not one.is_dangerous), "")
