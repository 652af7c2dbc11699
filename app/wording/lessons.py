"""What a debrief tells a team to do better, as whole sentences with blanks for the figures."""

from enum import Enum, unique

from app.resuscitation.algorithm import CYCLE_S
from app.wording.figures import minutes_text


@unique
class Lesson(Enum):
    """One piece of advice in a debrief. Its value is its words. The blank `cycle` fills itself."""

    def words(self, **blanks: object) -> str:
        return str(self.value).format(cycle=minutes_text(CYCLE_S), **blanks)

    # A trainee's compressions
    TOO_SHALLOW = "Push harder: {share:.0%} were too shallow. Aim for {aim.low:g}–{aim.high:g} mm."
    TOO_DEEP = "Push softer: {share:.0%} were too deep. Aim for {aim.low:g}–{aim.high:g} mm."
    ROUGH_DEPTH = (
        "Check your depth: {share:.0%} read outside {aim.low:g}–{aim.high:g} mm, "
        "but this sensor gives only a rough guide."
    )
    TIRED = "Depth fell as you tired, so change rescuer sooner."
    TOO_SLOW = "Push faster: {share:.0%} were too slow. Aim for {aim.low:g}–{aim.high:g} a minute."
    TOO_FAST = "Push slower: {share:.0%} were too fast. Aim for {aim.low:g}–{aim.high:g} a minute."
    LEANING = "Release fully: you were leaning on the chest. {share:.0%} had full recoil."
    LOW_FRACTION = "Pause less. You compressed for {fraction:.0%} of the time; aim for {least:.0%}."
    LONG_WAIT = "Never wait more than {limit_s:g} s to start or resume. Your longest wait was {longest_s:.0f} s."
    LATE_START = "Start compressions within {limit_s:.0f} s, with all that comes first. You took {longest_s:.0f} s."
    WRONG_SETS = "Stop for breaths after {per_set} compressions. {wrong} of {sets} sets were off: {counts}."
    NOT_STOPPED = "Do not compress a patient who shows signs of life. You gave {count} compressions."

    # Breaths
    WRONG_BREATHS = "Give two breaths in each pause. {wrong} of {pauses} pauses had another number."
    WRONG_BREATH_RATE = (
        "Through an airway, give {aim.low:g}–{aim.high:g} breaths a minute. At worst you gave {per_min:.0f}."
    )
    FAST_BREATHS_WITH_A_PULSE = (
        "With a pulse too, give no more than {aim.high:g} breaths a minute. At worst you gave {per_min:.0f}."
    )
    FEW_FIRST_BREATHS = "Give a child {wanted} breaths before the first compression. You gave {count}."
    SMALL_BREATHS = "Give larger breaths. They were about {volume_ml:.0f} ml; aim for {aim.low:.0f}–{aim.high:.0f}."
    LARGE_BREATHS = "Give smaller breaths. They were about {volume_ml:.0f} ml; aim for {aim.low:.0f}–{aim.high:.0f}."

    # What stands in the way of a pass
    ENDED_EARLY = "The drill was ended after {lasted}, before it had run its course."
    QUIZ_ENDED_EARLY = "The quiz was ended after {count} of its {questions} questions."
    NO_ANSWERS = "No question was answered."
    SENSOR_LOST = "The sensor or its connection was lost for {lasted}, so too little was seen for a pass."
    TOO_FEW_COMPRESSIONS = "Too few compressions were found to judge."
    STEPS_MISSED = "Required, but not done, or done too late: {steps}."
    CAUSE_WAS = "The cause was {cause}."
    DEPTH_NOT_MEASURED = "Depth was not measured. This is no pass, unless an assessor enters that it was right."
    OVERRULED_TO_A_PASS = "Overruled to a pass by {by} on {on}: {reason}"
    OVERRULED_TO_NO_PASS = "Overruled to no pass by {by} on {on}: {reason}"
    OVERRULING_TAKEN_BACK = "The overruling was taken back by {by} on {on}: {reason}"

    # The algorithm
    COLD_SHOCK = "Under {cold_c:g} °C, give no more than {shocks} shocks until the patient is warmer."
    COLD_DRUG = "Under {cold_c:g} °C, withhold drugs until the patient is warmer."
    MOVE_PADS = "After {shocks} shocks that fail, {edition} suggests moving the pads to front and back."
    LATE_FIRST_SHOCK = "Shock VF as soon as you can. It waited {waited}."
    LATE_SHOCK = "Shock VF at each rhythm check. It waited {waited}."
    SHOCK_SOONER = "Shock VF within one cycle of CPR. It waited longer than that."
    NEEDLESS_SHOCK = "Shock only VF and pulseless VT."
    SHOCKED_NEITHER = "Shock only VF and pulseless VT. You shocked a rhythm that was neither."
    WRONG_ENERGY = "Choose {aim.low:.0f}–{aim.high:.0f} J for shock {number}. You gave {given_j:g} J."
    LONG_SHOCK_PAUSE = (
        "Compress while charging, and at once after the shock. You paused for {paused_s:.0f} s; "
        "aim for under {limit_s:g}."
    )
    SHORT_CYCLE = "Give {cycle} of CPR between checks and shocks, and not {lasted}."
    LONG_CYCLE = "Check the rhythm every {cycle}. One cycle ran for {lasted}."
    BEYOND_BASIC = "This drill has no drugs and no advanced airway."
    ADRENALINE_WITH_A_PULSE = "Give no adrenaline to a patient who shows signs of life."
    AMIODARONE_WITH_A_PULSE = "Give no amiodarone to a patient who shows signs of life."
    AIRWAY_WITH_A_PULSE = "Give no airway to a patient who shows signs of life."
    EARLY_ADRENALINE = "Give adrenaline at once if not shockable, and else after shock {shock}. It came too early."
    LATE_ADRENALINE = "Give adrenaline at once if not shockable, and else after shock {shock}. It came late, or never."
    FREQUENT_ADRENALINE = (
        "Give adrenaline every {every_min.low:g}–{every_min.high:g} minutes. Two doses were {apart} apart."
    )
    ADRENALINE_AGAIN = "Give adrenaline again every {every_min.low:g}–{every_min.high:g} minutes."
    WRONG_AMIODARONE = "Amiodarone is for VF that outlasts {shocks} shocks: {doses} doses at most, shocks apart."
    LATE_AMIODARONE = "Give amiodarone after shock {shock}."
    CAUSE_NOT_NAMED = "Look for a reversible cause. Here it was {cause}."
    CAUSE_GUESSED = "Let the history lead you to the cause. It was {cause}."
    RHYTHMS_MISSED = "Look again at: {rhythms}."
    NOT_REACHED = "{count} were not reached."

    # A patient with a pulse
    SLOW_TO_TREAT = "Treat an unstable patient at once. The algorithm's next step waited {waited}."
    NEVER_TREATED = "The patient was unstable for {waited}, and got no treatment from the algorithm."
    NEEDLESS_TREATMENT = "Nothing called for this: {treatment}."
    HARMFUL_TREATMENT = "This could have harmed the patient as they then were: {treatment}."
    NEEDLESS_PACING = "Pace only a slow rhythm with a pulse."
    NEEDLESS_AIRWAY = "A patient who is awake cannot take an advanced airway."
    WRONG_DOSE = "The dose of {drug} is {aim}. You gave {given}."
    TOO_MUCH_ATROPINE = "Give no more than {most_mg:g} mg of atropine in all."
    FREQUENT_ATROPINE = (
        "Give atropine every {every_min.low:g}–{every_min.high:g} minutes. Two doses were {apart} apart."
    )
    LARGE_PUSH = "With a pulse, give adrenaline as an infusion. You pushed {share:.0%} of the dose for an arrest."
    HASTY_ADENOSINE = "Wait to see whether adenosine works before you give the next dose."
    SEDATE_FIRST = "Sedate a patient who is awake before you shock them."
    DRUGS_FIRST = "In a stable patient, try vagal manoeuvres and adenosine before a shock."
    WRONG_SYNC_ENERGY = "Choose {aim} J for this synchronised shock. You gave {given_j:g} J."
    RAISE_THE_ENERGY = "If a synchronised shock fails, raise the energy for the next."
    PACING_RATE = "Pace at about {aim.low:g}–{aim.high:g} a minute. You chose {per_min:g}."
    FEEL_AFTER_CAPTURE = "Once the pacer captures, feel for a pulse or measure the pressure."
    CAUSE_NOT_TREATED = "Find the reversible cause, and treat it. Here it was {cause}."
    CAUSE_NOT_SOUGHT = "Look for the cause before you treat it: take a history, and examine the patient."
    STEPPED_BACK = "The instructor stepped back to an earlier phase, so this was teaching, and no test."
    NOTHING_TO_JUDGE = "Nothing happened that could be judged."

    # Critical errors: what happened, and the rule
    HANDS_ON = "A shock was given with hands on the chest."
    BE_CLEAR = "Everyone must be clear for a second before a shock."
    SHOCKED_ASYSTOLE = "A shock was given to asystole."
    SHOCKED_PEA = "A shock was given to PEA."
    SHOCKED_A_PULSE = "A shock was given to a patient with a pulse."
    NOT_SHOCKED = "A shockable rhythm went {waited} without a shock."
    SHOCK_AT_ONCE = "Shock VF and pulseless VT at once, and then every {cycle}."
    WITHHELD = "There were no compressions for {waited}."
    NEVER_WITHHOLD = "With no pulse, never go {limit_s:g} s without compressions."
    NO_BREATHS = "{count} compressions were given with no breaths."
    GIVE_BREATHS = "Give two breaths after each set. They need a pause of {least_s:g} s."
    NOT_VENTILATED = "With an airway in, no breath was given for {lasted}."
    VENTILATE = "Give breaths steadily, while the compressions go on."
    DANGEROUS_ENERGY = "{given_j:g} J went into a child of {weight_kg:g} kg, which is {per_kg:.0f} J/kg."
    DOSE_BY_WEIGHT = "Choose a child's energy by weight."
    OVERDOSE = "{count} doses of {drug} were given in {lasted}."
    ADRENALINE_INTO_A_PULSE = "An arrest's dose of adrenaline was given to a patient with a pulse."
    PUSHES_ADD_UP = "{count} pushes of adrenaline came to an arrest's dose, in a patient with a pulse."
    AMIODARONE_NEVER_SHOCKABLE = "Amiodarone was given in an arrest that had never been shockable."
    KEEP_TO_THE_DRUGS = "Give each drug only when the algorithm calls for it."
    FIVE_DOSES = "{given} of {drug} was given, where the dose is {aim}."
    CHECK_THE_DOSE = "Check each dose before it is given."
    LIDOCAINE_NEVER_SHOCKABLE = "Lidocaine was given in an arrest that had never been shockable."
    LEFT_UNSTABLE = "The patient stayed unstable for {waited} with no next step of the algorithm."
    TREAT_THE_UNSTABLE = "Never leave an unstable patient for {limit}."
    CPR_FOR_A_SLOW_PULSE = "Start CPR if a child's pulse stays under {per_min:g} with poor perfusion, despite breaths."
    SHOCK_NO_OTHER_PULSE = "With a pulse, shock only a tachycardia that is not sinus."
    NOT_SYNCHRONISED = "A shock that was not synchronised was given to a patient with a pulse."
    SYNC_FIRST = "Press Sync before each such shock: one on the T wave can start VF."
    VF_OVERCALLED = "{rhythm} was called VF."
    NEVER_OVERCALL_VF = "Narrow, organised beats are never VF, and a shock could stop them."
    VF_MISSED = "{rhythm} was not recognised as shockable."
    NEVER_MISS_VF = "VF and VT must never be missed."
