from pathlib import Path

import numpy as np
import pytest

from devices.errors import InputError
from devices.files import open_recording
from devices.files.channels import recognise
from devices.recording import Request
from dsp.signals import Channel
from tests.made import heart, write_record

ECG_MV = heart(4)


def test_the_first_lead_is_chosen_and_units_are_converted(tmp_path):
    ones = np.ones(100)
    channels = {"Resp": (ones, "mV"), "MLII": (500 * ones, "uV"), "V5": (ones, "mV"), "Depth": (5 * ones, "cm")}
    block = open_recording(write_record(tmp_path / "case", **channels)).read(0, 0.4)
    assert {channel: samples[0] for channel, samples in block.items()} == {Channel.ECG: 0.5, Channel.DEPTH: 50}


def test_an_unnamed_voltage_beside_an_eeg_is_not_taken_for_the_ecg(tmp_path):
    with pytest.raises(InputError, match="no ECG"):
        open_recording(write_record(tmp_path / "sleep", **{"C3-A2": (ECG_MV, "uV"), "Jaw": (ECG_MV, "uV")}))


@pytest.mark.parametrize(("names", "unit", "scale"), [("X Y Z", "m/s^2", 1 / 9.80665), ("gFx gFy gFz", "", 1)])
def test_axes_are_known_by_their_letters(names, unit, scale):
    found = recognise(Path("a"), names.split(), [unit] * 3, Request())
    assert [(one.number, one.scale) for one in found.values()] == [(n, pytest.approx(scale)) for n in range(3)]


def test_a_scale_is_for_the_channel_that_lacks_a_unit():
    found = recognise(Path("a"), ["ECG", "depth"], ["mV", ""], Request(scale=0.2))
    assert (found[Channel.ECG].scale, found[Channel.DEPTH].scale) == (1, 0.2)
