"""How each rhythm of a quiz is told from the others."""

from devices.events import Answer
from devices.simulator.rhythms import RHYTHMS

FEATURES = {
    "sinus": "regular narrow beats at 60–100 a minute, each after a P wave",
    "bradycardia": "regular narrow beats under 60 a minute, each after a P wave",
    "svt": "regular narrow beats over 150 a minute, with no clear P waves",
    "af": "narrow beats with no pattern in their timing, and no P waves",
    "pvc": "normal beats, and among them early broad ones with no P wave",
    "vt": "fast, regular, broad beats that all look alike",
    "vf": "large waves of ever-changing shape, and no beats at all",
    "fine-vf": "a small, quick, uneven wobble, and no beats at all",
    "pea": "slow, broad beats with no P waves, in a patient with no pulse",
    "asystole": "an almost flat line, with no beats and no quick wobble",
    "torsades": "fast broad waves that swell and shrink, as if twisting",
    "first-degree": "a beat after every P wave, always more than 200 ms later",
    "wenckebach": "a PR interval that grows with each beat, until one is dropped",
    "mobitz-2": "a steady PR interval, and now and then a P wave with no beat",
    "complete-block": "slow, broad, regular beats that have no link to the P waves",
}


def explanation(answer: Answer) -> str:
    """Why an answer is wrong: what the true rhythm shows, and what the one that was named would have."""
    if answer.truth not in FEATURES:
        return ""
    truth = f"{RHYTHMS[answer.truth].title} shows {FEATURES[answer.truth]}."
    if answer.given not in FEATURES:
        return truth
    return f"{truth} {RHYTHMS[answer.given].title} would show {FEATURES[answer.given]}."
