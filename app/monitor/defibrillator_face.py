"""The face of a drill's manual defibrillator."""

from typing import NamedTuple

from app.monitor.headline import CUED
from app.monitor.state import Snapshot, Status
from devices.events import Mode
from devices.simulator.therapy import Pacer


class DefibrillatorFace(NamedTuple):
    """What a manual defibrillator shows."""

    energy_j: float
    words: str
    is_charged: bool
    is_synchronised: bool
    pacer: Pacer | None


def defibrillator_face(snapshot: Snapshot) -> DefibrillatorFace | None:
    situation = snapshot.situation
    if not (situation and situation.mode is Mode.MANUAL and situation.has_defibrillator):
        return None
    if snapshot.status is not Status.RUNNING:
        return DefibrillatorFace(situation.energy_j, "", False, False, None)
    cue = snapshot.moment.cue
    words = CUED[cue].title if cue and cue.is_devices else ""
    words = "Shock delivered" if snapshot.moment.is_just_shocked else words
    return DefibrillatorFace(
        situation.energy_j, words, situation.is_charged, situation.is_synchronised, situation.pacer
    )
