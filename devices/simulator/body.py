"""How a virtual patient's vital signs follow the rhythm, the CPR and the treatment. It is a teaching model."""

import math
from typing import NamedTuple

import numpy as np

from devices.care import Drug, Procedure
from devices.simulator.rhythms import RHYTHMS
from devices.simulator.therapy import Therapy
from devices.simulator.vitals import (
    LIMITS,
    MODEL,
    NEED_A_PULSE,
    RATES_PER_MIN,
    SLOW_BELOW_PER_MIN,
    Consciousness,
    Vital,
    Vitals,
    norms_of,
)

WITH_THE_RHYTHM = (Vital.HEART_RATE, Vital.SYSTOLIC, Vital.DIASTOLIC)  # a new rhythm brings its own
IN_TURN = (*WITH_THE_RHYTHM, Vital.BREATHING, Vital.SPO2, Vital.ETCO2, Vital.TEMPERATURE)
TREATED_BY_LACK = (Vital.SYSTOLIC, Vital.SPO2)  # a treatment makes up a share of what they lack
HALVINGS = 16
UNPACEABLE = ("vf", "fine-vf", "torsades", "vt", "asystole")
FROM_THE_SINUS = ("sinus", "bradycardia")
TORSADES_PER_MIN = 240.0
FULL_OUTPUT = 0.9  # with less, the rate is to blame
LEAST_PULSE_MMHG = 8.0
QUICKEST_CHANGE_S = 2.0
ARREST, BREATHING, MIND = (MODEL[name] for name in ("arrest", "breathing", "consciousness"))


class Support(NamedTuple):
    """What the team is doing for the circulation and the breathing."""

    flow: float = 0.0  # of blood, from 0 to 1
    breaths_per_min: float = 0.0


class Steering(NamedTuple):
    """A vital sign on its way to where the instructor wants it."""

    start: float
    stop: float
    over_s: float
    gone_s: float = 0.0

    @property
    def value(self) -> float:
        return self.start + (self.stop - self.start) * min(1.0, self.gone_s / self.over_s)


