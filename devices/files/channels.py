"""Recognises a file's channels by name and unit."""

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from devices.hints import Hinted
from devices.recording import Ambiguous, Request
from dsp.channels import ACCELERATION, CHANNELS, MILLIMETRES, MILLIVOLTS, G
from dsp.compressions.tracker import AXES, sensor_channels
from dsp.signals import Channel

SPELLINGS = {
    **{"millivolt": "mv", "microvolt": "uv", "mikrovolt": "uv", "mcv": "uv", "volt": "v", "ω": "ohm", "inch": "in"},
    **{"m/s/s": "m/s2", "ms-2": "m/s2", "m/sec2": "m/s2", "m_s2": "m/s2", "°/s": "deg/s", "dps": "deg/s"},
    **{"deg_s": "deg/s", "rad_s": "rad/s", "kg": "kgf", "l_min": "l/min"},
}
ELECTRODES = r"(fp|af|f|ft|fc|t|c|cp|p|po|o|a|m)(\d+|z)\w*"  # an EEG's
NOT_ECG_WORDS = r"eeg|emg|eog|exg|resp|pleth|ppg|pcg|eda|gsr|abp|cvp|co2|clean|atrial|batt|vbat|vcc|chin|leg|snor"
NOT_ECG_NAMES = rf".*({NOT_ECG_WORDS}).*|{ELECTRODES}"
BARE_AXIS = r"(value)?{}(axis)?"  # which may as well be a lead or a position, so it needs its unit
FACTOR = r"\d{1,3}|0[.,]\d+|\d+[.,](?:\d\d?|\d{4,})"  # but not "1,000", which may be one or a thousand
MULTIPLE = rf"({FACTOR})\s*([^\d.,].*?)(?:\s*/\s*(?:lsb|bit|count|digit))?"  # as in "2.5 µV/LSB"
COUNTS = "counts"  # the unit of a channel that has no scale
NOT_SIGNALS = r".*(time|zeit|date|index|event|note|comment).*|t|n|seq|sample|"  # never guessed to be an ECG
# By a name's last word, so that "ECG time" is no signal, but "Realtime ECG" and "Perfusion index" are.
BOOKKEEPING = (
    r"(.* )?((date ?)?time( ?stamp)?|\w*zeit|date|event|note|comment)s?( \d+| [mun]?s)?"
    r"|((sample|row|packet|frame) ?)?index|t|n|seq|sample|started"
)
# What our exports and the phones' apps work out from an accelerometer, and what our exports work out from the rest
FROM_ACCELERATION = rf"depthestimate|absolute({ACCELERATION}).*|at|gftotal|tgf"
FROM_CLEANING = r"clean(doubt|pleth|abp|cvp|pcg)?|atrial|doubt"
DERIVED_NAMES = f"{FROM_ACCELERATION}|{FROM_CLEANING}"
MOST_LISTED = 12
LONGEST_SHOWN = 40

# The field of `Request`, and the command's option, that names each channel.
OPTIONS = {Channel.ECG: "ecg", Channel.DEPTH: "depth", **dict.fromkeys((Channel.ACC, *AXES), "acc")}


class Column(NamedTuple):
    """Where a channel is in a file, counted from 0, and the factor for its values."""

    number: int
    scale: float  # to the channel's own unit
    is_per_count: bool = False  # the request's own scale, which is for the values as they are stored


def label_of(channel: Channel) -> tuple[str, str]:
    """A name and a unit by which this channel is recognised again."""
    own = {Channel.KEY: "KEYPRESS", Channel.BEDSIDE_TEMPERATURE: "BEDSIDE_TEMP"}  # EDF has room for 16 letters
    return own.get(channel, channel.name), CHANNELS[channel].unit or "NU"


