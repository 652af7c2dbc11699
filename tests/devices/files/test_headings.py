import numpy as np
import pytest

from devices.errors import InputError
from devices.files import open_recording
from devices.recording import Ambiguous, Request
from dsp.compressions.tracker import AXES
from dsp.signals import Channel
from tests.devices.files.made import open_csv, table_of


def table(header, row):
    return "\n".join([header, *(row.format(s=n / 250, n=n, wave=round(np.sin(n / 5), 3)) for n in range(1000))])


def test_a_unit_may_stand_in_the_heading_and_again_below(tmp_path):
    recording = open_csv(tmp_path, table("time (s),ECG (mV),acc_g\ns,mV,g", "{s},{wave},1"))
    assert (set(recording.rates_hz), recording.remarks) == ({Channel.ECG, Channel.ACC}, [])


def test_two_units_that_differ_are_asked_about(tmp_path):
    with pytest.raises(Ambiguous, match="ECG is in 'mV or uV'"):
        open_csv(tmp_path, table("time (s),ECG (mV)\ns,uV", "{s},{wave}"))


@pytest.mark.parametrize("apart", ["\t", ",", " "])
def test_keys_and_values_above_the_table_may_be_joined_by_a_colon_and_an_equals_sign(tmp_path, apart):
    header = f"# Sampling Rate (Hz):= 50.00\n# Units:= g\n# Labels:= {apart.join(('acc_x', 'acc_y', 'acc_z'))}"
    assert open_csv(tmp_path, table(header, apart.join(("0.0", "{wave}", "1.0")))).rates_hz == dict.fromkeys(AXES, 50)


def test_every_column_that_looks_like_a_signal_is_used_or_named(tmp_path):
    text = table("time_s,index,II (mV),V1 (mV),puck,ax (g),status", "{s},{n},{wave},{wave},{wave},1,0")
    assert [remark.words for remark in open_csv(tmp_path, text).remarks] == [
        "of the three axes of acceleration it has only ax",
        "its channels V1, puck are not used",
    ]


@pytest.mark.parametrize(
    ("header", "row"),
    [("ecg_mv,T,timestamp", "{wave},36.6,{s}"), ("ecg_mv,x", "{wave},{s}"), ("ecg_mv,n,t", "{wave},{n},{s}")],
)
def test_the_time_may_be_in_any_column(tmp_path, header, row):
    assert open_csv(tmp_path, table(header, row)).rates_hz == {Channel.ECG: 250}


def test_sensors_side_by_side_may_each_have_their_time_after_them(tmp_path):
    recording = open_csv(tmp_path, table("ecg_mv,ecg time (s),depth_mm,depth time (ms)", "{wave},{s},0,{n}0"))
    assert recording.rates_hz == {Channel.ECG: 250, Channel.DEPTH: 100}


def test_a_list_of_events_is_not_offered_an_option_that_cannot_help(tmp_path):
    with pytest.raises(InputError, match="lists events or trends") as refusal:
        open_csv(tmp_path, table("time_s,Vr,peak", "{n},{wave},52"))
    assert "--" not in str(refusal.value)


def test_the_option_that_is_suggested_for_an_unused_channel_works(tmp_path):
    (path := tmp_path / "two.csv").write_text(table("time_s,II (mV),V1 (mV)", "{s},0.5,0.25"))
    assert open_recording(path, Request(ecg="V1")).read(0, 1)[Channel.ECG][0] == 0.25


def test_brackets_of_full_width_hold_a_unit_too(tmp_path):
    assert Channel.ACC in open_csv(tmp_path, table("time_s,ecg_mv,ACC\uff08g\uff09", "{s},{wave},1")).rates_hz


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Realtime depth (mm)", "Realtime depth"),
        ("Realtime ECG (mV)", "Realtime ECG"),
        ("Update depth (mm)", "Update depth"),
        ("Absolute depth (mm)", "Absolute depth"),
        ("Depth over time (mm)", "Depth over time"),
        ("Depth estimate (mm)", "Depth estimate"),
        ("Filtered ECG (mV)", "Filtered ECG"),
        ("Clean ECG (mV)", "Clean ECG"),
        ("Perfusion index", "Perfusion index"),
        ("Puck counts", "Puck counts"),
        ("", "3"),
    ],
)
@pytest.mark.parametrize("at_first", [0, np.nan])
def test_an_unused_signal_is_named_whatever_its_heading_and_however_late_it_moves(tmp_path, heading, name, at_first):
    rows = np.arange(1000)
    text = table_of({"time_s": rows / 250, "ecg_mv": 0 * rows, heading: np.where(rows < 600, at_first, np.sin(rows))})
    assert [remark.words for remark in open_csv(tmp_path, text).remarks] == [f"its channel {name} is not used"]
    assert Channel.DEPTH in open_csv(tmp_path, text, depth=name, depth_unit="mm").rates_hz


def test_times_counts_and_constants_are_not_named(tmp_path):
    rows = np.arange(1000)
    others = {"Sample Index": rows % 16, "deltaTime": rows % 3, "gain": 0 * rows + 6, "": rows * np.nan}
    assert open_csv(tmp_path, table_of({"time_s": rows / 250, "ecg_mv": 0 * rows, **others})).remarks == []


@pytest.mark.parametrize(("heading", "option"), [("distance_mm", "depth"), ("puck (g)", "acc")])
def test_the_option_that_is_suggested_fits_the_unit(tmp_path, heading, option):
    text = table(f"time_s,{heading}", "{s},{wave}")
    with pytest.raises(Ambiguous, match=f"; --{option} can name one"):
        open_csv(tmp_path, text)
    assert open_csv(tmp_path, text, **{option: "2"}).duration_s == 4


def test_under_a_header_with_too_few_cells_the_columns_go_by_number(tmp_path):
    text = table("time_s,ecg_mv", "{s:.3f},{wave},0.0")
    with pytest.raises(Ambiguous, match=r"names only 2 of 3 columns.*--ecg"):
        open_csv(tmp_path, text)
    assert open_csv(tmp_path, text, ecg="2", ecg_unit="mV").rates_hz == {Channel.ECG: 250}
