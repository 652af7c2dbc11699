from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.io import savemat

from devices.errors import InputError
from devices.files import open_recording
from devices.recording import Ambiguous, Request
from dsp.signals import Channel
from tests.made import heart

ECG_MV = heart(4)
ACC_G = np.ones(1000)
BOTH = np.array([ECG_MV, ACC_G])
LAYOUTS = {
    "vectors": {"ecg_mv": ECG_MV, "acc_g": ACC_G, "Fs": 250},
    "with a time": {"ECG": 1000 * ECG_MV, "ECG_unit": "uV", "acc_g": ACC_G, "t": 5 + np.arange(1000) / 250},
    "structs": {"rec": {"ecg": {"data": ECG_MV, "unit": "mV"}, "acc": {"data": ACC_G, "unit": "g"}, "fs": 250}},
    "a matrix": {"signals": BOTH, "labels": np.array(["II (mV)", "ACC (g)"], object), "sampling_rate": 250},
    "BIOPAC": {"data": BOTH.T, "labels": ["ECG", "ACC"], "units": ["mV", "g"], "isi": 4, "isi_units": "ms"},
    "LabChart": {
        **{"data": BOTH.ravel(), "datastart": [1, 1001], "dataend": [1000, 2000], "samplerate": [250, 250]},
        **{"titles": ["ECG", "ACC"], "unittext": ["g", "mV"], "unittextmap": [2, 1]},
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_usual_layout_gives_the_same_signals(tmp_path, layout):
    savemat(tmp_path / "a.mat", LAYOUTS[layout], do_compression=True)
    recording = open_recording(tmp_path / "a.mat")
    assert (recording.rates_hz, recording.duration_s) == ({Channel.ECG: 250, Channel.ACC: 250}, 4)
    np.testing.assert_allclose(list(recording.read(0, 4).values()), BOTH)


def test_what_the_file_leaves_open_is_asked_for_and_each_option_works(tmp_path):
    savemat(path := tmp_path / "a.mat", {"val": BOTH[::-1]}, format="4")
    given = {}
    for flag, option in (("--ecg", {"ecg": "2"}), ("--ecg-unit", {"ecg_unit": "mV"}), ("--rate", {"rate_hz": 250})):
        with pytest.raises(Ambiguous, match=flag):
            open_recording(path, Request(**given))
        given |= option
    np.testing.assert_allclose(open_recording(path, Request(**given)).read(0, 4)[Channel.ECG], ECG_MV)


def test_a_cut_file_and_one_that_swells_are_refused(tmp_path):
    savemat(path := tmp_path / "a.mat", LAYOUTS["vectors"])
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="cut off"):
        open_recording(path)
    savemat(path, {"ecg_mv": np.zeros(8_000_000, np.int8)}, do_compression=True)
    with pytest.raises(InputError, match="times its size"):
        open_recording(path)


TIME_S = np.arange(5000) / 250
LONG_MV = heart(20)
DEPTH_MM = 50 * np.sin(np.pi * TIME_S / 0.55).clip(0) ** 2
HALF = {"ecg_mv": LONG_MV, "depth_mm": DEPTH_MM[::2]}


def cells(*items):
    array = np.empty(len(items), object)
    for number, item in enumerate(items):
        array[number] = item
    return array


def opened(folder, variables, **request):
    savemat(folder / "a.mat", variables)
    return open_recording(folder / "a.mat", Request(**request))


TWO_RATES = {
    "one has its own": HALF | {"fs": 250, "fs_depth": 125},
    "each has its own": HALF | {"ecgFs": 250, "depth_sampling_rate_hz": 125},
    "an interval": HALF | {"fs": "250", "dt_depth_ms": 8},
    "by its kind": {"II_mv": LONG_MV, "cpr_depth_mm": DEPTH_MM[::2], "fs_depth": 125, "fs_ecg": 250},
    "one has a time": HALF | {"fs": 250, "time": TIME_S[::2]},
    "each has a time": HALF | {"t_ecg": TIME_S, "depth_time_ms": 1000 * TIME_S[::2]},
    "cells": {"data": cells(*HALF.values()), "fs": [250, 125], "labels": cells("ECG (mV)", "depth (mm)")},
    "an array of structs": {
        "ch": np.array(
            [("ECG", "mV", 250, LONG_MV), ("Depth", "mm", 125, DEPTH_MM[::2])],
            [(field, object) for field in ("name", "unit", "fs", "data")],
        )
    },
    "Spike2": {
        "a_Ch1": {"title": "ECG", "units": "mV", "interval": 0.004, "start": 0, "values": LONG_MV},
        "a_Ch2": {"title": "Depth", "units": "mm", "interval": 0.008, "start": 0, "values": DEPTH_MM[::2]},
    },
}


@pytest.mark.parametrize("rate_hz", [None, 250])
@pytest.mark.parametrize("layout", TWO_RATES)
def test_each_signal_keeps_its_own_rate(tmp_path, layout, rate_hz):
    recording = opened(tmp_path, TWO_RATES[layout], rate_hz=rate_hz)
    assert (recording.rates_hz, recording.duration_s) == ({Channel.ECG: 250, Channel.DEPTH: 125}, 20)
    np.testing.assert_allclose(recording.read(0, 20)[Channel.DEPTH], DEPTH_MM[::2], atol=0.5)


def test_three_axes_share_the_rate_of_their_sensor(tmp_path):
    axes = {f"acc_{axis}_g": np.full(2500, float(axis == "z")) for axis in "xyz"}
    recording = opened(tmp_path, {"ecg_mv": LONG_MV, **axes, "fs": 250, "fs_acc": 125})
    assert list(recording.rates_hz.values()) == [250, 125, 125, 125]


@pytest.mark.parametrize("other", [{"rate": 110}, {"freq": 150}, {"ecg_rate": 72}, {"interval": 2}])
@pytest.mark.parametrize("timing", [{"fs": 250}, {"dt": 0.004}, {"t": TIME_S}])
def test_a_vague_name_yields_to_a_sampling_rate_or_a_time(tmp_path, other, timing):
    recording = opened(tmp_path, other | {"ecg_mv": LONG_MV} | timing)
    assert (recording.rates_hz, recording.remarks) == ({Channel.ECG: 250}, [])


def test_a_vague_name_alone_gets_a_remark_and_yields_to_the_option(tmp_path):
    variables = HALF | {"rate": 110, "fs_depth": 125}
    assert "rate is taken to give the sampling rate" in opened(tmp_path, variables).remarks[0]
    assert list(opened(tmp_path, variables, rate_hz=250).rates_hz.values()) == [250, 125]


def test_two_rates_that_disagree_are_asked_about(tmp_path):
    variables = {"ecg_mv": LONG_MV, "fs": 500, "sample_rate": 250}
    with pytest.raises(Ambiguous, match=r"fs and sample_rate .* --rate"):
        opened(tmp_path, variables)
    assert opened(tmp_path, variables, rate_hz=250).duration_s == 20


@pytest.mark.parametrize(("timing", "rate_hz"), [({"fs": 250}, None), ({"t": TIME_S}, None), ({}, 250)])
def test_one_rate_is_not_given_to_signals_of_different_lengths(tmp_path, timing, rate_hz):
    recording = opened(tmp_path, HALF | timing, rate_hz=rate_hz)
    assert recording.rates_hz == {Channel.ECG: 250}
    assert recording.remarks[0].startswith("depth is left out")
    assert recording.remarks[0].endswith("as fs_depth")


@pytest.mark.parametrize("name", ["t", "t_ecg", "timestamps", "t_rel"])
def test_a_gap_in_the_times_stays_though_a_rate_is_stated(tmp_path, name):
    lost = slice(1000, 2500)
    recording = opened(tmp_path, {"ecg_mv": np.delete(LONG_MV, lost), name: np.delete(TIME_S, lost), "fs": 250})
    expected_mv = LONG_MV.copy()
    expected_mv[lost] = np.nan
    np.testing.assert_allclose(recording.read(0, recording.duration_s)[Channel.ECG], expected_mv)


@pytest.mark.parametrize("stamps", [np.zeros(5000), np.arange(5000), 37 + LONG_MV])
def test_times_of_no_use_yield_to_the_stated_rate(tmp_path, stamps):
    recording = opened(tmp_path, {"ecg_mv": LONG_MV, "T": stamps, "fs": 250})
    assert (recording.duration_s, "of no use" in recording.remarks[0]) == (20, True)


@pytest.mark.parametrize("ecg_time", [{"t": TIME_S}, {}])
@pytest.mark.parametrize("depth_time", [{"t": TIME_S[2750:]}, {"start": 11}])
def test_a_signal_that_begins_later_does_so(tmp_path, ecg_time, depth_time):
    ecg = {"data": LONG_MV, "unit": "mV", "fs": 250} | ecg_time
    depth = {"data": DEPTH_MM[2750:], "unit": "mm", "fs": 250} | depth_time
    depth_mm = opened(tmp_path, {"ecg": ecg, "depth": depth}).read(0, 20)[Channel.DEPTH]
    np.testing.assert_allclose(depth_mm, np.where(TIME_S < 11, np.nan, DEPTH_MM), atol=0.5)


@pytest.mark.parametrize(
    ("timing", "started"),
    [
        ({"time": 1_709_632_800 + TIME_S}, datetime(2024, 3, 5, 10, tzinfo=UTC)),
        ({"time": 1000 * (1_709_632_800 + TIME_S)}, datetime(2024, 3, 5, 10, tzinfo=UTC)),
        ({"time": 739_316.5 + TIME_S / 86400}, datetime(2024, 3, 5, 12)),
        ({"start_time": "2024-03-05 10:00:00"}, datetime(2024, 3, 5, 10)),
        ({"time": 5 + TIME_S}, None),
    ],
)
def test_the_start_time_is_kept(tmp_path, timing, started):
    recording = opened(tmp_path, HALF | {"fs": 250, "fs_depth": 125} | timing)
    assert (recording.started, recording.duration_s) == (started, 20)


def test_cells_are_joined_if_together_they_are_as_long_as_another_signal(tmp_path):
    recording = opened(tmp_path, {"ecg_mv": LONG_MV, "depth_mm": cells(DEPTH_MM[:2000], DEPTH_MM[2000:]), "fs": 250})
    np.testing.assert_allclose(recording.read(0, 20)[Channel.DEPTH], DEPTH_MM, atol=0.5)
    assert "one after another" in recording.remarks[0]


@pytest.mark.parametrize("value", [cells(DEPTH_MM, DEPTH_MM[::2]), DEPTH_MM.reshape(-1, 2, 2), DEPTH_MM * 1j])
def test_a_signal_that_is_not_read_is_named(tmp_path, value):
    assert "depth" in opened(tmp_path, {"ecg_mv": LONG_MV, "depth_mm": value, "fs": 250}).remarks[0]


ROWS = np.array([DEPTH_MM, LONG_MV])
NAMED_ROWS = {
    "EEGLAB": {"EEG": {"data": ROWS, "srate": 250, "chanlocs": np.array([("Fp1",), ("ECG",)], [("labels", object)])}},
    "edfread": {"hdr": {"frequency": [250, 250], "label": cells("Resp", "ECG")}, "record": ROWS},
    "FieldTrip": {"data": {"trial": cells(ROWS, ROWS), "time": cells(TIME_S, TIME_S), "label": cells("Resp", "ECG")}},
}


@pytest.mark.parametrize("layout", NAMED_ROWS)
def test_a_toolboxs_names_for_its_rows_are_found(tmp_path, layout):
    np.testing.assert_allclose(opened(tmp_path, NAMED_ROWS[layout], ecg_unit="mV").read(0, 20)[Channel.ECG], LONG_MV)


@pytest.mark.parametrize("timing", [{"fs": 1e300}, {"fs": 0}, {"dt": 1e-300}, {"fs": "fast"}])
def test_an_impossible_rate_is_none(tmp_path, timing):
    with pytest.raises(Ambiguous, match="--rate"):
        opened(tmp_path, {"ecg_mv": LONG_MV} | timing)
