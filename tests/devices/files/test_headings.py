import numpy as np
import pytest

from devices.errors import InputError
from devices.files import open_recording
from devices.recording import Ambiguous, Request
from dsp.compressions.tracker import AXES
from dsp.signals import Channel
from tests.devices.files.made import open_csv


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
