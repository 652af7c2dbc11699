import pytest

from tests.made import GOOD, artifact, chest, decibels, run


@pytest.mark.parametrize("seed", range(4))
def test_simulated_artifact_is_beyond_the_published_filters_models(seed):
    depth_mm = chest((30, GOOD), seed=seed)
    for canceller in ("lms", "psaa"):
        result = run(canceller, ecg=artifact(depth_mm, seed=seed), depth=depth_mm)
        assert 6 < decibels(result.ecg[2000:7000], result.clean[2000:7000]) < 22
