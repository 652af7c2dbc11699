import pytest

from devices.errors import InputError
from tests.devices.files.made import csv_text, open_csv

ABOVE = "# ACC sample rate: 100 Hz\n# ECG sample rate: 250 Hz\ntime_s,ecg_mv,depth_mm"


def with_line(line):
    return csv_text(ABOVE, "{s:.3f},{mv},0").replace("\n2.000,", f"\n{line}\n2.000,")


@pytest.mark.parametrize(
    ("line", "change"),
    [
        ("time_s,ecg_mv,depth_cm", "'depth_cm' in place of 'depth_mm'"),
        ("# time_s,ecg_mv,depth_cm", "'depth_cm' in place of 'depth_mm'"),
        ("time_ms,ecg_mv,depth_mm", "'time_ms' in place of 'time_s'"),
        ("time_s,ecg_mv,depth_mm,force_n", "'force_n' in place of ''"),
        ("# ECG sample rate: 500 Hz", "'# ECG sample rate: 500 Hz' in place of"),
    ],
)
def test_a_header_that_changes_is_refused(tmp_path, line, change):
    with pytest.raises(InputError, match=f"its header changes in line 504, to {change}"):
        open_csv(tmp_path, with_line(line))


@pytest.mark.parametrize("lines", [ABOVE, '"time_s", ecg_mv, depth_mm,', "# restarted, battery low"])
def test_the_same_header_or_a_plain_comment_changes_nothing(tmp_path, lines):
    assert open_csv(tmp_path, with_line(lines)).duration_s == 4
