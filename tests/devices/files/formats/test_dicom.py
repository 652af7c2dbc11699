from copy import deepcopy
from datetime import datetime
from pathlib import Path

import numpy as np
import pydicom
import pytest
from pydicom import examples

from devices.errors import InputError
from devices.files import open_recording
from devices.recording import Request
from dsp.signals import Channel
from tests.made import heart

SAMPLE = Path(examples.get_path("waveform"))


@pytest.mark.parametrize(("asked", "column"), [(None, 0), ("Lead II", 1)])
def test_the_librarys_own_ecg_opens_in_millivolts(asked, column):
    recording = open_recording(SAMPLE, Request(ecg=asked))
    expected_uv = pydicom.dcmread(SAMPLE).waveform_array(0)[:, column]
    np.testing.assert_allclose(recording.read(0, 10)[Channel.ECG], expected_uv / 1000)
    assert (recording.duration_s, recording.started) == (10, datetime(2013, 1, 25, 10, 59, 19))
    assert "Lead V6" in recording.remarks[0]


def test_padding_is_a_gap(tmp_path):
    data = pydicom.dcmread(SAMPLE)
    group = data.WaveformSequence[0]
    group.add_new("WaveformPaddingValue", "OW", b"\x00\x80")
    group.WaveformData = b"\x00\x80" * 12 * 100 + group.WaveformData[2400:]
    data.save_as(tmp_path / "ecg")
    assert np.isnan(open_recording(tmp_path / "ecg").read(0, 10)[Channel.ECG]).sum() == 100


def test_a_picture_and_a_cut_file_are_named(tmp_path):
    (tmp_path / "cut.dcm").write_bytes(SAMPLE.read_bytes()[:100_000])
    for path, words in ((Path(examples.get_path("ct")), "no waveform"), (tmp_path / "cut.dcm", "cut off")):
        with pytest.raises(InputError, match=words):
            open_recording(path)


ECG_UV = (1000 * heart(4)).round()
PRESSURE_MMHG = np.full(1000, 80)


def group_of(*channels, rate_hz=250, start_s=0, originality="ORIGINAL", stored_as="<i2"):
    """A multiplex group. Each channel is a name, a unit, the size of a count, and the counts."""
    group = pydicom.dcmread(SAMPLE).WaveformSequence[0]
    group.ChannelDefinitionSequence = [deepcopy(group.ChannelDefinitionSequence[0]) for _ in channels]
    for definition, (name, unit, size, _) in zip(group.ChannelDefinitionSequence, channels, strict=True):
        definition.ChannelSourceSequence[0].CodeMeaning = name
        definition.ChannelSensitivityUnitsSequence[0].CodeValue = unit
        definition.ChannelSensitivity = size
    counts = np.column_stack([channel[3] for channel in channels])
    group.NumberOfWaveformSamples, group.NumberOfWaveformChannels = counts.shape
    group.SamplingFrequency = rate_hz
    group.MultiplexGroupTimeOffset = 1000 * start_s
    group.WaveformOriginality = originality
    group.WaveformBitsAllocated = 8 * np.dtype(stored_as).itemsize
    group.WaveformSampleInterpretation = "SS" if group.WaveformBitsAllocated == 16 else "SL"
    group.add_new("WaveformData", "OW", counts.astype(stored_as).tobytes())
    return group


def opened(folder, *groups, is_little_endian=True, **request):
    data = pydicom.dcmread(SAMPLE)
    data.WaveformSequence = list(groups)
    if not is_little_endian:
        data.file_meta.TransferSyntaxUID = pydicom.uid.ExplicitVRBigEndian
    pydicom.dcmwrite(folder / "a.dcm", data, little_endian=is_little_endian, implicit_vr=False, force_encoding=True)
    return open_recording(folder / "a.dcm", Request(**request))


@pytest.mark.parametrize(("asked", "column"), [("II", 1), ("v5", 10), ("aVR", 3), ("3", 2)])
def test_a_lead_is_chosen_by_its_short_name(asked, column):
    expected_uv = pydicom.dcmread(SAMPLE).waveform_array(0)[:, column]
    np.testing.assert_allclose(open_recording(SAMPLE, Request(ecg=asked)).read(0, 10)[Channel.ECG], expected_uv / 1000)


def test_a_lead_goes_on_in_a_group_of_another_rate_and_unit(tmp_path):
    later = group_of(("Lead II", "mV", 0.001, ECG_UV.repeat(2)), rate_hz=500, start_s=4)
    recording = opened(tmp_path, later, group_of(("Lead II", "uV", 1, ECG_UV)))
    assert (recording.duration_s, "resampled" in recording.remarks[0]) == (8, True)
    np.testing.assert_allclose(recording.read(0, 8)[Channel.ECG][::2], np.tile(ECG_UV, 2) / 1000)


@pytest.mark.parametrize("is_one_group", [True, False])
def test_the_second_channel_of_one_name_is_named_and_can_be_chosen(tmp_path, is_one_group):
    channels = [("Lead II", "uV", 1, 0 * ECG_UV), ("Lead II", "uV", 1, ECG_UV)]
    groups = [group_of(*channels)] if is_one_group else list(map(group_of, channels))
    assert "Lead II (channel 2) is not used" in opened(tmp_path, *groups).remarks[0]
    for asked in ("2", "Lead II (channel 2)"):
        np.testing.assert_allclose(opened(tmp_path, *groups, ecg=asked).read(0, 4)[Channel.ECG], ECG_UV / 1000)


def test_a_derived_group_that_is_left_out_is_named(tmp_path):
    derived = group_of(("Arterial pressure waveform", "mm[Hg]", 1, PRESSURE_MMHG), originality="DERIVED")
    (remark,) = opened(tmp_path, group_of(("Lead II", "uV", 1, ECG_UV)), derived).remarks
    assert remark == "its derived waveforms are left out: RHYTHM (Arterial pressure)"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Arterial", [Channel.ABP]),
        ("Aortic", [Channel.ABP]),
        ("Central venous", [Channel.CVP]),
        ("Pulmonary artery", []),
    ],
)
def test_pressures_are_known_by_the_standards_names(tmp_path, name, expected):
    group = group_of(("Lead II", "uV", 1, ECG_UV), (f"{name} pressure waveform", "mm[Hg]", 1, PRESSURE_MMHG))
    block = opened(tmp_path, group).read(0, 4)
    assert {c: x[0] for c, x in block.items() if c is not Channel.ECG} == dict.fromkeys(expected, 80)


def test_big_endian_samples_are_read_or_refused_as_such(tmp_path):
    lead = ("Lead II", "uV", 1, ECG_UV)
    recording = opened(tmp_path, group_of(lead, stored_as=">i2"), is_little_endian=False)
    np.testing.assert_allclose(recording.read(0, 4)[Channel.ECG], ECG_UV / 1000)
    with pytest.raises(InputError, match="big-endian"):
        opened(tmp_path, group_of(lead, stored_as=">i4"), is_little_endian=False)
