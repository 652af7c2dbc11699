import pytest

from devices.simulator.heart import Deflection, HeartRhythm
from tests.made import heart, run


@pytest.mark.parametrize("rate_per_min", [50, 72, 100])
@pytest.mark.parametrize("t_mv", [1.1, -1.1])
def test_t_waves_as_tall_as_the_r_wave_are_not_beats(rate_per_min, t_mv):
    beat = (
        Deflection(-0.15, 0.022, 0.13),
        Deflection(0, 0.011, 1.1),
        Deflection(0.03, 0.009, -0.2),
        Deflection(0.26, 0.04, t_mv),
    )
    result = run(ecg=heart(16, HeartRhythm(rate_per_min, beat)))
    assert result.findings.heart_rate_per_min == pytest.approx(rate_per_min, rel=0.04)
