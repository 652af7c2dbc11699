import json
import math
from array import array
from collections import Counter, deque

import numpy as np
import pytest

from app.resuscitation.spans import Periods, Span
from app.review.plain_data import packed, unpacked
from dsp.rhythm.terms import Assessment, Rhythm, Verdict


def test_values_come_back_with_their_types():
    values = [
        *(None, True, 3, 0.1 + 0.2, math.inf, math.nan, "list", ("list", [1]), {2}, range(1, 9, 2)),
        *({Rhythm.VF: Span(1.0, 2.0)}, Counter([None, Rhythm.VF]), deque([1], 5), array("f", [0.1])),
        *(np.float32(0.1), np.True_, np.arange(6.0).reshape(2, 3).T, Assessment(1.0, Verdict(Rhythm.VT))),
    ]
    assert repr(unpacked(packed(values))) == repr(values)


def test_an_object_comes_back_only_where_its_class_is_expected():
    content = packed(Periods().joined([Span(1, 2)]))
    assert unpacked(content, [Periods]).holds_at(1.5)
    with pytest.raises(ValueError, match="not plain data"):
        unpacked(content)


@pytest.mark.parametrize(
    "stored",
    [
        ["builtins:print", "called"],
        ["app.review.plain_data:packed", 1],
        ["app.review.plain_data:Counter", ["dict"]],
        ["this:s"],
        ["numpy", "O", [1], "AAAAAAAAAAA="],
        ["app.resuscitation.spans:Span", 1],
        [],
    ],
)
def test_nothing_is_called_or_imported(stored, capsys):
    with pytest.raises(ValueError, match="not plain data"):
        unpacked(json.dumps(stored).encode())
    assert not capsys.readouterr().out


@pytest.mark.parametrize("value", [print, Span, np.array([None])])
def test_what_is_no_data_is_refused(value):
    with pytest.raises(TypeError):
        packed(value)