def plain_name(name: str) -> str:
    """A name in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", name).lower()


def plain_unit(unit: str) -> str:
    """A unit in lower case and in one spelling, so that "µV" and "microvolts" are both "uv"."""
    plain = re.sub(r"[\s^*]", "", unit).lower().translate({0xB5: "u", 0x3BC: "u", 0xB2: "2"})
    singular = re.sub(r"(?<=volt)s$|(?<=ohm)s$|(?<=inch)es$", "", plain)
    return SPELLINGS.get(singular, singular)


def is_unit(text: str) -> bool:
    return any(_scale(row.units, text) for row in CHANNELS.values() if row.units)


def recognise(
    path: Path, names: Sequence[str], units: Sequence[str], request: Request, signals: Collection[int] | None = None
) -> dict[Channel, Column]:
    """Finds each channel among a file's columns. Raises Ambiguous if a `Request` must say more.

    The first column of each kind is taken. With no lead named, the first voltage not named as something else is the
    ECG. A remark names the `signals` that are left over; by default, every column is one.
    """
    request.notes.columns = names
    units = [
        unit or ("g" if re.fullmatch("gf[xyz]", plain_name(name)) else "")
        for name, unit in zip(names, units, strict=True)
    ]
    candidates = _candidates(path, names, units, request)
    scaled = _option_to_scale(candidates, units, request) if request.scale else None
    found = {}
    told = set()
    for channel, numbers in candidates.items():
        option = OPTIONS.get(channel)
        scales = CHANNELS[channel].units
        if request.scale and option == scaled:
            found[channel] = Column(numbers[0], request.scale, is_per_count=True)
        elif usable := [
            Column(n, scale) for n in numbers if (scale := _scale(scales, _unit(channel, units[n], request)))
        ]:
            found[channel] = usable[0]
        elif CHANNELS[channel].has_a_usual_unit and not units[numbers[0]]:
            found[channel] = Column(numbers[0], 1.0)
            request.remark(f"{names[numbers[0]]} has no unit, and is taken to be in {CHANNELS[channel].unit}")
        elif option:
            name = _shown(names, numbers[0])
            cause = _why_no_scale(option, name, _unit(channel, units[numbers[0]], request), scales or {})
            raise Ambiguous(path, cause).among(names)
        else:
            told.add(numbers[0])
            request.remark(f"{names[numbers[0]]} is left out, as it is not in {' or '.join(scales or ())}")
    axes = [names[found[axis].number] for axis in AXES if axis in found]
    if 0 < len(axes) < len(AXES) and Channel.ACC not in found:
        lacking = Hinted(
            f"of the three axes of acceleration it has only {' and '.join(axes)}", "{acc} can name the vertical"
        )
        if not sensor_channels(found):
            raise Ambiguous(path, lacking).among(names)
        request.remark(lacking)
    if not (sensor_channels(found) or Channel.FLOW in found or (found and request.is_part)):
        listing = ", ".join(f"{name} ({unit})" if unit else name for name, unit in zip(names[:30], units, strict=False))
        raise Ambiguous(
            path,
            Hinted(f"no ECG or compression channel; its channels are: {listing or 'none'}", _naming_hint(units)),
        ).among(names)
    left = set(range(len(names)) if signals is None else signals) - told - {one.number for one in found.values()}
    remark_on_unused(names, left, request, units)
    return found


def remark_on_unused(
    names: Sequence[str], numbers: Collection[int], request: Request, units: Sequence[str] = ()
) -> None:
    """Names these columns as unused, but for those that are no signals, or were worked out from others."""
    signals = [n for n in sorted(numbers) if any(map(is_unit, units[n : n + 1])) or not _is_bookkeeping(names[n])]
    unused = [_shown(names, n) for n in signals if not _is_derived(names[n], names)]
    if not unused:
        return
    listing = ", ".join(name[:LONGEST_SHOWN] for name in unused[:MOST_LISTED])
    listing += f" and {len(unused) - MOST_LISTED} more" if len(unused) > MOST_LISTED else ""
    words = f"its channels {listing} are not used" if len(unused) > 1 else f"its channel {listing} is not used"
    request.remark(Hinted(words, "{ecg}, {depth} or {acc} can choose one"))


def _shown(names: Sequence[str], number: int) -> str:
    """A column's name, or its place if it has none. An option takes either."""
    return names[number].strip() or str(number + 1)


def _is_bookkeeping(name: str) -> bool:
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return bool(re.fullmatch(BOOKKEEPING, " ".join(words)))


def _is_derived(name: str, names: Sequence[str]) -> bool:
    """Whether a column was worked out from others that the file holds too."""
    if not re.fullmatch(DERIVED_NAMES, plain_name(name)):
        return False
    source = r"(clean)?doubt|clean(pleth|abp|cvp|pcg)"
    if re.fullmatch(FROM_ACCELERATION, plain_name(name)):
        source = f"{CHANNELS[Channel.ACC].names}|({CHANNELS[Channel.ACC_X].names})(ms2)?"
    return any(re.fullmatch(source, plain_name(other)) for other in names)


def _naming_hint(units: Sequence[str]) -> str:
    """The options that can name a channel in one of these units; all three, if no unit says."""
    kinds = {"{ecg}": MILLIVOLTS, "{depth}": MILLIMETRES, "{acc}": G}
    *others, last = [one for one, scales in kinds.items() if any(_scale(scales, unit) for unit in units)] or kinds
    return f"{', '.join(others)} or {last} can name one" if others else f"{last} can name one"


def is_channels_name(name: str) -> bool:
    return any(re.fullmatch(row.names, plain_name(name)) for row in CHANNELS.values())


