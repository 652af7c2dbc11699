"""The findings of a real case, as whole sentences with blanks for the figures."""

from enum import Enum, unique

from app.resuscitation.algorithm import CYCLE_S
from app.wording.figures import minutes_text


@unique
class Found(Enum):
    """One sentence of a finding, which may have several. Its value is its words. The blank `cycle` fills itself."""

    def words(self, **blanks: object) -> str:
        return str(self.value).format(cycle=minutes_text(CYCLE_S), **blanks)

    OPEN_QUESTION = (
        "Open question: ROSC, or a long pause? There were beats and no CPR for {stretches}, and then more CPR. "
        "Check the team's record."
    )
    STRETCH = "{lasted} from {at}"
    MOSTLY_BETWEEN = "mostly from {first} to {last}"
    LATE_START = "No CPR for {waited} after the arrest began. Start compressions at once."
    LATE_START_IN_VT = (
        "No CPR for {waited} after the arrest began. If the VT was pulseless, start compressions at once."
    )
    LEFT_SHOCKABLE = (
        "CPR stopped in a shockable rhythm, which went on for {lasted}. "
        "Unless the attempt was called off, go on and shock."
    )
    NEEDLESS_SHOCK = "A shock was given to a rhythm that was read as not shockable. Look at its strip."
    NEEDLESS_SHOCKS = "{count} shocks were given to a rhythm that was read as not shockable. Look at its strip."
    LATE_SHOCK = "A shockable rhythm waited {waited} for a shock."
    NO_SHOCK = "A shockable rhythm went on for {waited} with no shock."
    MORE_WAITS = "In all, {count} waits were too long."
    SHOCK_AT_ONCE = "Shock at once, and then every {cycle}."
    LONG_PAUSE = "Compressions stopped for {lasted}."
    MORE_PAUSES = "In all, {count} pauses were too long."
    KEEP_PAUSES_SHORT = "Keep each under {limit_s:g} s."
    LOW_FRACTION = "Compressions were given for only {fraction:.0%} of the time. Pause less, and aim for {least:.0%}."
    OVER_VENTILATED = "Over-ventilation: {rate_per_min:.0f} breaths a minute for {lasted}. Give them more slowly."
    NOT_VENTILATED = "The capnogram showed no breath for {lasted}. Check the airway and the sensor."
    TOO_SHALLOW = "{share:.0%} of the manual compressions were too shallow, {when}; their median was {usual:.0f} mm."
    ROUGHLY_TOO_SHALLOW = (
        "{share:.0%} of the manual compressions were too shallow, {when}; their median was {usual:.0f} mm, "
        "though a {mount} gives only a rough guide."
    )
    TOO_DEEP = (
        "{share:.0%} of the manual compressions were too deep, {when}; their median was {usual:.0f} mm, "
        "though a mattress can add to that."
    )
    ROUGHLY_TOO_DEEP = (
        "{share:.0%} of the manual compressions were too deep, {when}; their median was {usual:.0f} mm, "
        "though a {mount} gives only a rough guide."
    )
    READ_SHALLOW = (
        "{share:.0%} of the depths read low, but this sensor gives only a rough guide. Check the depth in another way."
    )
    READ_DEEP = (
        "{share:.0%} of the depths read high, but this sensor gives only a rough guide. Check the depth in another way."
    )
    TOO_SLOW = "{share:.0%} of the manual compressions were too slow, {when}; their median was {usual:.0f} a minute."
    TOO_FAST = "{share:.0%} of the manual compressions were too fast, {when}; their median was {usual:.0f} a minute."
    LEANING = "{share:.0%} of the manual compressions had leaning, {when}; their median was {usual:.0f} mm."
    AIM = "Aim for {aim.low:g}–{aim.high:g}."
    AIM_MM = "Aim for {aim.low:g}–{aim.high:g} mm."
    RELEASE = "Release fully."
