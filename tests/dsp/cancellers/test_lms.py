import numpy as np

from dsp.cancellers.lms import HarmonicLms
from dsp.compressions.phase import CompressionPhase
from tests.dsp.cancellers.made import MIXTURE_MV, REFERENCE


def test_lms_gives_what_the_papers_loop_gives():
    canceller = HarmonicLms()
    delay = canceller.delay_samples
    phases, gates = (x[delay:] for x in CompressionPhase(delay)(REFERENCE.last_deepest))
    k = np.arange(1, 4)
    a = np.zeros(3)
    b = np.zeros(3)
    expected = []
    for y, phase, gate in zip(MIXTURE_MV, phases, gates, strict=False):
        expected.append(gate * (a @ np.cos(k * phase) + b @ np.sin(k * phase)))
        a = a + 2 * 0.005 / k * (y - expected[-1]) * gate * np.cos(k * phase)
        b = b + 2 * 0.005 / k * (y - expected[-1]) * gate * np.sin(k * phase)
    np.testing.assert_allclose(canceller(MIXTURE_MV, REFERENCE)[delay:], expected, atol=1e-9)
