import numpy as np

from app.cli import main
from app.review.case import Case, run_through
from dsp.conditioning.quality import Fault
from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from tests.made import airflow, write_record


def breaths_alone(folder):
    return write_record(folder / "case", FLOW=(airflow(20, [2, 8, 14]), "L/min"))


def test_a_recording_of_breaths_alone_has_no_ecg_and_not_a_lost_one(tmp_path):
    recording = Case(breaths_alone(tmp_path)).recording
    results = list(run_through(recording, Pipeline(recording.rates_hz), chunk_s=0.37))
    assert {one.fault for part in results for one in part.assessments} == {Fault.NO_ECG}
    assert sum(len(part.inflations) for part in results) == 3
    for trace in (Trace.ECG, Trace.DEPTH, Trace.FLOW):
        assert len(np.concatenate([part.traces[trace] for part in results])) == 5000


def test_its_export_has_no_empty_ecg_and_opens_again(tmp_path):
    assert main(["export", str(breaths_alone(tmp_path)), "--out", str(tmp_path / "out.csv")]) == 0
    assert (tmp_path / "out.csv").read_text().partition("\n")[0] == "time_s,flow_l_min,event"
    assert set(Case(tmp_path / "out.csv").recording.rates_hz) == {Channel.FLOW}
