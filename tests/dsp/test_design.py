import numpy as np
import pytest
from scipy import signal

from dsp import design


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        *(
            (design.butter(*wanted), signal.butter(*wanted, fs=250))
            for wanted in ((1, 0.3, "highpass"), (2, 18, "lowpass"), (3, 5, "highpass"), (2, (1.2, 2.6), "bandpass"))
        ),
        (design.resonator(50, 3), signal.iirpeak(50, 50 / 3, fs=250)),
        (design.windowed_sinc(11, 45), signal.firwin(11, 45, fs=250)),
        (design.windowed_sinc(101, 1, 6), signal.firwin(101, (1, 6), fs=250)),
    ],
)
def test_the_filter_designs_equal_scipys(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-12)
