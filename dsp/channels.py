"""The table of channels: all that readers, the recorder, the screen and the exports need to know of each.

To add a waveform, give it a name in `Channel` and in `Trace`, and a row in `CHANNELS`. It is then read from files and
boards, recorded, drawn, inspected and exported. Whatever is measured from it is wired in `dsp/pipeline.py`.
"""

import math
from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

GRAVITY_MM_S2 = 9806.65


class Channel(StrEnum):
    """What a source can measure. Each channel has one unit, to which sources convert."""

    ECG = "ecg_mv"
    ACC = "acc_g"  # one axis, up positive, gravity included
    ACC_X = "acc_x_g"
    ACC_Y = "acc_y_g"
    ACC_Z = "acc_z_g"
    GYRO_X = "gyro_x_deg_s"  # about the same axes, right-handed
    GYRO_Y = "gyro_y_deg_s"
    GYRO_Z = "gyro_z_deg_s"
    DEPTH = "depth_mm"  # positive into the chest
    FORCE = "force_n"
    IMP = "impedance_ohm"
    KEY = "key"  # 1 at each press
    PLETH = "pleth"  # in any unit
    ABP = "abp_mmhg"  # arterial pressure
    CVP = "cvp_mmhg"  # central venous pressure
    PCG = "pcg"  # heart sounds, in any unit
    CO2 = "co2_mmhg"  # the capnogram
    FLOW = "flow_l_min"  # of air, positive into the lungs
    # A defibrillator's own waveforms. They are only shown: none is a compression sensor, and none is cleaned.
    PADS_IMP = "pads_impedance_ohm"
    DEVICE_FILTERED = "device_filtered_mv"  # the ECG, after its own filter for compressions
    DEVICE_PLETH = "device_pleth"  # in any unit
    # A drill's bedside monitor. None is cleaned, since what the compressions do to them is the lesson.
    BEDSIDE_PLETH = "bedside_pleth"  # from 0 to 100
    BEDSIDE_ABP = "bedside_abp_mmhg"
    BEDSIDE_SPO2 = "bedside_spo2_percent"
    BEDSIDE_TEMPERATURE = "bedside_temperature_c"


class Trace(StrEnum):
    """What the pipeline draws, at 250 Hz. Sample n of every trace belongs to the same instant."""

    ECG = "ecg_mv"
    CLEAN = "clean_mv"
    DEPTH = "depth_mm"
    ATRIAL = "atrial_mv"
    DOUBT = "doubt"  # a `Doubt` for each sample of the cleaned ECG
    PLETH = "pleth_clean"
    ABP = "abp_clean_mmhg"
    CVP = "cvp_clean_mmhg"
    PCG = "pcg_clean"
    CO2 = "co2_mmhg"
    FLOW = "flow_l_min"
    PADS_IMP = "pads_impedance_ohm"
    DEVICE_FILTERED = "device_filtered_mv"
    DEVICE_PLETH = "device_pleth"
    BEDSIDE_PLETH = "bedside_pleth"
    BEDSIDE_ABP = "bedside_abp_mmhg"
    BEDSIDE_SPO2 = "bedside_spo2_percent"
    BEDSIDE_TEMPERATURE = "bedside_temperature_c"


class Waveform(NamedTuple):
    """How a channel that has a lane of its own is processed and drawn."""

    trace: Trace
    colour: str  # the name of a colour in `app/ui/kit/theme.py`
    is_cleaned: bool = True  # of the compression artifact. If not, it is shown as measured, and at once.
    slowest_hz: float = 15  # below this rate, a channel that is not cleaned is left out, and not refused
    tops: tuple[float, ...] = ()  # its lane runs from zero to the first of these that holds it; with none, it is fitted
    is_for_review: bool = False  # it is then left off the live screen, and out of `signals.csv`


class ChannelRow(NamedTuple):
    """What is known of one channel."""

    title: str  # for the user
    names: str  # a pattern for its name in a file, in lower case and with only letters and digits
    units: dict[str, float] | None  # those that a file may use, each with its factor to the first. None takes any.
    step: float  # the resolution at which a session stores it, in its own unit
    waveform: Waveform | None = None
    has_a_usual_unit: bool = False  # a file that states none is read in the channel's own, with a remark

    @property
    def unit(self) -> str:
        """The channel's own unit; empty if it has none."""
        return next(iter(self.units or ()), "")


MILLIVOLTS = {"mV": 1.0, "uV": 1e-3, "V": 1e3, "nV": 1e-6}
G = {"g": 1.0, "mg": 1e-3, "m/s2": 1e3 / GRAVITY_MM_S2}
MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4}
DEGREES_A_SECOND = {"deg/s": 1.0, "rad/s": math.degrees(1)}
OHMS = {"Ohm": 1.0, "mOhm": 1e-3}
MMHG = {"mmHg": 1.0, "kPa": 7.50062, "cmH2O": 0.735559}
CO2_MMHG = {"mmHg": 1.0, "kPa": MMHG["kPa"], "%": 7.6}  # at sea level

LITRES_A_MINUTE = {"L/min": 1.0, "slm": 1.0, "lpm": 1.0, "L/s": 60.0, "mL/s": 0.06, "mL/min": 1e-3}
FINE = 2.0**-14  # finer than any converter that cprscope reads, in millivolts and in g
COARSE = 2.0**-7

