"""The words for treatments, sensors and vital signs, and for what a team finds."""

from app.resuscitation.doses import dose_in
from app.resuscitation.picture import Picture
from app.resuscitation.situation import Discovery
from app.wording.figures import duration_text, isolated
from app.wording.units import Unit, co2_unit
from devices.care import Drug, Enquiry, Milestone, Probe, Procedure, Role
from devices.events import OFF, Action, Deed
from devices.simulator.drugs import MEDICINES, Dose
from devices.simulator.rhythms import RHYTHMS
from devices.simulator.therapy import Pacer
from devices.simulator.vitals import SLOW_BELOW_PER_MIN, Consciousness, Vital

TITLES: dict[str, str] = {  # for a button, and in a list of what was done
    Procedure.ACCESS: "Access to a vein",
    Procedure.BONE_ACCESS: "Access to a bone",
    Procedure.OXYGEN: "Oxygen",
    Procedure.BAG: "Breaths by bag and mask",
    Procedure.VAGAL: "Vagal manoeuvre",
    Procedure.MOVE_PADS: "Pads to front and back",
    Procedure.STOP_BLEEDING: "Control of bleeding",
    Procedure.DECOMPRESSION: "Decompression of the chest",
    Procedure.DRAINAGE: "Drainage of the pericardium",
    Procedure.WARMING: "Warming",
    Procedure.PREVENT_FEVER: "Prevention of fever",
    Procedure.CATH_LAB: "Call to the catheter laboratory",
    Enquiry.HISTORY: "History",
    Enquiry.EXAMINATION: "Examination",
    Enquiry.ECG: "12-lead ECG",
    Enquiry.BLOOD_GAS: "Blood gas",
    Enquiry.ULTRASOUND: "Ultrasound",
    Probe.OXIMETER: "Oximeter",
    Probe.CUFF: "Blood pressure cuff",
    Probe.CAPNOGRAPH: "Capnograph",
    Probe.ARTERIAL_LINE: "Arterial line",
    Probe.THERMOMETER: "Thermometer",
    **{drug: medicine.title for drug, medicine in MEDICINES.items()},
}
CARE_STEP_TEXTS: dict[str, str] = {  # as lines of a checklist
    Procedure.ACCESS: "Gets access to a vein or a bone",
    Procedure.BONE_ACCESS: "Gets access to a bone",
    Procedure.OXYGEN: "Gives oxygen",
    Procedure.BAG: "Gives breaths by bag and mask",
    Procedure.VAGAL: "Tries a vagal manoeuvre",
    Procedure.MOVE_PADS: "Moves the pads to front and back",
    Procedure.STOP_BLEEDING: "Stops the bleeding",
    Procedure.DECOMPRESSION: "Decompresses the chest",
    Procedure.DRAINAGE: "Drains the pericardium",
    Procedure.WARMING: "Warms the patient",
    Procedure.PREVENT_FEVER: "Prevents fever",
    Procedure.CATH_LAB: "Calls the catheter laboratory",
    Enquiry.HISTORY: "Takes a history",
    Enquiry.EXAMINATION: "Examines the patient",
    Enquiry.ECG: "Records a 12-lead ECG",
    Enquiry.BLOOD_GAS: "Asks for a blood gas",
    Enquiry.ULTRASOUND: "Looks with ultrasound",
    Probe.OXIMETER: "Attaches the oximeter",
    Probe.CUFF: "Measures the blood pressure",
    Probe.CAPNOGRAPH: "Attaches the capnograph",
    Probe.ARTERIAL_LINE: "Places an arterial line",
    Probe.THERMOMETER: "Measures the temperature",
    **{drug: f"Gives {medicine.title.lower()}" for drug, medicine in MEDICINES.items()},
    Milestone.SHOCK: "Gives a shock",
    Milestone.CARDIOVERSION: "Gives a synchronised shock",
    Milestone.CONVERTED: "Ends the arrhythmia",
    Milestone.SEDATION: "Sedates the patient",
    Milestone.VOLUME: "Gives fluid or blood",
    Milestone.INFUSION: "Starts an infusion that works",
    Milestone.PACING: "Paces",
    Milestone.CAPTURE: "Paces with capture",
    Milestone.BREATHS: "Gives breaths",
    Milestone.COMPRESSIONS: "Gives compressions",
    Milestone.OXYGENATED: "Brings SpO₂ to 94% or more",
    Milestone.STABLE: "Makes the patient stable",
    Milestone.CAUSE_TREATED: "Treats the cause",
}
REACHED: dict[str, str] = {
    Milestone.CONVERTED: "The rhythm converted",
    Milestone.CAPTURE: "The pacer captured",
    Milestone.STABLE: "The patient was stable",
    Milestone.CAUSE_TREATED: "The cause was treated",
}
ROLES: dict[str, str] = {
    Role.LEADER: "Leader",
    Role.CHEST: "Compressions",
    Role.AIRWAY: "Airway",
    Role.DEFIBRILLATOR: "Monitor and defibrillator",
    Role.DRUGS: "Drugs and procedures",
}
VITAL_TITLES = {
    Vital.HEART_RATE: "Heart rate",
    Vital.SYSTOLIC: "Systolic pressure",
    Vital.DIASTOLIC: "Diastolic pressure",
    Vital.SPO2: "SpO₂",
    Vital.BREATHING: "Breathing",
    Vital.ETCO2: "EtCO₂",
    Vital.TEMPERATURE: "Temperature",
}
VITAL_UNITS = dict(zip(Vital, ("a minute", "mmHg", "mmHg", "%", "a minute", "mmHg", "°C"), strict=True))
CONSCIOUSNESS = {
    Consciousness.ALERT: "Alert",
    Consciousness.VOICE: "Answers to voice",
    Consciousness.PAIN: "Answers only to pain",
    Consciousness.UNRESPONSIVE: "Unresponsive",
}
HIGH_ETCO2_MMHG = 45
BROAD = ("vt", "torsades", "complete-block", "pea")


