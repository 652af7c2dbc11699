from devices.keypad import Keypad
from devices.live import Live
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import Advice
from dsp.signals import Channel
from tests.made import gather


def test_two_real_ports_and_the_keypad_make_one_source(bench):
    ecg = bench("olimex", alone=False)
    depth = bench("distance", alone=False)
    keypad = Keypad()
    now_s = [0.0]

    def sleep(_seconds):
        now_s[0] += 0.02
        for board in (ecg, depth):
            board.send(board.board.take(0.02))

    live = Live([ecg.device, depth.device, keypad], lambda: now_s[0], sleep)
    pipeline = Pipeline(live.rates_hz)
    result = gather([pipeline.process(live.read()) for _ in range(900)])
    assert (result.advice(16), live.problem, pipeline.sensor) == ({Advice.SHOCK}, None, (Channel.DEPTH,))
