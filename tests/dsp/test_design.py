import numpy as np
import pytest
from scipy import signal

from dsp import design


@pytest.mark.parametrize(
    ("coefficients", "gains"),
    [
        (design.butter(2, 18, "lowpass"), {0: 1, 18: 0.707, 125: 0}),
        (design.resonator(50, 3), {48.5: 0.707, 50: 1, 51.5: 0.707}),
        ((design.windowed_sinc(101, 45),), {10: 1, 45: 0.5, 80: 0}),
        ((design.windowed_sinc(301, 3, 8),), {0: 1, 5.5: 0, 20: 1}),
    ],
)
def test_each_design_is_in_hertz_at_the_pipelines_rate(coefficients, gains):
    _, response = signal.freqz(*coefficients, worN=np.array([*gains], float), fs=250)
    assert np.abs(response) == pytest.approx([*gains.values()], abs=0.01)
