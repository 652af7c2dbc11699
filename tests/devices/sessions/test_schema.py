import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from devices.sessions import schema
from dsp.signals import Channel


@given(st.lists(st.floats(-1e8, 1e8) | st.just(np.nan), min_size=1))
def test_samples_come_back_exactly_as_the_live_pipeline_had_them(values):
    samples = schema.as_stored({Channel.ECG: np.array(values)})[Channel.ECG]
    step = schema.step_of(Channel.ECG)
    np.testing.assert_array_equal(schema.unpack(schema.pack(samples, step), len(samples), step), samples)
    np.testing.assert_allclose(samples, values, atol=4e-5)
