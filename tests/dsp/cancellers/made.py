"""An ECG under two series of compressions, with their reference."""

from dsp.cancellers import Reference
from dsp.cleaning import Cleaner
from tests.made import GOOD, artifact, chest, heart, reference_from

DEPTH_MM = chest((2, None), (14, GOOD), (4, None), (4, GOOD))
REFERENCE = reference_from(DEPTH_MM)
MIXTURE_MV = heart(24) + artifact(DEPTH_MM)
STEADY = slice(7 * 250, 15 * 250)


def part_of(reference, span):
    return Reference(*(stream[span] for stream in reference))


POSITION = REFERENCE.position / 20
VELOCITY = REFERENCE.velocity / 250


def cleaned(name, ecg_mv, reference=REFERENCE):
    return Cleaner(name)(ecg_mv, reference)
