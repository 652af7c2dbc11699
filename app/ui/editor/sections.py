"""Which keys stand together on each page of the editor, and which are folded away."""

from typing import NamedTuple


class FormSection(NamedTuple):
    """One with a title can be folded. It starts open if any of its keys is in use."""

    title: str
    keys: tuple[str, ...]
    hint: str = ""


SELDOM = "Seldom needed"
SIGNS = ("heart_rate", "bp", "spo2", "breathing_rate", "etco2", "temperature_c", "consciousness", "over_s", "unstable")
CASE = (
    FormSection("", ("title", "description", "briefing", "group", "ratio", "defibrillator")),
    FormSection(
        SELDOM,
        (
            *("hands", "depth_mm", "rate_per_min", "artifact_mv", "defibrillator_after_s", "monitored", "lay"),
            *("exam", "reads_through_cpr", "shuffle", "free_form"),
        ),
    ),
)
PATIENT = (
    FormSection("", ("guideline", "weight_kg", "attached", "cause")),
    FormSection("What the team finds if it asks", ("history", "examination", "twelve_lead", "blood_gas", "ultrasound")),
    FormSection(SELDOM, ("treats_cause", "treated_by", "temperature_c", "vitals")),
)
STEPS = (
    FormSection("", ("required", "drugs"), "The program sees these steps. One that is missed means no pass."),
    FormSection("", ("checklist",), "The assessor ticks these."),
)
PHASE = (
    FormSection(
        "", ("name", "rhythm", "cpr", "pulse", "say", "seconds", "until_converted", "until_pulse_check", "next")
    ),
    FormSection("Vital signs", SIGNS, "Without treatment. An empty one follows the rhythm, or stays as it was."),
    FormSection("Answers to treatment", ("shocks", "doses", "capture_ma", "resists")),
)
RARE_IN_A_PHASE = FormSection(SELDOM, ("ask",))
BRANCH = ("to", "done", "not_done", "vital", "below", "above", "after_s", "instructor")
SIGN_OF_A_BRANCH = ("below", "above")  # shown once it has a sign
