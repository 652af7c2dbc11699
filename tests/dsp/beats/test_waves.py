import numpy as np
import pytest

from app.wording.beats import wave_rows
from tests.dsp.beats.made import findings_of
from tests.shapes import Shape


def test_a_very_long_pr_interval_is_measured():
    assert findings_of(Shape(pr_ms=370), 55).majority.measurements.pr_ms == pytest.approx(370, abs=12)


@pytest.mark.parametrize("name", "pqst")
def test_a_wave_that_is_not_there_is_not_measured(name):
    beat = findings_of(Shape(**{f"{name}_mv": 0})).majority.measurements
    assert [other for other in "pqrst" if not getattr(beat, other).found] == [name]


def with_hump(start_ms, length_ms, size_mv, shape):
    """The beat, and one more wave that begins this long after its QRS complex does."""

    def beat(ms):
        return shape(ms) + size_mv * np.sin(np.pi * np.clip((ms - start_ms) / length_ms, 0, 1)) ** 1.5

    return findings_of(beat, 60).majority.measurements


def test_a_notched_p_wave_begins_with_its_first_hump():
    assert with_hump(-200, 70, 0.09, Shape(pr_ms=160, p_ms=70)).pr_ms == pytest.approx(200, abs=12)


def test_a_biphasic_t_wave_ends_with_its_second_lobe():
    beat = with_hump(310, 130, 0.2, Shape(t_mv=-0.25, t_ms=170, qt_ms=320))
    assert beat.qt_ms == pytest.approx(440, abs=15)


@pytest.mark.parametrize("u_mv", [0.12, 0.2, 0.3])
def test_a_u_wave_as_tall_as_the_t_wave_is_not_taken_for_it(u_mv):
    beat = with_hump(370, 170, u_mv, Shape(t_mv=0.15, t_ms=160, qt_ms=330))
    assert np.isnan(beat.qt_ms) or beat.qt_ms == pytest.approx(330, abs=20)
    assert wave_rows(beat)["T"].startswith("+0.")
