import edfio
import numpy as np
import pytest

from app.cli import main
from devices.files import open_recording
from devices.recording import Ambiguous, Request
from dsp.signals import Channel
from tests.devices.files.made import CLIP_MV, as_edf


@pytest.mark.parametrize("unit", [b"\xb5V", "µV".encode(), "μV".encode(), b"\x83\xcaV", b"UV"])
def test_edf_microvolts_in_any_spelling(tmp_path, unit):
    path = as_edf(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"uV      ", unit.ljust(8), 1))
    np.testing.assert_allclose(open_recording(path).read(0, 12)[Channel.ECG], CLIP_MV, atol=1e-4)


def test_the_gaps_of_a_discontinuous_edf_keep_their_length(tmp_path):
    path = as_edf(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+11\x14\x14", b"+15\x14\x14"))
    ecg_mv = open_recording(path).read(0, 16)[Channel.ECG]
    np.testing.assert_allclose(ecg_mv, np.insert(CLIP_MV, 2750, np.full(1000, np.nan)), atol=1e-4)


def with_range(path, low, high):
    """Of the first of its two signals."""
    raw = bytearray(path.read_bytes())
    raw[464:472], raw[480:488] = low(raw[464:472]), high(raw[480:488])
    path.write_bytes(raw)
    return path


@pytest.mark.parametrize(
    "spelt", [lambda field: field.replace(b".", b","), lambda field: field.strip()[:7].ljust(8, b"\0")]
)
def test_a_range_with_commas_or_padding_keeps_its_scale(tmp_path, spelt):
    path = with_range(as_edf(tmp_path), spelt, spelt)
    np.testing.assert_allclose(open_recording(path).read(0, 12)[Channel.ECG], CLIP_MV, atol=1e-4)


@pytest.mark.parametrize("missing", [b"0       ", b"        "])
def test_with_no_range_only_a_scale_opens_it(tmp_path, missing):
    path = with_range(as_edf(tmp_path), lambda _: missing, lambda _: missing)
    with pytest.raises(Ambiguous, match="has no scale; give --scale"):
        open_recording(path, Request(ecg_unit="uV"))
    assert np.ptp(open_recording(path, Request(scale=1 / 65535)).read(0, 12)[Channel.ECG]) == pytest.approx(1, abs=1e-3)


def test_a_cut_last_record_and_a_latin_1_letter_lose_only_that_record(tmp_path):
    path = as_edf(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"Start\x14", b"St\xe4rt\x14")[:-100])
    recording = open_recording(path)
    assert (recording.duration_s, recording.events[0].text) == (11, "Stärt")
    assert "last 1 of its 12" in recording.remarks[0]


def test_an_annotation_keeps_its_duration_through_an_export(tmp_path):
    signal = edfio.EdfSignal(CLIP_MV, 250, label="sine", physical_dimension="mV")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(2, 3.5, "Apnoea")]).write(tmp_path / "a.edf")
    assert main(["export", str(tmp_path / "a.edf"), "--out", str(tmp_path / "b.edf")]) == 0
    assert edfio.read_edf(tmp_path / "b.edf").annotations[0] == (2, 3.5, "annotation: Apnoea")
    assert "channel sine is taken for the ECG" in open_recording(tmp_path / "a.edf").remarks[0]


def test_a_holters_slow_accelerometer_does_not_block_its_ecg(tmp_path):
    ecg = edfio.EdfSignal(CLIP_MV, 250, label="ECG", physical_dimension="mV")
    edfio.Edf([ecg, edfio.EdfSignal(np.ones(120), 10, label="ACC", physical_dimension="g")]).write(tmp_path / "a.edf")
    recording = open_recording(tmp_path / "a.edf")
    assert (recording.rates_hz, recording.remarks) == (
        {Channel.ECG: 250},
        ["ACC is left out, as 10 samples a second are too few"],
    )
