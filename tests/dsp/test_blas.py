import subprocess
import sys

SCRIPT = """
import sys, numpy, dsp.stream
assert "scipy.linalg" not in sys.modules
ours = dsp.stream.butterworth(2, 5.0, "lowpass")(numpy.ones(99))
import scipy.linalg, scipy.signal
assert scipy.linalg.blas.ddot([2.0], [3.0]) == 6
numpy.testing.assert_allclose(ours, scipy.signal.lfilter(*scipy.signal.butter(2, 5, fs=250), numpy.ones(99)))
"""


def test_the_filters_load_without_scipys_linear_algebra_which_still_works_afterwards():
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)
