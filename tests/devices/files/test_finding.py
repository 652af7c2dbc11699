from functools import partial

import pytest

from devices.files.finding import find_recordings, opens_as_one
from devices.recording import Request

ECG = "time_s,ECG (mV)\n" + "".join(f"{number / 250},{number % 7 / 10}\n" for number in range(1000))
PHONE = "Time (s)" + "".join(f",Acceleration {axis} (m/s^2)" for axis in "xyz") + "\n"
PHONE += "".join(f"{number / 100},0,0,9.8\n" for number in range(400))


def found_in(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    found = find_recordings([folder], partial(opens_as_one, request=Request()))
    return [[path.relative_to(folder).as_posix() for path in paths] for paths in (found.recordings, found.passed_over)]


def test_a_recording_is_found_once_however_many_files_it_has(tmp_path):
    files = {"a.hea": "a 1 250\na.dat 16", "long.hea": "long/1 1 250\npart 9", "part.hea": "part 1 250\npart.dat 16"}
    others = "a.dat a.compressions.csv a.cprreview part.dat lone.dat photo.jpg ._a.hea 2026/B.EDF"
    lifepak = "x_Continuous.xml x_Continuous_Waveform.xml x_CprEventLog.xml y_CprEventLog.xml"
    results = "audit.csv out/signals.csv out/rhythm.csv out/summary.json"
    files |= dict.fromkeys(f"{others} {lifepak} {results}".split(), "") | {"README.txt": "Our cases."}
    assert found_in(tmp_path, files) == [
        ["a.hea", "lone.dat", "long.hea", "x_Continuous_Waveform.xml", "y_CprEventLog.xml", "2026/B.EDF"],
        ["README.txt", "photo.jpg"],
    ]


@pytest.mark.parametrize(
    ("files", "recordings"),
    [
        ({"a.csv": ECG, "b.csv": ECG}, ["a.csv", "b.csv"]),
        ({"a.csv": ECG, "b.csv": ""}, ["a.csv", "b.csv"]),
        ({"run/Raw Data.csv": PHONE, "run/meta/device.csv": "property,value\nbrand,x"}, ["run"]),
    ],
)
def test_a_folder_of_tables_is_one_case_only_if_they_belong_together(tmp_path, files, recordings):
    assert found_in(tmp_path, files)[0] == recordings


def test_a_link_that_leads_in_a_circle_is_followed_once(tmp_path):
    try:
        (tmp_path / "again").symlink_to(tmp_path)
    except OSError:
        pytest.skip("this user cannot make links")
    assert found_in(tmp_path, {"a.edf": ""})[0] == ["a.edf"]