def vital_unit(vital: Vital) -> Unit:
    """The unit in which an instructor reads and sets a vital sign."""
    if vital is Vital.ETCO2:
        return co2_unit()
    return Unit(VITAL_UNITS[vital], decimals=int(vital is Vital.TEMPERATURE))


def vital_number(vital: Vital, value: float) -> str:
    unit = vital_unit(vital)
    return f"{value / unit.size:.{unit.decimals}f}"


def dose_text(dose: Dose) -> str:
    title = TITLES[dose.drug]
    if dose.amount == 0:
        return f"{title} stopped"
    return f"{title} {dose.amount_text}" if dose.amount > 0 else title


def drug_name(drug: Drug) -> str:
    """Its name within a sentence."""
    return TITLES[drug].lower()


def care_text(deed: Deed) -> str:
    """The words for a deed of the care of a patient with vital signs; empty for any other."""
    detail = deed.detail
    first, _, rest = detail.partition(" ")
    if detail and (dose := dose_in(deed)):
        return dose_text(dose)
    match deed.action:
        case Action.TASK:
            return TITLES.get(detail, detail)
        case Action.SYNC:
            return "Sync off" if detail == OFF else "Sync on"
        case Action.PACE:
            pacer = Pacer.from_text(detail)
            return f"Pacing at {pacer.rate_per_min:g} a minute, {pacer.current_ma:g} mA" if pacer else "Pacing off"
        case Action.CUFF_READ:
            return f"The cuff read {first}/{rest}" if rest else "The cuff found no pressure"
        case Action.REACHED:
            return REACHED.get(detail, "")
        case Action.ROLE:
            return f"{ROLES.get(first, first)}: {isolated(rest) if rest else 'nobody'}"
        case Action.STEP_BACK:
            return "The instructor stepped back to an earlier phase"
        case Action.PAUSED if detail.replace(".", "", 1).isdecimal():
            return f"Paused for {duration_text(float(detail))}, which is not judged"
    return ""


def found_text(found: Discovery) -> str:
    """What the team is told in answer to an enquiry."""
    picture = found.picture
    seen = {Enquiry.EXAMINATION: _examined, Enquiry.ECG: _recorded, Enquiry.BLOOD_GAS: _gases}.get(found.enquiry)
    return " ".join(filter(None, (f"{TITLES[found.enquiry]}:", seen and seen(picture), found.sign)))


def vitals_text(picture: Picture) -> str:
    """The true state in one line, for the instructor."""
    vitals = picture.vitals
    parts = [f"{RHYTHMS[picture.rhythm].title}{f' at {vitals.heart_per_min:.0f}' if vitals.heart_per_min >= 1 else ''}"]
    if not picture.has_pulse:
        return f"{parts[0]}, no pulse"
    parts += [f"{vitals.systolic_mmhg:.0f}/{vitals.diastolic_mmhg:.0f}", f"SpO₂ {vitals.spo2_percent:.0f}%"]
    return ", ".join([*parts, CONSCIOUSNESS[vitals.consciousness].lower(), *(["unstable"] * picture.is_unstable)])


def _examined(picture: Picture) -> str:
    vitals = picture.vitals
    if not picture.has_pulse or (picture.needs_cpr and not picture.is_slow):  # only a pulse check finds a new pulse
        return f"{CONSCIOUSNESS[Consciousness.UNRESPONSIVE]}."
    breathing = (
        f"Breathing {vitals.breaths_per_min:.0f} times a minute." if vitals.breaths_per_min >= 1 else "Not breathing."
    )
    skin = "Pale and cold, with a weak pulse." if picture.is_unstable else "Warm, with a good pulse."
    return f"{CONSCIOUSNESS[vitals.consciousness]}. {breathing} {skin}"


def _gases(picture: Picture) -> str:
    """The model has no blood gases of its own for an arrest, and they must not tell of a pulse that nobody has felt."""
    if not picture.has_pulse or (picture.needs_cpr and not picture.is_slow):
        return ""
    is_high = round(picture.vitals.etco2_mmhg) > HIGH_ETCO2_MMHG
    return f"The saturation is {picture.vitals.spo2_percent:.0f}%, and CO₂ is {'high' if is_high else 'not high'}."


def _recorded(picture: Picture) -> str:
    is_paced = picture.is_slow and picture.vitals.heart_per_min >= SLOW_BELOW_PER_MIN
    width = "broad" if picture.rhythm in BROAD or is_paced else "narrow"
    return f"The beats are {width}, at {picture.vitals.heart_per_min:.0f} a minute."
