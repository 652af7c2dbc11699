import numpy as np
import pytest

from devices.errors import InputError
from devices.files import open_recording
from dsp.signals import Channel
from tests.made import heart, write_record

ECG_MV = heart(4)


@pytest.fixture
def header(tmp_path):
    return write_record(tmp_path / "case", ECG=(ECG_MV, "mV"), ACC=(np.ones(1000), "g"))


@pytest.mark.parametrize("suffix", [".hea", ".dat", ""])
def test_a_record_opens_by_any_of_its_names(header, suffix):
    opened = open_recording(header.with_suffix(suffix))
    assert (opened.rates_hz, opened.duration_s) == ({Channel.ECG: 250, Channel.ACC: 250}, 4)
    np.testing.assert_allclose(opened.read(1, 2)[Channel.ECG], ECG_MV[250:500], atol=1e-4)


def test_a_header_without_a_length_opens(header):
    header.write_text(header.read_text().replace("case 2 250 1000", "case 2 250"))
    np.testing.assert_allclose(open_recording(header).read(3, 4)[Channel.ECG], ECG_MV[750:], atol=1e-4)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1"])
def test_units_outside_ascii_are_read_as_written(header, encoding):
    header.write_text(header.read_text().replace("/mV", "/µV").replace("/g", "/m/s²"), encoding)
    block = open_recording(header).read(0, 4)
    np.testing.assert_allclose(block[Channel.ECG], ECG_MV / 1000, atol=1e-7)
    np.testing.assert_allclose(block[Channel.ACC], 1 / 9.80665)


def test_a_path_that_the_system_refuses_is_named(tmp_path):
    with pytest.raises(InputError, match="File name too long"):
        open_recording(tmp_path / f"{'a' * 300}.hea")


def test_segments_that_differ_in_unit_are_converted(tmp_path):
    for name, size, unit in (("one", 1, "mV"), ("two", 1000, "uV")):
        write_record(tmp_path / name, ECG=(size * ECG_MV, unit))
    (tmp_path / "both.hea").write_text("both/2 1 250 2000\none 1000\ntwo 1000\n")
    np.testing.assert_allclose(
        open_recording(tmp_path / "both.hea").read(0, 8)[Channel.ECG], np.tile(ECG_MV, 2), atol=1e-3
    )


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("layout_gain", ["1/mV", "200/mV", "100000/mV"])
def test_a_layouts_gain_does_not_change_what_its_segments_hold(tmp_path, layout_gain):
    for name, size, unit in (("one", 1, "mV"), ("two", 1000, "uV")):
        write_record(tmp_path / name, ECG=(size * ECG_MV, unit))
    (tmp_path / "layout.hea").write_text(f"layout 1 250 0\n~ 0 {layout_gain} 16 0 0 0 0 ECG\n")
    (tmp_path / "both.hea").write_text("both/3 1 250 2000\nlayout 0\none 1000\ntwo 1000\n")
    np.testing.assert_allclose(
        open_recording(tmp_path / "both.hea").read(0, 8)[Channel.ECG], np.tile(ECG_MV, 2), atol=1e-3
    )


@pytest.mark.parametrize("opened", ["case.hea", "whole.hea"], ids=["a record", "a segment"])
@pytest.mark.parametrize("date", ["2020-01-02 10:00:00", "10:00:00 2020-01-02", "25:00:00", "0:0:0 0/0/0"])
def test_an_odd_date_is_passed_over_without_a_warning_from_the_library(header, date, opened, recwarn):
    header.write_text(header.read_text().replace(" 1000\n", f" 1000 {date}\n"))
    header.with_name("whole.hea").write_text("whole/1 2 250 1000\ncase 1000\n")
    recording = open_recording(header.with_name(opened))
    np.testing.assert_allclose(recording.read(0, 4)[Channel.ECG], ECG_MV, atol=1e-3)
    assert recording.started is None
    assert [str(one.message) for one in recwarn if one.category is UserWarning] == []


@pytest.mark.parametrize(("old", "new"), [("case", "beats/case"), ("case.dat", "C:\\x\\case.dat")])
def test_a_stray_folder_does_not_matter(header, old, new):
    header.write_text(header.read_text().replace(old, new))
    np.testing.assert_allclose(open_recording(header).read(0, 4)[Channel.ECG], ECG_MV, atol=1e-3)


def test_a_signal_file_that_is_cut_off_gives_what_it_has_and_says_so(header):
    header.with_suffix(".dat").write_bytes(header.with_suffix(".dat").read_bytes()[:3001])
    recording = open_recording(header)
    assert (recording.duration_s, recording.remarks) == (3, ["it is cut off, so its last 1 s are lost"])


DAMAGE = {
    "sampling rate as '-250'": lambda header: header.write_text(header.read_text().replace("2 250", "2 -250", 1)),
    "no such file": lambda header: header.unlink(),
    "case.dat is missing": lambda header: header.with_suffix(".dat").unlink(),
    "cut off": lambda header: header.with_suffix(".dat").write_bytes(bytes(1)),
    "header cannot be read": lambda header: header.write_bytes(bytes(range(256))),
    "larger than 1 MB": lambda header: header.write_text("#" * 2_000_000),
    "ECG is sampled at 50 Hz": lambda header: header.write_text(header.read_text().replace("2 250", "2 50", 1)),
    "channel ECG is in 'NU'": lambda header: header.write_text(header.read_text().replace("/mV", "/NU")),
    r"its channels are: Fp1 \(uV\)": lambda header: write_record(header.with_suffix(""), Fp1=(ECG_MV, "uV")),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_a_damaged_record_is_refused_with_its_name_and_the_cause(header, cause):
    DAMAGE[cause](header)
    with pytest.raises(InputError, match=rf"case\.hea: .*{cause}"):
        open_recording(header)


@pytest.mark.parametrize("gain", ["2.0E2/mV", "0,2/uV", "2e+05/V"])
def test_a_gain_with_an_exponent_or_a_comma_is_read_whole(tmp_path, gain):
    np.full(500, 100, "<i2").tofile(tmp_path / "a.dat")
    (tmp_path / "a.hea").write_text(f"a 1 250,0 500\na.dat 16 {gain} 16 0 0 0 0 ECG\n")
    np.testing.assert_allclose(open_recording(tmp_path / "a.hea").read(0, 2)[Channel.ECG], 0.5)


def test_an_empty_segment_is_a_gap(tmp_path):
    write_record(tmp_path / "one", ECG=(ECG_MV, "mV"))
    (tmp_path / "all.hea").write_text("all/3 1 250 2250\none 1000\n~ 250\none 1000\n")
    ecg_mv = open_recording(tmp_path / "all.hea").read(0, 9)[Channel.ECG]
    np.testing.assert_allclose(ecg_mv, [*ECG_MV, *[np.nan] * 250, *ECG_MV], atol=1e-3)


def test_a_length_of_zero_means_that_none_is_given(tmp_path):
    (tmp_path / "r.hea").write_text("r 1 250 0 10:20:30 04/03/2026\nr.dat 16 1000/mV 16 0 0 0 0 ECG\n")
    (tmp_path / "r.dat").write_bytes(np.full(1000, 500, "<i2").tobytes())
    recording = open_recording(tmp_path / "r.hea")
    assert (recording.duration_s, str(recording.started)) == (4, "2026-03-04 10:20:30")
