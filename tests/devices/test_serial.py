"""Every profile and every fault, through pyserial on a pseudo-terminal."""

import os
import shutil
import subprocess

import numpy as np
import pytest
import serial

import resources
from devices.errors import InputError
from devices.keypad import Keypad
from devices.live import Live
from devices.serial.device import open_device
from devices.serial.emulator import Board, Terminal
from devices.serial.profiles import load_profile
from devices.serial.retimer import Retimer
from devices.serial.setup import Setup
from dsp.pipeline import Pipeline
from dsp.rhythm.terms import Advice
from dsp.signals import Channel
from tests.devices.test_protocols import VARIANTS
from tests.made import RECORDINGS, gather, needs_recordings


def through_pipeline(bench):
    pipeline = Pipeline(dict.fromkeys(bench.device.channels, 250))
    return gather([pipeline.process({channel: bench.signal(channel) for channel in bench.device.channels})])


def nothing(_data):
    return b""


@pytest.mark.parametrize(("name", "variant"), [pair for pair in VARIANTS if pair[0] != "plotter" or pair[1] == 0])
def test_every_profile_brings_the_demo_to_the_right_reading(bench, name, variant):
    board = bench(name, variant, baud=load_profile(name).variants[variant].baud).run(17)
    result, channels = through_pipeline(board), set(board.device.channels)
    assert board.problems == board.gaps_s(board.device.channels[0]) == []
    assert board.device.rate_hz == pytest.approx(board.board.rate_hz, rel=0.01)
    if Channel.ECG in channels:
        assert np.nanmax(result.ecg[3 * 250 : 6 * 250]) == pytest.approx(board.board.gain, rel=0.2)
        assert result.advice(6.5, 7) == {Advice.NO_SHOCK}
    if channels - {Channel.ECG, Channel.PLETH}:
        figures = np.nanmedian([(c.depth_mm, c.rate_per_min) for c in result.compressions], axis=0)
        assert figures == pytest.approx((55, 110), abs=3)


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


@pytest.fixture
def terminal(tmp_path):
    terminal = Terminal(tmp_path / "port")
    yield terminal
    terminal.close()


def test_a_busy_port_is_explained(terminal):
    with serial.Serial(terminal.path, exclusive=True), pytest.raises(InputError, match="busy: close the other program"):
        open_device(Setup(terminal.path, "ad8232"))


def test_a_denied_permission_is_explained(terminal, monkeypatch):
    def as_nobody(*arguments, opener=serial.Serial, user=os.geteuid(), **options):  # noqa: B008
        os.seteuid(user or 65534)  # root is never denied
        try:
            return opener(*arguments, **options)
        finally:
            os.seteuid(user)

    os.fchmod(terminal._theirs, 0)
    monkeypatch.setattr(serial, "Serial", as_nobody)
    with pytest.raises(InputError, match=r"permission denied: .*dialout"):
        open_device(Setup(terminal.path, "ad8232"))


def test_a_missing_port_and_a_plain_file_are_explained(tmp_path):
    with pytest.raises(InputError, match="not found: plug the device in"):
        open_device(Setup(str(tmp_path / "port"), "ad8232"))
    (tmp_path / "port").touch()
    with pytest.raises(InputError, match="not a serial port"):
        open_device(Setup(str(tmp_path / "port"), "ad8232"))


def test_two_devices_stay_within_10_ms_over_30_minutes_with_clocks_200_ppm_apart():
    rng, errors_s = np.random.default_rng(0), []
    for nominal_hz, true_hz in ((250, 250 * 1.0001), (100, 100 * 0.9999)):
        retimer, sent, out = Retimer(1, 2, alone=False), 0, []
        retimer.expect(nominal_hz)
        for now_s in np.cumsum(rng.uniform(0.05, 0.15, 18_000)):
            arrived = int((now_s - rng.exponential(0.004)) * true_hz) + 1  # USB is never early, but may be late
            if arrived > sent:  # each sample holds the time at which it was taken
                out.append(retimer.add(np.arange(sent, arrived)[:, None] / true_hz, now_s))
                sent = arrived
        taken_s = np.concatenate(out)[1250:447_000, 0]
        errors_s.append(taken_s - np.arange(1250, 447_000) / 250)
    assert np.abs(errors_s[0] - errors_s[1]).max() < 0.01


def test_two_real_ports_and_the_keypad_make_one_source(bench):
    ecg, depth, keypad, now_s = bench("olimex", alone=False), bench("distance", alone=False), Keypad(), [0.0]

    def sleep(_seconds):
        now_s[0] += 0.02
        for board in (ecg, depth):
            board.send(board.board.take(0.02))

    live = Live([ecg.device, depth.device, keypad], lambda: now_s[0], sleep)
    pipeline = Pipeline(live.rates_hz)
    result = gather([pipeline.process(live.read()) for _ in range(900)])
    assert (result.advice(16), live.problem, pipeline.sensor) == ({Advice.SHOCK}, None, (Channel.DEPTH,))


def test_a_key_gives_the_rate_and_no_depth():
    keypad, pipeline, results = Keypad(), Pipeline({Channel.KEY: 250}), []
    for tick in range(1, 300):
        if tick % 50 == 0:
            keypad.press()
        results.append(pipeline.process(keypad.poll(tick / 100)))
    found = gather(results).compressions
    assert [c.rate_per_min for c in found[1:]] == pytest.approx([120] * 4, abs=1)
    assert np.isnan([c.depth_mm for c in found]).all()


@needs_recordings
@pytest.mark.parametrize("pace", [1, 5], ids=["in real time", "as fast as the line goes"])
@pytest.mark.parametrize(("name", "advice"), [("vf", Advice.SHOCK), ("sinus", Advice.NO_SHOCK)])
def test_the_real_olimex_captures_end_on_the_right_advice(bench, name, advice, pace):
    board, data = bench("olimex", baud=115200, invert=True), (RECORDINGS / "files" / f"olimex-{name}.bin").read_bytes()
    for start in range(0, len(data), 85 * pace):
        board.tick(data[start : start + 85 * pace], 0.04)
    assert through_pipeline(board).assessments[-1].verdict.advice is advice


@pytest.mark.skipif(not (shutil.which("arduino-builder") or os.environ.get("CI")), reason="needs arduino-builder")
def test_the_sketch_compiles_for_an_uno(tmp_path):
    folders = [
        "-hardware",
        "/usr/share/arduino/hardware",
        "-hardware",
        "/usr/share/arduino-builder",
        "-tools",
        "/usr/bin",
    ]
    old_compiler = "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"  # Debian 12's lacks it
    sketch = resources.FOLDER / "firmware" / "cprscope" / "cprscope.ino"
    options = ["-fqbn", "arduino:avr:uno", "-build-path", tmp_path, "-prefs", old_compiler, "-warnings", "all"]
    done = subprocess.run(
        ["arduino-builder", "-compile", *folders, *options, sketch], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert "cprscope.ino:" not in done.stderr
    assert (tmp_path / "cprscope.ino.hex").stat().st_size > 0
