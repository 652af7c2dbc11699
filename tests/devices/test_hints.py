import pickle

from devices.errors import InputError
from devices.hints import Hinted, options_in, respelled, without_hint


def test_a_hint_survives_an_error_and_another_process_and_a_files_own_words_are_never_taken_for_one():
    words = "it has no channel '{a}; give --ecg'"
    cause = pickle.loads(pickle.dumps(InputError("case.csv", Hinted(words, "give {rate_hz}")))).cause
    assert (cause, without_hint(cause), options_in(cause)) == (f"{words}; give --rate", words, {"rate_hz"})
    assert respelled(cause, {"rate_hz": "rate_hz="}) == f"{words}; give rate_hz="
    assert (without_hint(words), options_in(words)) == (words, set())
