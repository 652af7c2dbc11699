"""The words for where a drill stands, which the window, the phones and the remote share."""

from app.resuscitation.situation import Discovery, News, Situation, Twist
from app.wording.care import care_text, found_text, vitals_text
from devices.events import Answer
from devices.simulator.rhythms import RHYTHMS

TWISTS = {
    Twist.COLLAPSED: "The patient collapses, and has no pulse.",
    Twist.REVIVED: "The patient has a pulse, and is waking. Give no more compressions.",
}
PAUSED = "The drill is paused."
FOUND_ARREST = "The patient is unresponsive, and not breathing normally."
NEWS = {
    News.FEELING: "Feeling for a pulse…",
    News.CANNOT_FEEL: "A pulse cannot be felt during compressions.",
    News.PULSE: "There is a pulse.",
    News.NO_PULSE: "No pulse.",
    News.ADRENALINE: "Adrenaline is given.",
    News.AMIODARONE: "Amiodarone is given.",
    News.AIRWAY: "The advanced airway is in.",
    News.CHANGE: "The next rescuer takes over.",
    News.RIGHT_CAUSE: "Yes: it is being treated.",
    News.WRONG_CAUSE: "There is no sign of that.",
    News.SAFE: "There is no danger.",
    News.NO_RESPONSE: "There is no response.",
    News.RESPONDS: "The patient answers.",
    News.HELP_COMING: "An ambulance is on its way.",
    News.NOT_BREATHING: "There is no normal breathing.",
    News.BREATHES: "The patient is breathing.",
    News.NOT_HERE: "There is no defibrillator here.",
    News.HERE: "The defibrillator is here.",
    News.NOT_READY: "The AED must be switched on, with its pads attached.",
    News.DONE: "It is done.",
    News.FOUND: "The answer has come.",
    News.NO_ACCESS: "Nothing was given: there is no access to a vein or a bone yet.",
    News.NOT_DURING_CPR: "That must wait until there is a pulse.",
    News.NO_R_WAVES: "No shock was given: Sync found no R waves.",
    News.CAUSE_NOTED: "To name a cause is not enough: treat it.",
    News.PAUSED: "Nothing was done: the drill is paused.",
}
CAUSE_TITLES = {
    "hypoxia": "hypoxia",
    "hypovolaemia": "hypovolaemia",
    "hyperkalaemia": "hyperkalaemia",
    "hypothermia": "hypothermia",
    "acidosis": "acidosis",
    "tension-pneumothorax": "tension pneumothorax",
    "tamponade": "tamponade",
    "toxins": "toxins",
    "pulmonary-embolism": "pulmonary embolism",
    "coronary-thrombosis": "coronary thrombosis",
}


def story_text(situation: Situation) -> str:
    """What the team sees of the patient."""
    if situation.is_paused:
        return PAUSED
    sentences = [TWISTS[situation.story] if isinstance(situation.story, Twist) else situation.story]
    if situation.has_found_arrest:
        sentences.append(FOUND_ARREST)
    if situation.temperature_c is not None:
        sentences.append(f"The core temperature is {situation.temperature_c:g} °C.")
    return " ".join(sentences).strip()


def news_text(news: News | None) -> str:
    return NEWS[news] if news else ""


def reply_text(situation: Situation) -> str:
    """What the team has just been told in answer to something that it did."""
    about = situation.news_about
    if not (situation.fresh_news and about):
        return news_text(situation.fresh_news)
    return found_text(about) if isinstance(about, Discovery) else f"Done: {care_text(about)}."


def answer_text(answer: Answer | None) -> str:
    """The verdict on an answer in a quiz."""
    if answer is None:
        return ""
    title = RHYTHMS[answer.truth].title
    return f"Right: {title}" if answer.is_right else f"No: {title}"


def truth_text(situation: Situation) -> str:
    """The true rhythm and pulse, for the instructor."""
    if situation.care:
        return vitals_text(situation.care.picture)
    title = RHYTHMS[situation.rhythm].title
    return f"{title}, with a pulse" if situation.has_pulse else f"{title}, no pulse"


def cause_title(cause: str) -> str:
    """The name of a reversible cause. One that only a newer release knows is shown as it is stored."""
    return CAUSE_TITLES.get(cause, cause)


def cause_text(cause: str, is_treated: bool) -> str:
    """For the instructor."""
    return f"Cause: {cause_title(cause)}, {'treated' if is_treated else 'not treated'}."
