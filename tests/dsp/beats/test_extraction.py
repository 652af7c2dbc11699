import numpy as np

from dsp.pipeline import Pipeline
from dsp.signals import Channel, Trace
from tests.dsp.beats.made import fibrillating
from tests.made import gather


def test_after_a_change_of_method_or_a_gap_the_trace_goes_on_in_step():
    (ecg_mv, waves_mv) = fibrillating()
    pipeline = Pipeline({Channel.ECG: 250}, atrial="abs")
    ecg_mv[2500:2800] = np.nan
    first = pipeline.process({Channel.ECG: ecg_mv[:2000]})
    pipeline.use_atrial("auto")
    found_mv = gather([first, pipeline.process({Channel.ECG: ecg_mv[2000:]}), pipeline.finish()]).traces[Trace.ATRIAL]
    assert len(found_mv) == len(ecg_mv)
    assert np.isnan(found_mv[2500:2800]).all()
    assert np.corrcoef(found_mv[7000:9000], waves_mv[7000:9000])[0, 1] > 0.95
