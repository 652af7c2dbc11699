"""The words for episodes, pauses and shocks."""

import math

from app.resuscitation.episodes import Stage
from app.resuscitation.shocks import Effect, ShockReview
from app.resuscitation.timeline import Stretch
from app.wording.figures import duration_text
from dsp.rhythm.terms import Advice, Rhythm

STAGES = {Stage.BEFORE: "Before", Stage.ARREST: "Arrest", Stage.ROSC: "ROSC", Stage.END: "End"}
RHYTHM_WORDS = {
    Rhythm.VF: "VF",
    Rhythm.VT: "VT",
    Rhythm.ASYSTOLE: "asystole",
    Rhythm.EMD: "beats",
    Rhythm.ORGANISED: "beats",
    Rhythm.UNKNOWN: "unclear",
}
READINGS = RHYTHM_WORDS | {Rhythm.EMD: "Beats in CPR", Rhythm.ORGANISED: "Organised", Rhythm.ASYSTOLE: "Asystole"}


def outcome_of(review: ShockReview) -> str:
    """What came of a shock."""
    name = RHYTHM_WORDS[review.before]
    if review.effect is Effect.NOT_SHOCKABLE:
        return "The rhythm was not shockable"
    if review.effect is Effect.CARDIOVERSION:
        return "A fast rhythm: was it a cardioversion?"
    if review.effect is Effect.UNKNOWN and review.before in (Rhythm.VF, Rhythm.VT):
        return f"Not known whether {name} ended"
    if review.effect is Effect.UNKNOWN:
        return "The rhythm could not be read"
    if review.effect is Effect.WENT_ON:
        return f"{name} went on"
    ended = (
        f"{name} seemed to end" if review.after is Rhythm.UNKNOWN else f"{name} ended in {RHYTHM_WORDS[review.after]}"
    )
    return ended if math.isnan(review.came_back_s) else f"{ended}; back after {duration_text(review.came_back_s)}"


def reading_of(stretch: Stretch) -> str:
    """A short name for what the monitor read."""
    if stretch.rhythm is Rhythm.VT and stretch.advice is not Advice.SHOCK:
        return "Broad beats"  # slow VT, or another broad rhythm
    return READINGS[stretch.rhythm]
