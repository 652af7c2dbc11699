"""What the coach can say, the most important first. Each has a clip in resources/voice."""

from enum import Enum


class Prompt(Enum):
    """One thing that the coach can say. Its value is the words, on screen and aloud."""

    STAND_CLEAR = "Stand clear"
    ANALYSING = "Analysing. Do not touch the patient"
    PRESS_SHOCK = "Shock advised. Stand clear, and press shock"
    NONE_ADVISED = "No shock advised. Start compressions"
    ATTACH_PADS = "Attach the pads to the bare chest"
    CHARGED = "Charged. Stand clear, then shock"
    CHARGE = "Charge now, and keep compressing"
    CHECK = "Rhythm check. Change rescuer"
    SHOCK = "Shock advised"
    SHOCK_IF_PULSELESS = "Shock advised if pulseless"
    BREATHS = "Give two breaths"
    START = "Start compressions"
    RESUME = "Resume compressions"
    BREATHE = "Give a breath"
    CONFIRM = "Pause briefly to confirm the rhythm"
    CHECK_PULSE = "No shock advised. Check for a pulse"
    NO_SHOCK = "No shock advised"
    HARDER = "Push harder"
    FASTER = "Push faster"
    SLOWER = "Push slower"
    RELEASE = "Release fully"
    SOFTER = "Push softer"
    FEWER_BREATHS = "Give fewer breaths"
    SMALLER_BREATHS = "Give smaller breaths"
    LARGER_BREATHS = "Give larger breaths"
    CHANGE = "Change rescuer"
    GOOD = "Good compressions"

    @property
    def clip(self) -> str:
        return self.name.lower()
