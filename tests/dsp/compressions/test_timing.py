from tests.dsp.compressions.made import move
from tests.made import run


def test_breaths_in_the_impedance_are_not_compressions():
    assert run(imp=80 + sum(move(t, 1, 1.0) - move(t + 1, 1.5, 1.0) for t in (4, 10, 16))).compressions == []
