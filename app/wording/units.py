"""The units in which a person reads depth and CO₂. All that is stored, judged or exported stays in mm and mmHg.

The choice holds for the whole program, as a locale does. Until `follow_units` is called, nothing is converted.
"""

import math
import re
from typing import NamedTuple

from app.resuscitation.guidelines import Grade, Target
from app.settings import Settings
from dsp.channels import MILLIMETRES, MMHG, Channel

NUMBER = r"\d+(?:\.\d+)?"
DEPTH_RANGE = re.compile(rf"({NUMBER})–({NUMBER}) mm\b")
DEPTH_FIGURE = re.compile(rf"({NUMBER}) mm\b")
ETCO2_FIGURE = re.compile(rf"(?<=EtCO₂ )({NUMBER}) mmHg\b")


class Unit(NamedTuple):
    """One way to show a quantity. Its methods take values in the stored unit."""

    symbol: str
    size: float = 1.0  # in the stored unit
    decimals: int = 0

    def number(self, value: float, target: Target | None = None) -> str:
        """A measured figure. Verdicts go by the whole stored number, so that is what is converted.

        One that misses its `target` is never rounded into it: 61 mm is 2.5 inches beside a limit of 2.4.
        """
        if not math.isfinite(value):
            return str(value)
        shown = self._rounded(round(value))
        if target and self.size != 1:
            step = 10.0**-self.decimals
            if (grade := target.grade(value)) is Grade.LOW:
                shown = min(shown, self._rounded(target.low) - step)
            elif grade is Grade.HIGH:
                shown = max(shown, self._rounded(target.high) + step)
        return f"{shown:.{self.decimals}f}"

    def text(self, value: float, target: Target | None = None) -> str:
        return f"{self.number(value, target)} {self.symbol}"

    def limit(self, value: float) -> str:
        """One end of a target."""
        return f"{value:g}" if self.size == 1 else f"{self._rounded(value):.{self.decimals}f}"

    def range(self, target: Target) -> str:
        return f"{self.limit(target.low)}–{self.limit(target.high)}"

    def range_text(self, target: Target) -> str:
        return f"{self.range(target)} {self.symbol}"

    def marks(self, every: float, top: float) -> tuple[float, ...]:
        """Where to mark a scale from zero to `top`: at whole numbers of this unit, about `every` apart."""
        step = self.size * max(1, min(round(every / self.size), top // self.size))
        return tuple(step * count for count in range(int(top / step + 1e-9) + 1))

    def _rounded(self, value: float) -> float:
        return round(value / self.size, self.decimals) + 0.0  # never −0


DEPTH_UNITS = {"mm": Unit("mm"), "in": Unit("in", MILLIMETRES["in"], 1)}
CO2_UNITS = {"mmHg": Unit("mmHg"), "kPa": Unit("kPa", MMHG["kPa"], 1)}

_followed = [Settings()]


def follow_units(settings: Settings) -> None:
    """Shows all figures in the units that these settings have, now and whenever they change."""
    _followed[0] = settings


def depth_unit() -> Unit:
    return DEPTH_UNITS.get(_followed[0].depth_unit, DEPTH_UNITS["mm"])


def co2_unit() -> Unit:
    return CO2_UNITS.get(_followed[0].co2_unit, CO2_UNITS["mmHg"])


def unit_of(channel: Channel | None, stored: str) -> Unit:
    """The unit in which to show a channel whose own is `stored`. A blood pressure is always in mmHg."""
    if channel is Channel.DEPTH:
        return depth_unit()
    if channel is Channel.CO2:
        return co2_unit()
    return Unit("°C" if channel is Channel.BEDSIDE_TEMPERATURE else stored)


def in_chosen_units(sentence: str) -> str:
    """One of cprscope's own sentences, which are stored in mm and mmHg, as it is to be read. Never for a user's text.

    A range of depth in it is taken for the target of any other depth in it.
    """
    depth = depth_unit()
    if depth.size != 1:
        named = DEPTH_RANGE.search(sentence)
        target = Target(*map(float, named.groups())) if named else None
        sentence = DEPTH_RANGE.sub(lambda found: depth.range_text(Target(*map(float, found.groups()))), sentence)
        sentence = DEPTH_FIGURE.sub(lambda found: depth.text(float(found[1]), target), sentence)
    return ETCO2_FIGURE.sub(lambda found: co2_unit().text(float(found[1])), sentence)
