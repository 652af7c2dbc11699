import pytest

from dsp.cleaning import Cleaner


def test_an_unknown_canceller_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"no canceller named 'magic'.*lms"):
        Cleaner("magic")
