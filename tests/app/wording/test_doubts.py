import numpy as np

from app.wording.doubts import Doubted, DoubtLog
from dsp.rhythm.terms import Doubt


def test_the_log_joins_a_stretch_across_blocks():
    log = DoubtLog()
    for block in ([0, 1, 1], [], [1, 3], [3, 0]):
        log.add(np.array(block, float))
    assert log.within(2, 9) == [Doubted(0, 2, Doubt.SMALLER), Doubted(2, 4, Doubt.SWAMPED)]
