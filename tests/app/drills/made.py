"""Drills that are played at once, with no window. Only the depth is recorded: no grade depends on the ECG."""

from types import SimpleNamespace

import numpy as np

from app.drills.drill_file import load_drill
from app.drills.scenario import Scenario
from app.drills.script import read_script
from app.monitor.drill_source import DrillSource, Play
from app.monitor.session_file import facts_of
from app.resuscitation.algorithm import algorithm_named
from app.review.history import conclude
from devices.events import Choice, Event
from devices.sessions.recorder import Recorder
from dsp.signals import Channel


def script_of(folder, text):
    """From "0 compress; 5 shock" and the like."""
    rows = (line.strip().replace(" ", ",", 1) for line in text.split(";"))
    (folder / "script.csv").write_text("\n".join(["time_s,action", *rows]))
    return read_script(folder / "script.csv")


class NoEcg:
    def __init__(self):
        self.heart = SimpleNamespace(rhythm=None, beats_s=())

    def shock(self):
        pass

    def __call__(self, chest_mm):
        return chest_mm


def written(folder, keys, *phases):
    """The path of a drill with these keys and phases, each given as "a = 1; b = 2"."""
    text = "".join([keys, *(f"\n[[phases]]\n{phase}" for phase in phases)])
    (folder / "own.toml").write_text(text.replace("; ", "\n"))
    return str(folder / "own.toml")


def verdict(found):
    return found.grading.outcome, [error.name for error in found.grading.errors]


def marks(found):
    return {part.name: part.mark for part in found.score.parts}


def shock_at(time_s):
    """A faultless shock, in the middle of compressions."""
    return f"{time_s - 6} charge; {time_s - 1.6} stop; {time_s} shock; {time_s + 0.8} compress"


VF = 'rhythm = "vf"; '
AWAKE = 'seconds = 3; rhythm = "sinus"; cpr = false'


def play(folder, name, text=None, seed=None, algorithm="aha", moves=None, sensed=None, **facts):
    """Without a script the simulated team plays, and `moves` is filled with what it did.

    `sensed` makes the channels to record from the depth, and `facts` are stored besides the drill's own.
    """
    drill = load_drill(name)
    ticks = iter(np.arange(0, 10**5, 5.0))
    how = Play(algorithm, script_of(folder, text) if text else None, seed=seed)
    style = "mechanical" if drill.hands == "mechanical" else "good"
    source = DrillSource(drill, style, clock=lambda: next(ticks), sleep=lambda _: None, play=how)
    may_sync = "sync" in text if text else any(phase.has_pulse and phase.until_converted for phase in drill.phases)
    if not may_sync:
        source.scenario.signals.patient = NoEcg()
    if moves is not None:
        _listen_to(source._source._feed.player, moves)
    path = folder / f"{len(list(folder.iterdir()))}.cprs"
    depth_mm = np.concatenate([block[Channel.DEPTH] for block in iter(source.read, None)])
    block = sensed(depth_mm) if sensed else {Channel.DEPTH: depth_mm}
    recorder = Recorder(path, dict.fromkeys(block, 250), {"ratio": drill.ratio} | facts_of(source) | facts)
    recorder.add(block)
    recorder.note(Event(0, Choice.GUIDELINE, drill.guideline))
    for event in source.scenario.events:
        recorder.note(event)
    recorder.close()
    return conclude(path)


def _listen_to(player, moves):
    make = player.make

    def noting(move, detail=""):
        moves.append(f"{player.scenario.time_s:.2f} {move} {detail}")
        make(move, detail)

    player.make = noting


class Ward:
    """A drill that is run by hand, in which nobody compresses."""

    def __init__(self, folder, keys, *phases, algorithm="aha-2025"):
        drill = load_drill(written(folder, keys, *phases))
        self.scenario = Scenario(drill, np.random.default_rng(0), algorithm_named(algorithm))

    def wait(self, duration_s):
        for _ in range(round(duration_s / 0.04)):
            if not self.scenario.over:
                self.scenario.advance(np.zeros(10), [])
        return self

    def do(self, action, detail="", then_s=0.04):
        self.scenario.do(action, detail)
        return self.wait(then_s)

    @property
    def vitals(self):
        return self.scenario.situation.care.picture.vitals

    @property
    def phase(self):
        return self.scenario.phase.name

    def logged(self, kind):
        return [event for event in self.scenario.events if event.kind == kind]


BLOCK = 'rhythm = "complete-block"; heart_rate = 32; bp = [70, 42]; capture_ma = 70; '
VT = 'rhythm = "vt"; heart_rate = 190; bp = [72, 40]; '
SVT = 'rhythm = "svt"; heart_rate = 185; bp = [116, 76]; '
CANNULA = 'attached = ["access"]'
