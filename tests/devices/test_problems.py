from devices.errors import InputError
from devices.problems import WORDS, Problem, Trouble, in_brief, trouble_of


def test_every_trouble_has_its_words():
    assert set(WORDS) == set(Trouble)


def test_a_problem_is_known_by_its_trouble_whatever_its_port_is_called():
    problem = InputError("board", Problem(Trouble.UNPLUGGED).on("usb-0:1")).cause
    assert problem.startswith("usb-0:1: unplugged: ")
    assert (trouble_of(problem), in_brief(problem)) == (Trouble.UNPLUGGED, "unplugged")
    assert (trouble_of("unplugged"), in_brief("a: b")) == (None, "a: b")
