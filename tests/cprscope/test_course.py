import pandas as pd
import pytest

import cprscope
from devices.simulator.heart import VF
from tests.made import GOOD, capnogram, chest, heart

ARRAYS = {"ecg_mv": heart(80, VF), "depth_mm": chest((2, None), (35, GOOD), (8, None), (35, GOOD)), "rate_hz": 250}


@pytest.mark.parametrize(
    "events",
    [
        [(42, "shock 200"), (50, "adrenaline")],
        pd.DataFrame({"time_s": [42], "event": ["Shock 200 J"]}),
        pd.DataFrame({"time_s": [5.0, 42.0], "kind": ["compression", "shock"], "text": ["50 mm", "200 J"]}),
    ],
)
def test_arrays_with_events_give_pauses_cycles_shocks_and_breaths(events):
    found = cprscope.analyze(**ARRAYS, co2_mmhg=capnogram(80), events=events)
    assert found.shocks[["time_s", "energy_j", "source"]].to_numpy().tolist() == [[42, 200, "entered"]]
    assert found.pauses[["length_s", "reason"]].to_numpy().tolist() == [[pytest.approx(8.5, abs=0.7), "shock"]]
    assert found.cycles.mean_depth_mm.tolist() == pytest.approx([55, 55], abs=2)
    assert (len(found.breaths), found.breaths.etco2_mmhg.median()) == (
        found.summary["breaths"],
        pytest.approx(30, abs=1),
    )


def test_empty_tables_have_their_columns():
    found = cprscope.analyze(ecg_mv=heart(5), rate_hz=250)
    assert [table.time_s.dtype for table in (found.pauses, found.cycles, found.shocks, found.breaths)] == [float] * 4


@pytest.mark.parametrize(
    ("wrong", "error", "words"),
    [
        ({"from_s": "1:35"}, TypeError, "from_s must be a number of seconds"),
        ({"from_s": float("nan")}, ValueError, "from_s is nan"),
        ({"from_s": -1}, ValueError, "from_s is -1: the recording runs from 0 to 80 s"),
        ({"from_s": 90}, cprscope.InputError, "from_s is 90"),
        ({"from_s": 9, "to_s": 3}, ValueError, "to_s is 3: it must come after from_s"),
        ({"events": [("shock", 3)]}, TypeError, "pairs such as"),
        ({"events": [(37_000, "shock")]}, ValueError, "one at 37000 s"),
    ],
)
def test_a_wrong_time_is_named(wrong, error, words):
    with pytest.raises(error, match=words):
        cprscope.analyze(**ARRAYS, **wrong)
