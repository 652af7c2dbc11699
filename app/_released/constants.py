"""Constants that cprscope no longer uses, with their released values."""

from app.drills.actions import NEWS_OF
from app.wording.situation import NEWS
from devices.events import Choice
from dsp.channels import CHANNELS, FINE
from dsp.rhythm.terms import Rhythm

NOT_TO_SHOCK = {Rhythm.VF: "Fine VF: continue CPR", Rhythm.VT: "Slow VT or another broad rhythm: check pulse"}
CHOICES = tuple(Choice)
QRS_SLOPE = 0.035
SLOW_SLOPE = 0.3
NEEDED = 0.6
RECOVERS_S = 50.0
BEFORE_SHOCK_S = 1.5
AFTER_SHOCK_S = 1.5
SHOCK_EVERY_S = 45.0
WHY_NO_EFFECT = ": this patient needs more good CPR first, and a pause of under 10 s"
UNMISTAKABLE = 4.0
ASYSTOLE_PRIOR = 0.7
VT_PRIOR = 1.0
VT_NAMING = (0.42, -0.8)
LONGEST_SOLVE = 2048
KINDS = {channel: (row.names, row.units) for channel, row in CHANNELS.items()}
STEPS = {channel: row.step for channel, row in CHANNELS.items() if row.step != FINE}
SLOWEST_CO2_HZ = 10
USUAL_J = 150.0
CHILDS_AED_J = 50.0
ADRENALINE_EVERY_S = 240.0
REPLIES = {action: NEWS[news] for action, news in NEWS_OF.items()}
MOST_WAITING = 20_000
