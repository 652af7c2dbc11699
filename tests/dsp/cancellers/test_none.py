import numpy as np

from tests.dsp.cancellers.made import DEPTH_MM, MIXTURE_MV
from tests.made import run


def test_none_cleans_nothing():
    result = run("none", ecg=MIXTURE_MV, depth=DEPTH_MM)
    np.testing.assert_array_equal(result.clean, result.ecg)
