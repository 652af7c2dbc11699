"""What a debrief says of a compression sensor that gave less than it should."""

from collections.abc import Iterator

import numpy as np

from app.resuscitation.retrospect import Retrospect
from app.resuscitation.unmeasured import LONG_MOVEMENT_S
from app.wording.figures import clock_text, duration_text
from dsp.signals import Samples

MOSTLY = 0.5
SCATTER = 0.3  # of the usual depth: no rescuer changes by so much from one compression to the next, as a rule
FEWEST_FOR_SCATTER = 15


def is_scattered(depths_mm: Samples) -> bool:
    """Whether these depths jump about, as those of a sensor that rattles do."""
    known_mm = depths_mm[np.isfinite(depths_mm)]
    if len(known_mm) < FEWEST_FOR_SCATTER:
        return False
    return bool(np.median(np.abs(np.diff(known_mm))) > SCATTER * np.median(known_mm))


def sensor_remarks(course: Retrospect, measures_depth: bool, slow_sensor_hz: float | None) -> Iterator[str]:
    if (moved_s := sum(span.length_s for span in course.unmeasured)) >= LONG_MOVEMENT_S:
        yield (
            f"its compression sensor moved for {duration_text(moved_s)}, first at "
            f"{clock_text(course.unmeasured[0].start_s)}, with no compressions that could be measured; that time is "
            "not measured, and is no pause; the sensor may be loose"
        )
    lacking = np.isnan(course.by_person.depths_mm)
    if measures_depth and len(lacking) and lacking.mean() >= MOSTLY:
        yield f"the depth of {lacking.mean():.0%} of its compressions could not be measured; the sensor may be loose"
    elif is_scattered(course.by_person.depths_mm):
        yield "its depths jump about too much to be measured, and are only a rough guide; the sensor may rattle"
    if slow_sensor_hz:
        yield (
            f"its compression sensor gives only {slow_sensor_hz:.3g} readings a second, so depth is only a rough "
            "guide, and may read much too low"
        )
