import bz2
import csv

import numpy as np
import pytest
from hypothesis import given

from dsp.airflow import FlowMeter
from dsp.conditioning.quality import Fault
from dsp.pipeline import Pipeline
from dsp.signals import RATE_HZ, Channel, Trace
from tests.made import RECORDINGS, airflow, block_sizes, needs_recordings, spans, times


def pumped(duration_s, l_min):
    return l_min * np.sin(2 * np.pi * 104 / 60 * times(duration_s))


@pytest.mark.parametrize("is_one_way", [False, True])
@pytest.mark.parametrize(("volume_ml", "ripple_l_min"), [(550, 0), (550, 25), (45, 0), (150, 5)])
def test_each_breath_is_found_with_its_volume(volume_ml, ripple_l_min, is_one_way):
    starts_s = np.arange(2, 56, 6)
    found = FlowMeter()(airflow(62, starts_s, volume_ml, is_one_way) + pumped(62, ripple_l_min))
    np.testing.assert_allclose([one.time_s for one in found], starts_s, atol=0.7)
    np.testing.assert_allclose([one.volume_ml for one in found], volume_ml, rtol=0.15 if ripple_l_min else 0.09)


@pytest.mark.parametrize("is_one_way", [False, True])
def test_two_quick_breaths_are_two(is_one_way):
    assert len(FlowMeter()(airflow(50, [2, 3.8, 22, 23.8, 42, 43.8], 500, is_one_way))) == 6


def test_compressions_a_leak_and_a_gap_are_no_breaths():
    flow = np.concatenate((pumped(30, 30), np.full(20 * RATE_HZ, 12.0), np.full(500, np.nan), np.zeros(2000)))
    assert FlowMeter()(flow) == []


@given(block_sizes)
def test_the_blocks_make_no_difference(sizes):
    flow = airflow(20, [2, 8, 14], 500) + pumped(20, 20)
    meter = FlowMeter()
    found = [one for span in spans(len(flow), sizes) for one in meter(flow[span])]
    np.testing.assert_allclose(found, FlowMeter()(flow))


@needs_recordings
def test_the_breaths_of_a_ventilated_animal_are_found_under_a_machine():
    with bz2.open(RECORDINGS / "files" / "ventilated" / "flow.csv.bz2", "rt") as file:
        flow, stamps_ms = np.array(list(csv.reader(file))[1:], float).T
    found = FlowMeter()(np.interp(times(1500), (stamps_ms - stamps_ms[0]) / 1000, flow))
    assert 47 <= len(found) <= 50
    assert found[-1].time_s < 370


def test_breaths_alone_have_no_ecg_and_not_a_lost_one():
    pipeline = Pipeline({Channel.FLOW: RATE_HZ})
    blocks = np.array_split(airflow(20, [2, 8, 14]), 53)
    results = [*(pipeline.process({Channel.FLOW: block}) for block in blocks), pipeline.finish()]
    assert {one.fault for part in results for one in part.assessments} == {Fault.NO_ECG}
    assert sum(len(part.inflations) for part in results) == 3
    for trace in (Trace.ECG, Trace.DEPTH, Trace.FLOW):
        assert sum(len(part.traces[trace]) for part in results) == 20 * RATE_HZ