class Body:
    """Works out the vital signs, each from those before it in `IN_TURN`.

    A drill's file states how the patient is without treatment. The instructor steers a sign to just the value that is
    asked for, and the treatment then moves it on from there.
    """

    def __init__(self, group: str, therapy: Therapy) -> None:
        self.norms = norms_of(group)
        self.therapy = therapy
        self.rhythm = "sinus"
        self.has_pulse = True
        self.needs_cpr = False
        self.capture_ma: float = MODEL["pacing"]["capture_ma"]
        self.stated_consciousness: Consciousness | None = None
        self.has_symptoms = False  # such as chest pain, for as long as the rate is to blame
        self._stated: dict[Vital, float] = {}
        self._other_cause: set[Vital] = set()  # stated after the cause was treated, and so not eased by that
        self._follows_s: dict[Vital, float] = {}
        self._steered: dict[Vital, Steering] = {}
        self._offsets: dict[Vital, float] = {}  # that the instructor's steering has left
        self._levels: dict[Vital, float] = {}  # a sign that is not among them starts where it belongs
        self._since_arrest_s = math.inf
        self._warmed_c = 0.0
        self._is_rate_new = False  # another rhythm has its rate from one beat to the next
        self.step(0.0, Support())

    @property
    def own_rate_per_min(self) -> float:
        """The rate of the heart's own beats."""
        return self._levels[Vital.HEART_RATE]

    @property
    def is_firing(self) -> bool:
        """Whether the pacer is giving pulses. It holds back while the heart is faster."""
        return bool(self.therapy.pacer and self.therapy.pacer.rate_per_min > self.own_rate_per_min)

    @property
    def has_capture(self) -> bool:
        pacer = self.therapy.pacer
        return bool(pacer and self.is_firing and pacer.current_ma >= self.capture_ma and self.rhythm not in UNPACEABLE)

    @property
    def rate_per_min(self) -> float:
        return self.therapy.pacer.rate_per_min if self.therapy.pacer and self.has_capture else self.own_rate_per_min

    @property
    def is_slow(self) -> bool:
        """Whether the heart's own rate is too slow."""
        return round(self.own_rate_per_min) < SLOW_BELOW_PER_MIN

    @property
    def is_fast(self) -> bool:
        """Whether this is a tachycardia that does not come from the sinus."""
        is_fast_af = self.rhythm == "af" and self.own_rate_per_min > MODEL["fast_af_above_per_min"]
        return is_fast_af or self.rhythm in ("svt", "vt", "torsades")

    @property
    def is_unstable(self) -> bool:
        is_altered = self.stated_consciousness not in (None, Consciousness.ALERT)
        is_from_rate = self.is_fast or (self.is_slow and self._output() < FULL_OUTPUT)
        is_in_shock = round(self._levels[Vital.SYSTOLIC]) < self.norms.shock_below_mmhg
        return self.has_pulse and (is_in_shock or ((self.has_symptoms or is_altered) and is_from_rate))

    @property
    def needs_breaths(self) -> bool:
        return bool(self._levels[Vital.BREATHING] < BREATHING["too_slow_below"] * self.norms.breaths_per_min)

    @property
    def coming_systolic_mmhg(self) -> float:
        """Where it is being steered, or else where it is."""
        steering = self._steered.get(Vital.SYSTOLIC)
        return steering.stop if steering else self._levels[Vital.SYSTOLIC]

    @property
    def vitals(self) -> Vitals:
        _, systolic, diastolic, spo2, breaths, etco2, temperature = (self._levels[vital] for vital in Vital)
        diastolic = min(diastolic, max(0.0, systolic - LEAST_PULSE_MMHG) if self.has_pulse else systolic)
        return Vitals(self.rate_per_min, systolic, diastolic, spo2, breaths, etco2, temperature, self._consciousness())

    def follow_heart(self, rhythm: str, has_pulse: bool, is_new: bool = False) -> None:
        """Takes in the rhythm and the pulse. What was stated of another rhythm, or before an arrest, holds no more."""
        if is_new or rhythm != self.rhythm:
            self._forget(*WITH_THE_RHYTHM)
            self.has_symptoms = False
        is_abrupt = rhythm != self.rhythm and not {rhythm, self.rhythm} <= set(FROM_THE_SINUS)
        if has_pulse != self.has_pulse:
            self._forget(*NEED_A_PULSE, Vital.ETCO2)
        if has_pulse != self.has_pulse or rhythm != self.rhythm:
            self.stated_consciousness = None
        self.rhythm = rhythm
        self.has_pulse = has_pulse
        self._is_rate_new = self._is_rate_new or is_abrupt

    def state(self, vital: Vital, value: float, over_s: float = 0.0) -> None:
        """Says what a sign is without treatment. It is nearly there after `over_s`."""
        self._forget(vital)
        self._stated[vital] = value
        if self.therapy.is_cause_treated:
            self._other_cause.add(vital)
        if vital is not Vital.DIASTOLIC:  # which follows the systolic
            self._follows_s[vital] = max(over_s / 3, MODEL["follows_s"][vital])

    def settle(self) -> None:
        """Lets every sign start where it belongs, as at the start of a drill."""
        self._levels.clear()
        self.step(0.0, Support())

    def catch_up(self) -> None:
        """Gives a rhythm that has just begun its rate."""
        if self._is_rate_new:
            self._is_rate_new = False
            self._levels[Vital.HEART_RATE] = min(self._own_rate(), LIMITS[Vital.HEART_RATE][1])

    def limits_of(self, vital: Vital) -> tuple[float, float] | None:
        """How far this sign can be steered now; None if the rhythm or the lack of a pulse settles it."""
        if vital is Vital.HEART_RATE:
            rates = RATES_PER_MIN.get(self.rhythm)
            return (rates[0], rates[1]) if rates else None
        return LIMITS[vital] if self.has_pulse or vital not in NEED_A_PULSE else None

    def steer(self, vital: Vital, value: float, over_s: float) -> None:
        if limits := self.limits_of(vital):
            stop = min(max(value, limits[0]), limits[1])
            self._steered[vital] = Steering(self._levels[vital], stop, max(over_s, QUICKEST_CHANGE_S))

    def step(self, duration_s: float, support: Support) -> None:
        self._since_arrest_s = self._since_arrest_s + duration_s if self.has_pulse and not self.needs_cpr else 0.0
        if self.has_pulse:
            self.therapy.good_cpr_s = 0.0
        if Procedure.WARMING in self.therapy.procedures:
            self._warmed_c += MODEL["cause"]["warming_c_per_min"] * duration_s / 60
        self.catch_up()
        for vital in IN_TURN:
            aim = self._aim(vital, support)
            if steering := self._steered.get(vital):
                self._steered[vital] = steering = steering._replace(gone_s=steering.gone_s + duration_s)
                self._offsets[vital] = steering.value - aim
                self._levels[vital] = steering.value
                continue
            aim = min(max(0.0, aim + self._offsets.get(vital, 0.0)), LIMITS[vital][1])
            follows_s = self._follows_s.get(vital, MODEL["follows_s"][vital])
            self._levels[vital] = aim + (self._levels.get(vital, aim) - aim) * math.exp(-duration_s / follows_s)
        # All are held until the last has arrived, since one sign pulls at another.
        if all(one.gone_s >= one.over_s for one in self._steered.values()):
            for vital in [vital for vital in TREATED_BY_LACK if vital in self._steered]:
                self._restate(vital, support)
            self._steered.clear()

    def _restate(self, vital: Vital, support: Support) -> None:
        """Takes a sign that was steered for the patient's own, so that a treatment finds what it lacks."""
        share = self._diastolic() / self._levels[Vital.SYSTOLIC]
        low, high = map(float, LIMITS[vital])
        for _ in range(HALVINGS):
            self.state(vital, middle := (low + high) / 2)
            low, high = (middle, high) if self._aim(vital, support) < self._levels[vital] else (low, middle)
        self._offsets[vital] = self._levels[vital] - self._aim(vital, support)
        if vital is Vital.SYSTOLIC:
            self._stated[Vital.DIASTOLIC] = share * middle

    def _forget(self, *vitals: Vital) -> None:
        for vital in vitals:
            for kept in (self._stated, self._follows_s, self._steered, self._offsets):
                kept.pop(vital, None)
            self._other_cause.discard(vital)

    def _relief(self, vital: Vital) -> float:
        return 0.0 if vital in self._other_cause else self.therapy.relief

    def _aim(self, vital: Vital, support: Support) -> float:
        match vital:
            case Vital.HEART_RATE:
                return self._own_rate()
            case Vital.SYSTOLIC:
                return self._systolic() if self.has_pulse else self._under_cpr("systolic_mmhg", support)
            case Vital.DIASTOLIC:
                return self._diastolic() if self.has_pulse else self._under_cpr("diastolic_mmhg", support)
            case Vital.SPO2:
                return self._spo2(support)
            case Vital.BREATHING:
                return self._untreated(vital, self.norms.breaths_per_min) if self.has_pulse else 0.0
            case Vital.ETCO2:
                return self._etco2(support)
            case Vital.TEMPERATURE:
                stated_c: float = self._stated.get(vital, MODEL["temperature_c"])
                return max(stated_c, min(stated_c + self._warmed_c, float(MODEL["temperature_c"])))

    def _untreated(self, vital: Vital, normal: float) -> float:
        """A sign as the drill states it, eased towards normal once the cause is treated."""
        stated = self._stated.get(vital, normal)
        return stated + (normal - stated) * self._relief(vital)

    def _stated_rate(self) -> float:
        if self.rhythm == "torsades":
            return TORSADES_PER_MIN
        usual = RHYTHMS[self.rhythm].heart.beats_per_min
        if usual >= SLOW_BELOW_PER_MIN:  # a child's is faster
            usual = min(
                usual * self.norms.heart_per_min / norms_of("adult").heart_per_min, RATES_PER_MIN[self.rhythm][1]
            )
        return self._stated.get(Vital.HEART_RATE, usual)

    def _own_rate(self) -> float:
        rate = self._stated_rate()
        if self.rhythm in FROM_THE_SINUS and self.has_pulse:
            rate += (self.norms.heart_per_min - rate) * self._relief(Vital.HEART_RATE)
        return rate + sum(medicine.speeds_up_per_min(self.rhythm) * level for medicine, level in self.therapy.effects)

    def _output_at(self, rate_per_min: float, rhythm: str) -> float:
        """The share of the normal pressure that the heart can give."""
        curve = MODEL["output"]
        by_rate = np.interp(rate_per_min / self.norms.heart_per_min, curve["rates"], curve["pressures"])
        return float(by_rate * curve["rhythms"].get(rhythm, 1.0))

    def _output(self) -> float:
        return self._output_at(self.rate_per_min, "paced" if self.has_capture else self.rhythm)

    def _systolic(self) -> float:
        """A low pressure that is stated with a bad rate is put down to that rate, and goes when the rate is mended."""
        normal = self.norms.systolic_mmhg
        output = self._output()
        stated_output = self._output_at(self._stated_rate(), self.rhythm)
        stated = self._stated.get(Vital.SYSTOLIC, normal * stated_output)
        if output < stated_output:
            mmhg = stated * output / stated_output
        else:
            mended = (output - stated_output) / max(1 - stated_output, 1 - FULL_OUTPUT)
            mmhg = stated + max(0.0, normal - stated) * mended
        effects = list(self.therapy.effects)
        left = math.prod((1 - medicine.restores) ** level for medicine, level in effects)
        left *= 1 - self._relief(Vital.SYSTOLIC)
        mmhg += max(0.0, normal * output - mmhg) * (1 - left)  # nothing but the rate mends what the rate has cost
        return mmhg + sum(medicine.pressure_mmhg * level for medicine, level in effects)

    def _diastolic(self) -> float:
        systolic = self._stated.get(Vital.SYSTOLIC, self.norms.systolic_mmhg)
        return self._levels[Vital.SYSTOLIC] * self._stated.get(Vital.DIASTOLIC, self.norms.diastolic_mmhg) / systolic

    def _under_cpr(self, key: str, support: Support) -> float:
        without, with_good = ARREST[key]
        squeezed = 0.0 if key == "etco2_mmhg" else min(1.0, self.therapy.levels.get(Drug.ADRENALINE, 0.0))
        return float(without + (with_good - without + ARREST["adrenaline_adds_mmhg"] * squeezed) * support.flow)

    def _spo2(self, support: Support) -> float:
        percent = self._untreated(Vital.SPO2, MODEL["spo2_percent"])
        is_short_of_air = self.needs_breaths and not support.breaths_per_min
        if is_short_of_air and self._levels[Vital.BREATHING] < BREATHING["stopped_below"] * self.norms.breaths_per_min:
            percent = min(percent, BREATHING["unventilated_spo2_percent"])
        lacking = max(0.0, BREATHING["with_oxygen_percent"] - percent)
        left = 1 - BREATHING["breaths_restore"] if support.breaths_per_min else 1.0
        if Procedure.OXYGEN in self.therapy.procedures and Procedure.OXYGEN not in self.therapy.resists:
            left *= 1 - BREATHING["oxygen_alone_restores" if is_short_of_air else "oxygen_restores"]
        return float(percent + lacking * (1 - left))

    def _etco2(self, support: Support) -> float:
        if not self.has_pulse:
            return self._stated.get(Vital.ETCO2) or self._under_cpr("etco2_mmhg", support)
        normal: float = MODEL["etco2_mmhg"]
        if support.breaths_per_min and self.needs_breaths:  # then the team's rate sets it
            return normal * math.sqrt(0.75 * self.norms.breaths_per_min / support.breaths_per_min)
        perfusion = min(1.0, self._levels[Vital.SYSTOLIC] / self.norms.shock_below_mmhg)
        return self._untreated(Vital.ETCO2, normal * perfusion)

    def _consciousness(self) -> Consciousness:
        if not self.has_pulse:
            return Consciousness.UNRESPONSIVE
        sedation = sum(level for medicine, level in self.therapy.effects if medicine.sedates)
        of_shock = self._levels[Vital.SYSTOLIC] / self.norms.shock_below_mmhg
        scale = list(Consciousness)
        depth = max(
            sum(of_shock < least for least in MIND["systolic_of_shock"]),
            sum(self._levels[Vital.SPO2] < least for least in MIND["spo2_percent"]),
            len(scale) - 1 if self._since_arrest_s < ARREST["unconscious_after_s"] else 0,
        )
        if self.stated_consciousness:
            depth = scale.index(self.stated_consciousness)
        return scale[max(depth, sum(sedation >= most for most in MIND["sedation"]))]
