from pathlib import Path

from devices.files.channels import label_of, recognise
from devices.recording import Request
from dsp.channels import CHANNELS, Channel


def test_every_channel_has_its_row_and_is_recognised_by_the_name_that_it_is_exported_under():
    assert set(CHANNELS) == set(Channel)
    names, units = zip(*map(label_of, Channel), strict=True)
    found = recognise(Path("any"), names, units, Request())
    assert {channel: column.number for channel, column in found.items()} == {one: n for n, one in enumerate(Channel)}
