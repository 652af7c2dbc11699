"""Every profile and every fault, through pyserial on a pseudo-terminal."""

import numpy as np
import pytest

from devices.serial.emulator import Board
from devices.serial.profiles import load_profile
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import Advice
from dsp.signals import Channel
from tests.devices.serial.made import VARIANTS
from tests.made import RECORDINGS, gather, needs_recordings


def through_pipeline(bench):
    pipeline = Pipeline(dict.fromkeys(bench.device.channels, 250))
    return gather([pipeline.process({channel: bench.signal(channel) for channel in bench.device.channels})])


def nothing(_data):
    return b""


@pytest.mark.parametrize(("name", "variant"), [pair for pair in VARIANTS if pair[0] != "plotter" or pair[1] == 0])
def test_every_profile_brings_the_demo_to_the_right_reading(bench, name, variant):
    board = bench(name, variant, baud=load_profile(name).variants[variant].baud).run(17)
    result = through_pipeline(board)
    channels = set(board.device.channels)
    assert board.problems == board.gaps_s(board.device.channels[0]) == []
    assert board.device.rate_hz == pytest.approx(board.board.rate_hz, rel=0.01)
    if Channel.ECG in channels:
        assert np.nanmax(result.ecg[3 * 250 : 6 * 250]) == pytest.approx(board.board.gain, rel=0.2)
        assert result.advice(7, 7.5) == {Advice.NO_SHOCK}
    if channels - {Channel.ECG, Channel.PLETH}:
        figures = np.nanmedian([(c.depth_mm, c.rate_per_min) for c in result.compressions], axis=0)
        assert figures == pytest.approx((55, 110), abs=3)


def test_a_late_ecg_board_beside_a_depth_sensor_is_in_step_with_it(bench):
    late, prompt, sensor = (bench(name, alone=False) for name in ("protocentral", "cyton", "distance"))
    for board in (late, prompt, sensor):
        board.board = Board(board.device._listener.profile)  # opening a device may have used up some of the demo
        board.run(20)
    cleaned = []
    for board in (late, prompt):
        pipeline = Pipeline({Channel.ECG: 250, Channel.DEPTH: 250})
        blocks = zip(board.blocks, sensor.blocks, strict=True)
        cleaned.append(gather([pipeline.process(ecg | depth, live=True) for ecg, depth in blocks]).clean[3000:4500])
    assert np.corrcoef(cleaned)[0, 1] > 0.9


def test_the_overrides_change_scale_sign_and_rate(bench):
    plain = bench("ad8232").run(5).signal()
    turned = bench("ad8232", scale=0.00586, invert=True, rate_hz=192).run(5).signal()
    assert np.nanmin(turned[750:]) == pytest.approx(-2 * np.nanmax(plain[750:]), rel=0.05)
    assert np.isnan(turned).sum() < 25 < np.isnan(plain).sum()  # a rate that is given need not be measured first


@pytest.mark.parametrize("name", ["ad8232", "olimex", "cyton", "cprscope", "protocentral"])
def test_boot_noise_and_a_start_in_mid_frame_leave_no_trace(bench, name):
    board = bench(name)
    board.tick(np.random.default_rng(0).bytes(300) + b"ets Jun  8 2016 rst:0x1\r\n" + board.board.take(0.02)[3:])
    ecg_mv = board.run(6).signal()
    assert (board.problems, board.gaps_s()) == ([], [])
    assert np.nanmax(np.abs(ecg_mv)) < 1.5


@pytest.mark.parametrize("name", ["olimex", "cyton", "cprscope"])
@pytest.mark.parametrize("lost_s", [0.1, 0.24, 2.5])
def test_lost_frames_become_a_gap_of_the_right_length(bench, name, lost_s):
    board = bench(name).run(4).run(lost_s, nothing).run(2)
    assert board.gaps_s() == [pytest.approx((4, lost_s), abs=0.03)]
    assert board.gaps_s()[0][1] == pytest.approx(lost_s, abs=0.009)


@pytest.mark.parametrize("name", ["ad8232", "olimex", "cyton", "cprscope", "protocentral"])
@pytest.mark.parametrize(
    "spoil", [lambda data: data[:-2], lambda data: data[:3] + b"\xfe" + data[4:]], ids=["cut", "corrupt"]
)
def test_a_damaged_frame_costs_only_itself(bench, name, spoil):
    board = bench(name).run(4).run(0.02, spoil).run(2)
    assert sum(length_s for _, length_s in board.gaps_s()) <= 0.02
    assert len(board.signal()) / 250 == pytest.approx(board.now_s, abs=0.1)


