"""Attributes that a scenario had in an earlier release. cprscope itself reads the `Situation`."""

from typing import NamedTuple

from app.drills.signals import PatientSignals
from app.resuscitation.situation import Situation
from app.wording.situation import answer_text, news_text
from dsp.signals import Samples


class Reply(NamedTuple):
    """What the team was last told, and when."""

    text: str
    time_s: float


class EarlierScenario:
    """A base class that works out a scenario's released attributes from its situation."""

    situation: Situation
    signals: PatientSignals

    @property
    def co2_mmhg(self) -> Samples:
        return self.signals.co2_mmhg

    @property
    def left_s(self) -> float:
        return self.situation.left_s

    @property
    def verdict(self) -> str:
        return answer_text(self.situation.answer)

    @property
    def reply(self) -> Reply:
        return Reply(news_text(self.situation.news), self.situation.news_s)
