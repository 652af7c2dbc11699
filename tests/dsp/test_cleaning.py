import numpy as np
import pytest

from dsp.cleaning import Cleaner
from tests.dsp.cancellers.made import MIXTURE_MV, REFERENCE, part_of


@pytest.mark.parametrize(("first", "second"), [("none", "psaa"), ("psaa", "none"), ("psaa", "lms"), ("lms", "psaa")])
def test_a_switch_loses_no_sample_and_the_new_canceller_starts_warm(first, second):
    cleaner = Cleaner(first)
    before = slice(0, 3008)
    after = slice(3008, None)
    early = cleaner(MIXTURE_MV[before], part_of(REFERENCE, before))
    cleaner.switch(second)
    late = cleaner(MIXTURE_MV[after], part_of(REFERENCE, after))
    np.testing.assert_allclose(late, Cleaner(second)(MIXTURE_MV, REFERENCE)[len(early) :], atol=0.08)
