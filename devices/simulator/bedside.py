"""The sensors on a virtual patient. Each gives nothing until it is attached."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from devices.care import Probe
from devices.simulator.lungs import Capnogram
from devices.simulator.pulse import PulseWave
from devices.simulator.vitals import MODEL, Vitals
from dsp.pressure import Pressure
from dsp.signals import RATE_HZ, Block, Channel, Samples, gap

SENSORS = MODEL["sensors"]
INSPIRED = 0.35  # of the time from one breath to the next
INSPIRATION_S = (0.5, 1.4)
PROBE_OF = {
    Channel.BEDSIDE_PLETH: Probe.OXIMETER,
    Channel.BEDSIDE_SPO2: Probe.OXIMETER,
    Channel.BEDSIDE_ABP: Probe.ARTERIAL_LINE,
    Channel.CO2: Probe.CAPNOGRAPH,
    Channel.BEDSIDE_TEMPERATURE: Probe.THERMOMETER,
}


class Cuff(NamedTuple):
    """What a cuff shows. Its latest reading is NaN if it found no pressure."""

    is_measuring: bool = False
    reading: Pressure | None = None


class Bedside:
    """Turns the true vital signs into what the attached sensors give."""

    def __init__(self, good_depth_mm: float) -> None:
        self.attached: set[Probe] = set()
        self.cuff = Cuff()
        self.block: Block = dict.fromkeys(PROBE_OF, gap(0))  # of the latest step
        self._time_s = 0.0
        self._pulse = PulseWave(good_depth_mm)
        self._capnogram = Capnogram()
        self._breathed_s = -math.inf
        self._had_pulse = True
        self._cuff_s = math.inf  # when it next starts, or has its reading
        self._pulsing_s = 0.0  # for which the oximeter has had a pulse to read

    def attach(self, probe: Probe) -> None:
        """Attaches a sensor. A cuff starts to measure, unless it is doing so."""
        self.attached.add(probe)
        if probe is Probe.CUFF and not self.cuff.is_measuring:
            self._cuff_s = self._time_s

    def breathe(self) -> None:
        """Passes a breath through the capnograph."""
        self._capnogram.breathe(float(np.clip(INSPIRED * (self._time_s - self._breathed_s), *INSPIRATION_S)))
        self._breathed_s = self._time_s

    def step(self, chest_mm: Samples, beats_s: Sequence[float], vitals: Vitals, has_pulse: bool) -> Pressure | None:
        """Makes the next `block`, and returns the cuff's reading if it has just finished one."""
        count = len(chest_mm)
        self._time_s += count / RATE_HZ
        if self._had_pulse and not has_pulse:  # or a living patient's last breath would end, and be read, in the arrest
            self._capnogram.empty()
        self._had_pulse = has_pulse
        if has_pulse and vitals.breaths_per_min >= 1 and self._time_s - self._breathed_s >= 60 / vitals.breaths_per_min:
            self.breathe()
        abp_mmhg, pleth = self._pulse(chest_mm, beats_s, vitals, has_pulse)
        signals = {
            Channel.BEDSIDE_PLETH: pleth,
            Channel.BEDSIDE_SPO2: np.full(count, self._spo2_percent(count / RATE_HZ, vitals, has_pulse)),
            Channel.BEDSIDE_ABP: abp_mmhg,
            Channel.CO2: self._capnogram.at_level(count, vitals.etco2_mmhg),
            Channel.BEDSIDE_TEMPERATURE: np.full(count, round(vitals.temperature_c, 1)),
        }
        self.block = {name: signals[name] if probe in self.attached else gap(count) for name, probe in PROBE_OF.items()}
        return self._work_cuff(vitals, has_pulse) if self._time_s >= self._cuff_s else None

    def _spo2_percent(self, duration_s: float, vitals: Vitals, has_pulse: bool) -> float:
        is_readable = has_pulse and vitals.systolic_mmhg >= SENSORS["oximeter_reads_from_mmhg"]
        self._pulsing_s = self._pulsing_s + duration_s if is_readable and Probe.OXIMETER in self.attached else 0.0
        return round(vitals.spo2_percent) if self._pulsing_s >= SENSORS["oximeter_takes_s"] else math.nan

    def _work_cuff(self, vitals: Vitals, has_pulse: bool) -> Pressure | None:
        if not self.cuff.is_measuring:
            self.cuff = self.cuff._replace(is_measuring=True)
            self._cuff_s = self._time_s + SENSORS["cuff_takes_s"]
            return None
        reading = Pressure(self._time_s, math.nan, math.nan)
        if has_pulse and vitals.systolic_mmhg >= SENSORS["cuff_reads_from_mmhg"]:
            reading = Pressure(self._time_s, round(vitals.systolic_mmhg), round(vitals.diastolic_mmhg))
        self.cuff = Cuff(False, reading)
        self._cuff_s = self._time_s + SENSORS["cuff_every_s"] - SENSORS["cuff_takes_s"]
        return reading
