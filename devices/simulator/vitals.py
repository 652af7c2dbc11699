"""A virtual patient's vital signs, and the numbers of `resources/patient.toml`."""

import tomllib
from enum import StrEnum
from typing import Any, NamedTuple

import resources

MODEL: dict[str, Any] = tomllib.loads((resources.FOLDER / "patient.toml").read_text(encoding="utf-8"))
ADULT_KG: float = MODEL["adult_kg"]
SLOW_BELOW_PER_MIN: float = MODEL["slow_below_per_min"]
RATES_PER_MIN: dict[str, list[float]] = MODEL["rates_per_min"]  # a rhythm with no beats is not among them


class Vital(StrEnum):
    """One vital sign that is a number. The values are its name in a drill's file, and in a session."""

    HEART_RATE = "heart_rate"
    SYSTOLIC = "systolic"
    DIASTOLIC = "diastolic"
    SPO2 = "spo2"
    BREATHING = "breathing_rate"
    ETCO2 = "etco2"
    TEMPERATURE = "temperature_c"


class Consciousness(StrEnum):
    """What the patient answers to, from the best to the worst."""

    ALERT = "alert"
    VOICE = "voice"
    PAIN = "pain"
    UNRESPONSIVE = "unresponsive"


LIMITS = {
    Vital.HEART_RATE: (10, 300),
    Vital.SYSTOLIC: (30, 280),
    Vital.DIASTOLIC: (10, 180),
    Vital.SPO2: (30, 100),
    Vital.BREATHING: (0, 60),
    Vital.ETCO2: (0, 100),
    Vital.TEMPERATURE: (10, 44),
}
NEED_A_PULSE = (Vital.SYSTOLIC, Vital.DIASTOLIC, Vital.SPO2, Vital.BREATHING)


class Vitals(NamedTuple):
    """The true vital signs at one instant, in the order of `Vital`. With no pulse, the pressure is that of the CPR."""

    heart_per_min: float
    systolic_mmhg: float
    diastolic_mmhg: float
    spo2_percent: float
    breaths_per_min: float  # the patient's own
    etco2_mmhg: float
    temperature_c: float
    consciousness: Consciousness = Consciousness.ALERT

    @property
    def numbers(self) -> dict[Vital, float]:
        return dict(zip(Vital, self[:-1], strict=True))


class Norms(NamedTuple):
    """What is normal for one group of patients."""

    heart_per_min: float
    systolic_mmhg: float
    diastolic_mmhg: float
    breaths_per_min: float
    shock_below_mmhg: float


def norms_of(group: str) -> Norms:
    return Norms(**MODEL["normal"][group])
