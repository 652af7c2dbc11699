"""Drills that are played at once, with no window. Only the depth is recorded: no grade depends on the ECG."""

import numpy as np

from app.drills.drill_file import load_drill
from app.drills.script import read_script
from app.monitor.drill_source import DrillSource, Play
from app.monitor.session_file import facts_of
from app.review.history import conclude
from devices.events import Choice, Event
from devices.sessions.recorder import Recorder
from dsp.signals import Channel


def script_of(folder, text):
    """From "0 compress; 5 shock" and the like."""
    rows = (line.strip().replace(" ", ",", 1) for line in text.split(";"))
    (folder / "script.csv").write_text("\n".join(["time_s,action", *rows]))
    return read_script(folder / "script.csv")


def play(folder, name, text=None, seed=None, algorithm="aha", moves=None):
    """Without a script the simulated team plays, and `moves` is filled with what it did."""
    drill = load_drill(name)
    ticks = iter(np.arange(0, 10**5, 5.0))
    how = Play(algorithm, script_of(folder, text) if text else None, seed=seed)
    style = "mechanical" if drill.hands == "mechanical" else "good"
    source = DrillSource(drill, style, clock=lambda: next(ticks), sleep=lambda _: None, play=how)
    if moves is not None:
        _listen_to(source._source._feed.player, moves)
    path = folder / f"{len(list(folder.iterdir()))}.cprs"
    recorder = Recorder(path, {Channel.DEPTH: 250}, {"ratio": drill.ratio} | facts_of(source))
    while (block := source.read()) is not None:
        recorder.add({Channel.DEPTH: block[Channel.DEPTH]})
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
