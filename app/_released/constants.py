"""Constants that cprscope no longer uses, with their released values."""

from devices.events import Choice
from dsp.rhythm.terms import Rhythm

NOT_TO_SHOCK = {Rhythm.VF: "Fine VF: continue CPR", Rhythm.VT: "Slow VT or another broad rhythm: check pulse"}
CHOICES = tuple(Choice)
QRS_SLOPE = 0.035
SLOW_SLOPE = 0.3
