import numpy as np
import pytest

from dsp.conditioning.grade import Severity, grade_artifact
from tests.made import times


@pytest.mark.parametrize(
    ("size_mv", "hertz", "severity"),
    [
        (0.05, 5, Severity.NONE),
        (0.5, 2, Severity.MILD),
        (0.5, 5, Severity.MODERATE),
        (2, 2, Severity.MODERATE),
        (4, 2, Severity.SEVERE),
    ],
)
def test_the_grade_rises_with_size_and_zero_crossings(size_mv, hertz, severity):
    artifact_mv = size_mv / 2 * np.sin(2 * np.pi * hertz * times(3))
    assert grade_artifact(artifact_mv, 0 * artifact_mv).severity is severity
