import numpy as np
import pytest
from hypothesis import given, settings

import cprscope
from tests.made import block_sizes, heart, spans


@settings(max_examples=4)
@given(sizes=block_sizes)
@pytest.mark.parametrize(("canceller", "rate_hz"), [("auto", 250), ("lms", 360)])
def test_blocks_of_any_size_give_what_analyze_gives(arrays, canceller, rate_hz, sizes):
    arrays = {name: samples[1500:4500] for name, samples in arrays.items()}
    cleaner = cprscope.StreamCleaner(rate_hz, filter=canceller)
    blocks = [cleaner.clean(**{name: x[span] for name, x in arrays.items()}) for span in spans(3000, sizes)]
    blocks.append(cleaner.finish())
    expected = cprscope.analyze(**arrays, rate_hz=rate_hz, filter=canceller).signals
    for column in cprscope.CleanedBlock._fields:
        np.testing.assert_allclose(np.concatenate([getattr(b, column) for b in blocks]), expected[column], atol=2e-4)


def test_a_refused_block_leaves_the_stream_as_it_was():
    ecg_mv, cleaner = heart(2), cprscope.StreamCleaner(250)
    first = cleaner.clean(ecg_mv[:250], depth_mm=np.zeros(250))
    with pytest.raises(ValueError, match="which were ecg_mv, depth_mm"):
        cleaner.clean(ecg_mv[250:])
    blocks = [first, cleaner.clean(ecg_mv[250:], depth_mm=np.zeros(250)), cleaner.finish(), cleaner.finish()]
    assert sum(len(block.clean_mv) for block in blocks) == 500
    with pytest.raises(ValueError, match="has finished"):
        cleaner.clean(ecg_mv)


def test_a_wrong_unit_is_refused_within_two_seconds_of_small_blocks():
    cleaner = cprscope.StreamCleaner(250)
    blocks = iter(np.split(1000 * heart(2), 50))
    for _ in range(49):
        cleaner.clean(next(blocks))
    with pytest.raises(ValueError, match="microvolts"):
        cleaner.clean(next(blocks))
