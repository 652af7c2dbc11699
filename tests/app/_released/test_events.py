import pytest
from devices.files.recording import Event, EventKind


def test_a_choice_is_still_a_kind_of_event():
    event = Event.from_label(1.0, "filter: lms")
    assert event.kind is EventKind.FILTER is EventKind("filter") is EventKind["FILTER"]
    assert (isinstance(event.kind, EventKind), EventKind.SHOCK in EventKind, len(EventKind) >= 13) == (True, True, True)
    with pytest.raises(ValueError, match="lunch"):
        EventKind("lunch")