ECG_NAMES = r".*(ecg|ekg).*|(lead|ml)?(i{1,3})|(lead)?(av[rlf]|v(\dr?)?)|mcl\d?|c[mcs]\d|pads|paddles.*|12lead.+"
ACCELERATION = r"acceleration|beschleunigung|accélération|aceleración|accelerazione|versnelling"
ACC_NAMES = rf"(cpr|lineare?|total|user|raw)?(a|acc|accel|{ACCELERATION}|accelerometer|gf)"
GYRO_NAMES = r"(g|gyr|gyro|gyroscope)"


def _acceleration_along(axis: str) -> ChannelRow:
    return ChannelRow("Acceleration", f"{ACC_NAMES}{axis}(axis)?|{axis}(axis)?{ACC_NAMES}", G, FINE)


def _rotation_about(axis: str) -> ChannelRow:
    return ChannelRow("Rotation", GYRO_NAMES + axis, DEGREES_A_SECOND, COARSE)


def _for_review(trace: Trace, colour: str) -> Waveform:
    return Waveform(trace, colour, is_cleaned=False, is_for_review=True)


CHANNELS = {
    Channel.ECG: ChannelRow("ECG", ECG_NAMES, MILLIVOLTS, FINE),
    Channel.ACC: ChannelRow("Acceleration", r"(cpr)?acc(el(eration|erometer)?)?", G, FINE),
    Channel.ACC_X: _acceleration_along("x"),
    Channel.ACC_Y: _acceleration_along("y"),
    Channel.ACC_Z: _acceleration_along("z"),
    Channel.GYRO_X: _rotation_about("x"),
    Channel.GYRO_Y: _rotation_about("y"),
    Channel.GYRO_Z: _rotation_about("z"),
    Channel.DEPTH: ChannelRow("Depth", r"(cpr|compression)?depth", MILLIMETRES, COARSE),
    Channel.FORCE: ChannelRow("Force", r"(cpr|compression)?force", {"N": 1.0, "kgf": 9.80665}, COARSE),
    Channel.IMP: ChannelRow("Impedance", r"imp|tti|(thoracic)?impedance", OHMS, FINE),
    Channel.KEY: ChannelRow("Key", r"keypress", None, 1.0),
    Channel.PLETH: ChannelRow("Pleth", r"pleth.*|ppg.*", None, FINE, Waveform(Trace.PLETH, "amber")),
    Channel.ABP: ChannelRow(
        "Arterial pressure", r"abp|art|bp|arterial(pressure)?", MMHG, COARSE, Waveform(Trace.ABP, "red")
    ),
    Channel.CVP: ChannelRow("Venous pressure", r"cvp|venous(pressure)?", MMHG, COARSE, Waveform(Trace.CVP, "violet")),
    Channel.PCG: ChannelRow("Heart sounds", r"pcg.*|heartsounds?", None, FINE, Waveform(Trace.PCG, "white")),
    Channel.CO2: ChannelRow(
        "CO₂",
        r"(et)?co2(wave(form)?|concentration)?|capno(gram|graphy)?",
        CO2_MMHG,
        COARSE,
        # Anything slower is a trend. On a fitted scale, a weak breath would look like a strong one.
        Waveform(Trace.CO2, "amber", is_cleaned=False, slowest_hz=10, tops=(50, 100)),
    ),
    Channel.FLOW: ChannelRow(
        "Air flow",
        r"(air(way)?|aw|vent(ilation|ilator)?)?flow",
        LITRES_A_MINUTE,
        COARSE,
        Waveform(Trace.FLOW, "white", is_cleaned=False, slowest_hz=10),
        has_a_usual_unit=True,
    ),
    Channel.PADS_IMP: ChannelRow("Pads' impedance", r"padsimp", OHMS, 2.0**-9, _for_review(Trace.PADS_IMP, "violet")),
    Channel.DEVICE_FILTERED: ChannelRow(
        "The device's filtered ECG", r"devicefiltered", MILLIVOLTS, FINE, _for_review(Trace.DEVICE_FILTERED, "white")
    ),
    Channel.DEVICE_PLETH: ChannelRow(
        "The device's pleth", r"devicepleth", None, COARSE, _for_review(Trace.DEVICE_PLETH, "red")
    ),
    Channel.BEDSIDE_PLETH: ChannelRow(
        "Pleth", r"bedsidepleth", None, COARSE, Waveform(Trace.BEDSIDE_PLETH, "violet", is_cleaned=False, tops=(100,))
    ),
    Channel.BEDSIDE_ABP: ChannelRow(
        "Arterial line",
        r"bedsideabp",
        MMHG,
        COARSE,
        Waveform(Trace.BEDSIDE_ABP, "red", is_cleaned=False, tops=(150, 300)),
    ),
    Channel.BEDSIDE_SPO2: ChannelRow(
        "SpO₂", r"bedsidespo2(percent)?", {"%": 1.0}, 1.0, _for_review(Trace.BEDSIDE_SPO2, "violet")
    ),
    Channel.BEDSIDE_TEMPERATURE: ChannelRow(
        "Temperature",
        r"bedsidetemp(erature)?c?",
        {"degC": 1.0},
        COARSE,
        _for_review(Trace.BEDSIDE_TEMPERATURE, "white"),
    ),
}

WAVEFORMS = {channel: row.waveform for channel, row in CHANNELS.items() if row.waveform}
UNCLEANED = {channel: waveform for channel, waveform in WAVEFORMS.items() if not waveform.is_cleaned}
FOR_REVIEW = {waveform.trace for waveform in WAVEFORMS.values() if waveform.is_for_review}


def waveforms_in(rates_hz: Mapping[Channel, float]) -> dict[Channel, Waveform]:
    """The waveforms that a source with these channels can show."""
    return {channel: one for channel, one in WAVEFORMS.items() if rates_hz.get(channel, 0) >= one.slowest_hz}
