"""The default: the best of the published methods."""

from dsp.rhythm.detectors.filter_bank import FilterBank

DETECTOR = FilterBank
