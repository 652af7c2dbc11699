import os
import sqlite3
from contextlib import closing

import numpy as np
import pytest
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


def test_a_windows_share_goes_into_the_path_of_a_uri_and_a_drive_stays_as_it_is():
    assert schema.without_host("file://server/class%201/a.cprs") == "file:////server/class%201/a.cprs"
    assert schema.without_host("file:///C:/class/a.cprs") == "file:///C:/class/a.cprs"


@pytest.mark.skipif(os.name == "nt", reason="needs a system on which //folder is /folder")
def test_sqlite_opens_a_uri_that_had_a_host(tmp_path):
    hosted = (tmp_path / "a.cprs").as_uri().replace("///", "//")
    with closing(sqlite3.connect(schema.without_host(hosted), uri=True)) as file:
        file.execute("CREATE TABLE t (x)")
    assert (tmp_path / "a.cprs").exists()
