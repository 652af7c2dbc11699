import pytest

from app.cli import _parser, main
from app.cli.monitor import setups_from
from devices.serial.setup import Setup


def test_options_go_to_the_device_that_they_follow():
    line = "monitor --serial a --profile olimex --rate 125 --invert --serial b --profile distance --scale 2"
    expected = [Setup("a", "olimex", rate_hz=125, invert=True), Setup("b", "distance", scale=2)]
    assert setups_from(_parser().parse_args(line.split()).devices) == expected


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--serial a", "needs both"),
        ("--serial a --profile toaster", "choose from ad8232"),
        ("--serial a --profile cyton", "a: not found"),
    ],
)
def test_monitor_refuses_a_wrong_set_up_in_one_line(capsys, line, words):
    assert main(["monitor", *line.split()]) == 2
    (complaint,) = capsys.readouterr().err.splitlines()
    assert words in complaint
