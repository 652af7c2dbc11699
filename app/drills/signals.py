"""How a drill's patient answers to the CPR and the breaths, and the signals that come of it."""

from collections.abc import Sequence

import numpy as np

from app.drills.care import Care
from app.drills.drill_file import Drill
from app.resuscitation.breaths import Known
from app.resuscitation.conditions import Conditions
from app.resuscitation.course import Course
from app.resuscitation.guidelines import RATIOS, Guideline
from app.resuscitation.moment import Moment
from devices.care import Procedure
from devices.events import (
    Mode,
)
from devices.simulator.arrest import Needs
from devices.simulator.body import Support
from devices.simulator.lungs import Capnogram
from devices.simulator.patient import Patient
from devices.simulator.waves import waves_of
from dsp.signals import Block, Channel, Samples, to_samples
from dsp.stream import SampleBuffer

ECG_KEPT_S = 1.5
BREATHED_WITHIN_S = 25.0  # longer than a set of compressions


def needs_under(guideline: Guideline) -> Needs:
    """The CPR that a virtual patient needs, which is just what the guideline asks for."""
    least_per_min, most_per_min = guideline.rate_per_min
    return Needs(guideline.depth_mm.low, least_per_min, most_per_min, guideline.most_leaning_mm)


class PatientSignals:
    """Makes the ECG and the other waveforms, step by step."""

    def __init__(
        self, drill: Drill, conditions: Conditions, care: Care, course: Course, rng: np.random.Generator
    ) -> None:
        self.patient = Patient(rng, drill.artifact_mv)
        self.ecg_mv = SampleBuffer(to_samples(ECG_KEPT_S))  # as the pads see it
        self.co2_mmhg = np.empty(0)
        self._drill = drill
        self._usual_breaths_per_min = conditions.breath_aims.per_min.middle
        self._care = care
        self._course = course
        self._needs = needs_under(course.guideline)
        self._flow = 0.0
        self._capnogram = Capnogram()
        self._breaths_seen = 0

    @property
    def beats_s(self) -> Sequence[float]:
        """The true R waves round now, for a patient with vital signs."""
        return self.patient.heart.beats_s if self._drill.has_vitals else ()

    @property
    def waveforms(self) -> Block:
        """The other signals, beside the ECG that `sense` gave last."""
        if self._drill.has_vitals:
            return self._care.bedside.block
        return {Channel.CO2: self.co2_mmhg} if self._drill.defibrillator is Mode.MANUAL else {}

    def live_through(self, duration_s: float, moment: Moment, sensor_is_lost: bool) -> bool:
        """Lets the patient answer to this stretch, and returns whether a treatment has just ended a fast rhythm."""
        care = self._care
        if not sensor_is_lost:  # else the CPR is taken to go on as it was
            self._flow = self._needs.flow(moment.compression) if moment.compression and moment.is_compressing else 0.0
        care.arrest.perfuse(duration_s, self._flow, 0.0 if sensor_is_lost else moment.idle_s)
        is_converted = care.is_active and care.step(duration_s, Support(self._flow, self._breaths_per_min(moment)))
        self.patient.heart.rhythm = waves_of(care.arrest.heart, care.body) if care.is_active else care.arrest.heart
        return is_converted

    def sense(self, chest_mm: Samples, moment: Moment) -> Samples:
        """Returns the ECG while the chest moves like this, and makes the other signals."""
        ecg_mv = self.patient(chest_mm)
        self.ecg_mv.append(ecg_mv)
        has_breathed = len(self._course.breath_log.given) != self._breaths_seen
        self._breaths_seen = len(self._course.breath_log.given)
        if self._drill.has_vitals:
            if has_breathed:
                self._care.bedside.breathe()
            self._care.sense(chest_mm, self.beats_s)
        elif self._drill.defibrillator is Mode.MANUAL:
            if has_breathed and moment.has_airway:  # on which the sensor sits
                self._capnogram.breathe()
            self.co2_mmhg = self._capnogram(len(chest_mm), self._flow, self._care.arrest.has_pulse)
        return ecg_mv

    def _breaths_per_min(self, moment: Moment) -> float:
        """The breaths that the team gives. Where nobody counts them, a bag or the pauses of CPR stand for them."""
        log = self._course.breath_log
        if log.known is Known.NOT:
            is_bagged = moment.has_airway or Procedure.BAG in self._care.therapy.procedures
            is_in_pauses = RATIOS[self._drill.ratio] and moment.idle_s < BREATHED_WITHIN_S
            return self._usual_breaths_per_min if is_bagged or is_in_pauses else 0.0
        if not log.given or moment.time_s - log.given[-1].time_s > BREATHED_WITHIN_S:
            return 0.0
        return moment.breaths_per_min if moment.breaths_per_min > 0 else self._usual_breaths_per_min
