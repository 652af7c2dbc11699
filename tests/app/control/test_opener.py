from functools import partial

from app.control.opener import OPEN_WITHIN_S, Opener
from app.monitor.sources import live_source
from devices.serial.turns import in_turn


def still_open(slow_ports, board):
    slow_ports.may_open.set()
    in_turn([board.setup.port], lambda: None).result()
    return [port.is_open for port in slow_ports.opened]


def test_a_port_that_hangs_is_given_up_with_a_word_and_closed_if_it_ever_opens(board, slow_ports):
    now_s, outcomes = [0.0], []
    opener = Opener(clock=lambda: now_s[0])
    opener.open([board.setup], partial(live_source, [board.setup], False), outcomes.append, outcomes.append)
    assert not opener.follow()
    now_s[0] = OPEN_WITHIN_S
    assert opener.follow()
    assert still_open(slow_ports, board) == [False]
    assert (opener.follow(), ["does not answer" in str(one) for one in outcomes]) == (False, [True])


def test_another_source_takes_the_place_of_one_whose_port_is_still_opening(controller, board, slow_ports):
    controller.begin_connecting([board.setup], False, failed=print)
    controller.run_demo()
    assert still_open(slow_ports, board) == [False]
    assert controller.refresh().display.source.name.startswith("Demo")
