import numpy as np
import pytest

from app.review.performance import CprPerformance
from devices.events import Event, EventKind
from tests.app.made import course_with, performance_of


def test_pauses_cycles_and_first_times_are_as_counted_by_hand():
    shock = Event(104, EventKind.SHOCK)
    performance = performance_of([*np.arange(20, 100.1, 0.5), *np.arange(112, 220.1, 0.5)], [shock])
    assert (performance.pauses, performance.shocks_in(performance.pauses[0])) == ([(100, 112)], [shock])
    assert (performance.first_compression_s, performance.first_shock_s) == (20, 104)
    assert performance.figures["compression_fraction"] == pytest.approx(188 / 200)
    assert [(c.span, c.figures["compression_fraction"]) for c in performance.cycles] == [
        ((20, 112), pytest.approx(80 / 92)),
        ((112, 220), 1),
    ]


def test_in_a_drill_giving_up_early_is_a_pause_and_a_wanted_rest_is_none():
    events = [Event(t, EventKind.CPR, text) for t, text in ((0, "not wanted"), (10, "wanted"), (50, "not wanted"))]
    performance = performance_of(np.arange(14, 32.1, 0.5), events)
    assert (performance.pauses, performance.first_compression_s) == ([(32, 50)], 4)
    assert performance.figures["compression_fraction"] == pytest.approx(0.5)


def test_a_wait_in_an_organised_rhythm_is_excused_outside_a_drill_only():
    compressions = performance_of([*np.arange(0, 20.1, 0.5), *np.arange(120, 140.1, 0.5)]).compressions
    case, drill = (
        CprPerformance(course_with(compressions, events, 140, organised=[(35, 118)]), compressions)
        for events in ([], [Event(0, EventKind.CPR, "wanted")])
    )
    assert (case.excused, case.pauses, case.figures["compression_fraction"]) == ([(20, 120)], [], 1)
    assert (drill.excused, drill.pauses) == ([], [(20, 120)])
