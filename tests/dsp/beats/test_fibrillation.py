import numpy as np
import pytest

from devices.simulator.rhythms import RHYTHMS
from tests.dsp.beats.made import fibrillating
from tests.made import heart, run


@pytest.mark.parametrize("rate_hz", [4.2, 6.3, 9.0])
def test_the_atrial_rate_is_found_and_af_is_suspected(rate_hz):
    findings = run(ecg=fibrillating(rate_hz)[0]).findings
    assert (findings.atrial_rate_hz, findings.af_suspected) == (pytest.approx(rate_hz, abs=0.15), True)


@pytest.mark.parametrize("name", ["sinus", "bradycardia", "svt", "pvc", "af"])
def test_of_the_virtual_patients_rhythms_only_af_is_suspected_or_has_an_atrial_rate(name):
    later = [a.findings for a in run(ecg=heart(50, RHYTHMS[name].heart)).between(30)]
    assert {(f.af_suspected, bool(np.isfinite(f.atrial_rate_hz))) for f in later} == {(name == "af", name == "af")}
