import numpy as np
from hypothesis import given

from dsp.conditioning.ecg import EcgConditioner
from tests.made import block_sizes, heart, in_blocks, times


def test_conditioning_leaves_the_r_peak_where_it_was():
    ecg_mv = heart(0.9)
    assert EcgConditioner()(ecg_mv).argmax() == ecg_mv.argmax()


def test_an_offset_that_changes_during_a_gap_leaves_no_transient():
    out = EcgConditioner()(np.concatenate((np.full(500, 300.0), np.full(100, np.nan), np.full(500, -120.0))))
    assert np.flatnonzero(np.isnan(out)).tolist() == list(range(500, 600))
    assert np.nanmax(np.abs(out)) < 1e-9


@given(block_sizes)
def test_conditioning_ignores_block_size(sizes):
    ecg_mv = heart(8) + 0.3 * np.sin(2 * np.pi * 60 * times(8)) * (times(8) > 3)
    ecg_mv[900:1000] = np.nan
    np.testing.assert_allclose(in_blocks(EcgConditioner(), ecg_mv, [1, *sizes]), EcgConditioner()(ecg_mv), atol=1e-9)