@pytest.mark.parametrize(
    ("name", "first"), [("cyton", 0), ("cprscope", 2**16 - 900), ("cprscope", 2**32 // 4000 - 900)]
)
def test_a_counter_or_timestamp_that_wraps_leaves_no_gap(bench, name, first):
    board = bench(name)
    encode = board.board._parser.encode
    board.board._parser.encode = lambda frame: encode(frame._replace(counter=frame.counter + first))
    assert board.run(6).gaps_s() == []


@pytest.mark.parametrize("name", ["olimex", "cyton", "cprscope"])
@pytest.mark.parametrize("silent_s", [0, 1.3])
def test_a_counter_that_restarts_leaves_only_the_time_that_was_lost(bench, name, silent_s):
    board = bench(name).run(4.5).run(silent_s, nothing)
    board.board = Board(load_profile(name))
    assert sum(length_s for _, length_s in board.run(3).gaps_s()) == pytest.approx(silent_s, abs=0.04)


def test_lead_off_is_a_gap_by_the_clock_and_withdraws_the_advice(bench):
    board = bench("ad8232").run(7).run(2, lambda _: b"!\r\n" * 6).run(1)
    assert board.gaps_s() == [pytest.approx((7, 2), abs=0.04)]
    assert [problem.split(": ", 1)[1] for problem in board.problems] == ["a lead is off: check the electrodes"]
    assert through_pipeline(board).advice(7.5, 10) == {Advice.UNDECIDED}
    assert board.device.problem is None


def test_our_boards_lead_off_leaves_its_motion_running(bench):
    board = bench("cprscope").run(4)
    encode = board.board._parser.encode
    board.board._parser.encode = lambda frame: encode(frame._replace(lead_off=True))
    assert (len(board.run(1).gaps_s()), board.gaps_s(Channel.ACC_Z)) == (1, [])
    assert "lead is off" in board.device.problem


@pytest.mark.parametrize(
    ("spoil", "words"), [(nothing, "sends nothing"), (lambda _: b"5" * 400, "no reading that fits")]
)
def test_a_stall_or_an_endless_line_is_explained_and_time_goes_on(bench, spoil, words):
    board = bench("ad8232").run(4).run(3, spoil)
    assert len(board.signal()) / 250 == pytest.approx(7, abs=0.4)
    assert words in board.device.problem
    assert board.run(2).gaps_s() == [pytest.approx((4, 3), abs=0.05)]
    assert board.device.problem is None


@pytest.mark.parametrize("name", ["ad8232", "cprscope"])
def test_an_unplugged_device_reconnects_by_itself(bench, name):
    board = bench(name).run(4)
    board.unplug()
    board.run(2)
    board.replug()
    ((start_s, length_s),) = board.run(3).gaps_s()
    assert [problem.split(": ")[1] for problem in board.problems] == ["unplugged"]
    assert (start_s, board.device.problem) == (pytest.approx(4, abs=0.05), None)
    assert 2 <= length_s <= 2.6
    assert len(board.signal()) / 250 == pytest.approx(9, abs=0.1)


def test_a_cyton_is_told_to_start_and_to_stop(bench):
    board = bench("cyton").run(0.1, nothing)
    board.device.close()
    assert board.heard(2) == b"bs"


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("distance", {"board_hz": 9}, "9 samples a second are too few"),
        ("cyton", {"board_hz": 125}, "sends 125 samples a second, not 250"),
    ],
)
def test_a_useless_or_wrong_rate_is_explained(bench, name, options, words):
    assert words in bench(name, **options).run(5).device.problem


@needs_recordings
@pytest.mark.parametrize("pace", [1, 5], ids=["in real time", "as fast as the line goes"])
@pytest.mark.parametrize(("name", "advice"), [("vf", Advice.SHOCK), ("sinus", Advice.NO_SHOCK)])
def test_the_real_olimex_captures_end_on_the_right_advice(bench, name, advice, pace):
    board = bench("olimex", baud=115200, invert=True)
    data = (RECORDINGS / "files" / f"olimex-{name}.bin").read_bytes()
    for start in range(0, len(data), 85 * pace):
        board.tick(data[start : start + 85 * pace], 0.04)
    assert through_pipeline(board).assessments[-1].verdict.advice is advice