def _candidates(path: Path, names: Sequence[str], units: Sequence[str], request: Request) -> dict[Channel, list[int]]:
    """The columns that could be each channel."""
    asked = dict(_asked_for(path, names, request))
    free = {number: plain_name(name) for number, name in enumerate(names) if number not in asked.values()}
    candidates = {}
    for channel, row in CHANNELS.items():
        option = OPTIONS.get(channel)
        if option and getattr(request, option):
            candidates[channel] = [asked[channel]] if channel in asked else []
            continue
        candidates[channel] = [number for number, name in free.items() if re.fullmatch(row.names, name)]
        if channel in AXES:
            bare = (n for n, name in free.items() if re.fullmatch(BARE_AXIS.format("xyz"[AXES.index(channel)]), name))
            candidates[channel] += [n for n in bare if _scale(G, request.acc_unit or units[n])]
    if request.acc and not request.depth:  # it must not lose to a better kind of sensor
        candidates[Channel.DEPTH] = []
    if not candidates[Channel.ECG] and not request.ecg:
        taken = {number for numbers in candidates.values() for number in numbers}
        candidates[Channel.ECG] = _guessed_ecg({n: free[n] for n in free if n not in taken}, units, request)
        if candidates[Channel.ECG] and list(names) != ["1"]:  # a lone column with no heading can be nothing else
            name = names[candidates[Channel.ECG][0]]
            request.remark(Hinted(f"channel {name} is taken for the ECG", "{ecg} can name another"))
    return {channel: numbers for channel, numbers in candidates.items() if numbers}


def _guessed_ecg(free: dict[int, str], units: Sequence[str], request: Request) -> list[int]:
    """The columns that may be an ECG, where none is named as one.

    They are the voltages that have no other name; or the only column there is, once the user has given its unit.
    """
    voltages = [n for n in free if _scale(MILLIVOLTS, units[n])]
    if any(re.fullmatch(f".*eeg.*|{ELECTRODES}", free[n]) for n in voltages):  # whose channels are many
        return []
    unitless = [n for n in free if not units[n] and not re.fullmatch(NOT_SIGNALS, free[n])]
    only = unitless if len(unitless) == 1 and (request.ecg_unit or request.scale) else []
    return [n for n in voltages if not _is_other(free[n])] or only


def _option_to_scale(candidates: dict[Channel, list[int]], units: Sequence[str], request: Request) -> str | None:
    """The option whose channel the request's `scale` applies to.

    It is the first of ECG, depth and acceleration that lacks a unit, or else the first that there is.
    """
    present = [channel for channel in OPTIONS if channel in candidates]
    lacking = [
        channel
        for channel in present
        if not any(_scale(CHANNELS[channel].units, _unit(channel, units[n], request)) for n in candidates[channel])
    ]
    return next((OPTIONS[channel] for channel in (*lacking, *present)), None)


def _unit(channel: Channel, stated: str, request: Request) -> str:
    """A channel's unit: the one that the user gave, or else the stated one.

    No unit can stand in for a missing scale.
    """
    given = getattr(request, f"{OPTIONS[channel]}_unit") if channel in OPTIONS and stated != COUNTS else None
    return given or stated


def _why_no_scale(option: str, name: str, unit: str, scales: dict[str, float]) -> str:
    own_unit = next(iter(scales))
    if unit == COUNTS:
        return Hinted(f"channel {name} has no scale", f"give {{scale}} in {own_unit} for each count")
    return Hinted(
        f"channel {name} is in {unit!r}" if unit else f"channel {name} has no unit",
        f"give {{{option}_unit}} as one of {', '.join(scales)}, or {{scale}} in {own_unit} for each count",
    )


def scale_to(channel: Channel, unit: str) -> float | None:
    """The factor from this unit to the channel's own; None if it is of another kind."""
    return _scale(CHANNELS[channel].units, unit)


def _asked_for(path: Path, names: Sequence[str], request: Request) -> Iterator[tuple[Channel, int]]:
    """The channels that the request names, each with its column."""
    axes = request.acc.split(",") if request.acc else []
    if len(axes) not in (0, 1, 3):
        cause = Hinted("acceleration is one channel, or three between commas", "correct {acc}")
        raise Ambiguous(path, cause).among(names)
    wanted = {Channel.ECG: request.ecg, Channel.DEPTH: request.depth}
    wanted.update(zip(AXES if len(axes) > 1 else [Channel.ACC], axes, strict=False))
    for channel, text in wanted.items():
        if text:
            # As given, then without a unit.
            spellings = (plain_name(text), plain_name(re.sub(r"[(\[].*|_[a-zA-Z]{1,2}$", "", text)))
            number = next((n for wish in spellings for n, name in enumerate(names) if plain_name(name) == wish), None)
            if number is None and text.isdecimal() and 0 < int(text) <= len(names):
                number = int(text) - 1
            if number is None:
                raise Ambiguous(path, f"it has no channel {text!r}, only {', '.join(names[:30])}").among(names)
            yield channel, number


def _scale(scales: dict[str, float] | None, unit: str) -> float | None:
    """The factor for this unit, or None if it is not among `scales`."""
    if scales is None:
        return 1.0
    multiple = re.fullmatch(MULTIPLE, unit.strip(), re.IGNORECASE)
    size, unit = (float(multiple[1].replace(",", ".")), multiple[2]) if multiple else (1.0, unit)
    by_lower_name = {name.lower(): scale for name, scale in scales.items()}
    factor = size * by_lower_name.get(plain_unit(unit), 0.0)
    return factor or None


def _is_other(name: str) -> bool:
    return any(re.fullmatch(pattern, name) for pattern in (NOT_ECG_NAMES, *(row.names for row in CHANNELS.values())))
