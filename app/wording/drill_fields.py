"""The words for a drill's keys and their values, as the editor and the list of drills show them."""

from typing import NamedTuple

from app.wording.care import CONSCIOUSNESS, TITLES, VITAL_TITLES, VITAL_UNITS
from app.wording.deeds import item_text
from app.wording.situation import cause_title
from devices.simulator.rhythms import RHYTHMS
from devices.simulator.vitals import Vital

NEW_TITLE = "New drill"
COPY_TITLE = "{} (copy)"
UNNAMED_PHASE = "Phase {}"
REMOVED = "{} (removed)"
OWN_GROUP = "Your own"
DRAFTS_GROUP = "Not saved yet"
BROKEN_GROUP = "Files with a mistake"
USUAL_ANSWER = "If empty, the usual answer for the cause"


class FieldWords(NamedTuple):
    """A field's label, what follows it, and what it shows while it is empty."""

    label: str
    unit: str = ""
    blank: str = ""


def _sign(vital: Vital) -> FieldWords:
    return FieldWords(VITAL_TITLES[vital], VITAL_UNITS[vital])


FIELDS = {
    "title": FieldWords("Title"),
    "description": FieldWords("Description", blank="For the instructor. An exam hides it."),
    "briefing": FieldWords("Briefing", blank="What the team is told beforehand, in an exam too"),
    "group": FieldWords("Group in the list", blank=OWN_GROUP),
    "guideline": FieldWords("Age"),
    "depth_mm": FieldWords("Own target for depth", "mm"),
    "rate_per_min": FieldWords("Own target for rate", "a minute"),
    "ratio": FieldWords("Compressions to breaths"),
    "hands": FieldWords("Who compresses"),
    "artifact_mv": FieldWords("Size of the artifact", "mV"),
    "exam": FieldWords("It is always an exam"),
    "shuffle": FieldWords("The phases come in random order"),
    "defibrillator": FieldWords("Defibrillator"),
    "drugs": FieldWords("Missed drugs in an arrest lower the score"),
    "cause": FieldWords("Cause", blank="None"),
    "weight_kg": FieldWords("A child's weight", "kg"),
    "monitored": FieldWords("The arrest begins on the monitor"),
    "defibrillator_after_s": FieldWords("The defibrillator comes after", "seconds of arrest"),
    "lay": FieldWords("The rescuer sees no ECG"),
    "reads_through_cpr": FieldWords("An exam shows the cleaned ECG too"),
    "required": FieldWords("Required steps"),
    "checklist": FieldWords("Checklist", blank="What only a person can see. Write one thing on each line."),
    "vitals": FieldWords("There are vital signs and treatments, even if no phase gives any"),
    "free_form": FieldWords("Free form: the instructor steers it, and may end it at any time"),
    "attached": FieldWords("In place at the start"),
    "treats_cause": FieldWords("The team must", blank="Treat the cause, if the defibrillator is manual"),
    "treated_by": FieldWords("Only all of these treat it"),
    "history": FieldWords("History", blank=USUAL_ANSWER),
    "examination": FieldWords("Examination", blank=USUAL_ANSWER),
    "twelve_lead": FieldWords("12-lead ECG", blank=USUAL_ANSWER),
    "blood_gas": FieldWords("Blood gas", blank=USUAL_ANSWER),
    "ultrasound": FieldWords("Ultrasound", blank=USUAL_ANSWER),
    "phases": FieldWords("Phases"),
    "name": FieldWords("Name", blank="For the instructor"),
    "seconds": FieldWords("Lasts up to", "seconds"),
    "rhythm": FieldWords("Rhythm", blank="As it was"),
    "cpr": FieldWords("The patient needs CPR"),
    "pulse": FieldWords("Pulse", blank="Only with a blood pressure, or if no CPR is needed"),
    "say": FieldWords("The team is told"),
    "until_converted": FieldWords("It ends once the rhythm is converted"),
    "until_pulse_check": FieldWords("It ends once the team finds the pulse"),
    "ask": FieldWords("The trainee must name the rhythm, which makes the drill a quiz"),
    "next": FieldWords("Then go to", blank="What follows in the list"),
    "heart_rate": _sign(Vital.HEART_RATE),
    "bp": FieldWords("Blood pressure", "mmHg"),
    "spo2": _sign(Vital.SPO2),
    "breathing_rate": _sign(Vital.BREATHING),
    "etco2": _sign(Vital.ETCO2),
    "temperature_c": _sign(Vital.TEMPERATURE),
    "consciousness": FieldWords("Consciousness", blank="As the other signs imply"),
    "over_s": FieldWords("The signs change over", "seconds"),
    "unstable": FieldWords("Symptoms make the patient unstable, whatever the pressure"),
    "shocks": FieldWords("To convert it takes at least", "shocks"),
    "doses": FieldWords("Or, of a drug, at least", "doses"),
    "capture_ma": FieldWords("Pacing captures from", "mA"),
    "resists": FieldWords("These do not work"),
    "to": FieldWords("Go to"),
    "done": FieldWords("If the team does all of"),
    "not_done": FieldWords("If it leaves out any of"),
    "vital": FieldWords("If this sign", blank="None"),
    "below": FieldWords("Is below"),
    "above": FieldWords("Is above"),
    "after_s": FieldWords("Once that has held for", "seconds"),
    "instructor": FieldWords("Instructor's button", blank="Its words, if the instructor may take this branch"),
}
CHOICES: dict[str, dict[str | bool, str]] = {
    "hands": {"trainee": "The trainee", "simulated": "A simulated rescuer", "mechanical": "A machine"},
    "defibrillator": {"manual": "Manual", "aed": "AED", "none": "None"},
    "treats_cause": {True: "Treat the cause", False: "Only name the cause"},
    "pulse": {True: "There is a pulse", False: "There is no pulse"},
    "rhythm": {name: rhythm.title for name, rhythm in RHYTHMS.items()},
    "consciousness": {str(level): text for level, text in CONSCIOUSNESS.items()},
    "vital": {str(vital): f"{title} ({VITAL_UNITS[vital]})" for vital, title in VITAL_TITLES.items()},
}
STEP_KEYS = ("required", "done", "not_done")


def choice_text(key: str, value: str | bool) -> str:
    """The words for one of the values that this key may have."""
    if value in CHOICES.get(key, ()):
        return CHOICES[key][value]
    name = str(value)
    if key in STEP_KEYS:
        return item_text(name)
    return TITLES.get(name) or cause_title(name).capitalize()
