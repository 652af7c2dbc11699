"""The waveforms that a DICOM dataset stores, as one part for each channel of each multiplex group."""

import re
from typing import Any, NamedTuple

import numpy as np

from devices.errors import InputError
from devices.files.channels import COUNTS
from dsp.signals import Samples

ARTERIES = r"arterial|aortic|(radial|femoral|brachial) arter(y|ial)"
# DICOM's names for waveforms, and those by which channels are recognised
USUAL_NAMES = {
    rf"(invasive |systemic )?({ARTERIES})( blood)? pressure": "Arterial pressure",
    r"central venous( blood)? pressure": "Venous pressure",
    r"pulse oximetry": "Pleth",
}


class DicomPart(NamedTuple):
    """One channel of one multiplex group. A value is `counts * size + baseline`, in `unit`."""

    name: str
    unit: str
    rate_hz: float
    start_s: float
    counts: Samples
    size: float
    baseline: float

    @property
    def stop_s(self) -> float:
        return self.start_s + len(self.counts) / self.rate_hz


def parts_of(data: Any, number: int) -> list[DicomPart]:
    """The channels of the group with this number."""
    group = data.WaveformSequence[number]
    if not 0 < (rate_hz := float(group.SamplingFrequency)) < np.inf:
        raise ValueError("there is no sampling rate")
    start_s = float(group.get("MultiplexGroupTimeOffset") or 0) / 1000
    parts = []
    for name, channel, counts in zip(
        names_in(group), group.ChannelDefinitionSequence, _counts(data, number).T, strict=True
    ):
        units = channel.get("ChannelSensitivityUnitsSequence") or [{}]
        size = float(channel.get("ChannelSensitivity") or 0)
        unit = re.sub(r"[\[\]]", "", str(units[0].get("CodeValue", ""))) if size else COUNTS  # as in "mm[Hg]"
        size *= float(channel.get("ChannelSensitivityCorrectionFactor") or 1)
        parts.append(DicomPart(name, unit, rate_hz, start_s, counts, size, float(channel.get("ChannelBaseline") or 0)))
    return parts


def names_in(group: Any) -> list[str]:
    names = []
    for place, channel in enumerate(group.get("ChannelDefinitionSequence") or (), 1):
        sources = channel.get("ChannelSourceSequence") or [{}]
        names.append(usual_name(str(sources[0].get("CodeMeaning") or channel.get("ChannelLabel") or place)))
    return names


def usual_name(meaning: str) -> str:
    name = re.sub(r"\s*\(.*|\s+waveform$", "", meaning, flags=re.IGNORECASE)
    return next((usual for pattern, usual in USUAL_NAMES.items() if re.fullmatch(pattern, name, re.IGNORECASE)), name)


def _counts(data: Any, number: int) -> Samples:
    """A group's (samples, channels), with NaN for its padding, which marks a missing sample."""
    from pydicom.waveforms.numpy_handler import multiplex_array

    group = data.WaveformSequence[number]
    stored = multiplex_array(data, number, as_raw=True)
    _, is_little_endian = data.original_encoding
    # pydicom takes all samples for little-endian. Big-endian files swap words of 16 bits, whatever a sample's size.
    if not is_little_endian and stored.itemsize != 2 and (stored.itemsize > 2 or group["WaveformData"].VR != "OB"):
        raise InputError(
            "", f"it is big-endian, with samples of {8 * stored.itemsize} bits; export it as little-endian"
        )
    counts = (stored if is_little_endian else stored.byteswap()).astype(float)
    if padding := group.get("WaveformPaddingValue"):
        counts[stored == np.frombuffer(padding[: stored.itemsize], stored.dtype)[0]] = np.nan
    return np.asarray(counts)
