import numpy as np
import pytest
from hypothesis import given

from devices.simulator.heart import SINUS, VF, HeartRhythm
from dsp.conditioning.spikes import SpikeRemover
from tests.made import block_sizes, heart, pacing_spikes, spans, times


def removed(raw_mv, sizes=(10**9,)):
    remover = SpikeRemover()
    parts = [remover(raw_mv[span]) for span in spans(len(raw_mv), sizes)]
    return np.concatenate([smooth_mv for smooth_mv, _ in parts]), [spike.at for _, some in parts for spike in some]


@pytest.mark.parametrize("shape", [(1,), (1, -0.3), (0.5, 1, 0.4), (-0.1, 0.2, -1, 0.2, -0.1)])
@pytest.mark.parametrize("height_mv", [0.6, 4])
def test_spikes_are_found_and_small_vf_is_left(shape, height_mv):
    vf_mv = 0.25 * heart(10, VF)
    spikes_mv = pacing_spikes(10, height_mv=height_mv, shape=shape)
    smooth_mv, found = removed(vf_mv + spikes_mv)
    assert found == np.flatnonzero(np.abs(spikes_mv) == height_mv).tolist()
    assert np.abs(smooth_mv - vf_mv[: len(smooth_mv)]).max() < 0.09


@pytest.mark.parametrize(
    "raw_mv",
    [
        3 * heart(10, SINUS),
        heart(10, HeartRhythm(190)),
        heart(10) + 0.5 * np.sin(2 * np.pi * 60 * times(10)),
        heart(10) + np.random.default_rng(0).normal(0, 0.15, 2500),
        np.where(np.arange(2500) % 300 < 40, np.nan, heart(10)),
    ],
    ids=["tall beats", "fast beats", "hum", "muscle", "gaps"],
)
def test_nothing_else_is_touched(raw_mv):
    smooth_mv, found = removed(raw_mv)
    assert found == []
    np.testing.assert_array_equal(smooth_mv, raw_mv[: -SpikeRemover.delay_samples])


def test_a_spike_beside_a_gap_does_not_widen_it():
    raw_mv = heart(4, VF) + pacing_spikes(4)
    raw_mv[130:140] = np.nan
    smooth_mv, found = removed(raw_mv)
    assert found[0] == 150
    assert np.flatnonzero(np.isnan(smooth_mv)).tolist() == list(range(130, 140))


@given(block_sizes)
def test_the_size_of_the_blocks_makes_no_difference(sizes):
    raw_mv = heart(4, VF) + pacing_spikes(4, 170)
    (whole_mv, found), (pieces_mv, found_in_pieces) = removed(raw_mv), removed(raw_mv, sizes)
    assert found_in_pieces == found != []
    np.testing.assert_array_equal(pieces_mv, whole_mv)
