"""Released functions that shorten a message or a rhythm's name."""

import re

SHORT_NAMES = {
    "Organised": "Beats",
    "Beats in CPR": "Beats",
    "Asystole": "Asys",
    "Coarse VF": "VF",
    "Fine VF": "VF",
    "Ventricular tachycardia": "VT",
    "Atrial fibrillation": "AF",
    "Sinus rhythm": "Sinus",
}


def for_the_window(words: str) -> str:
    """The words without the hint that names an option."""
    return re.split(r"[;.,] (?:or )?(?:give )?--", words)[0]


def fitting_name(name: str, letters: float) -> str:
    """The name, or else a short word for it, or else nothing."""
    return next((one for one in (name, SHORT_NAMES.get(name, "")) if len(one) < letters), "")
