"""Reads the JSON that cprscope stores, which a bad disk or a person may have spoiled."""

import json
import math
from typing import Any

DEEPEST = 40  # levels of nesting; nothing that we store has ten
LONGEST_INTEGER = 18  # digits


def parse_stored(text: str | bytes) -> Any:
    """The value in this text. Raises ValueError if it is no JSON, or too deep to be ours.

    An integer that is too long for a machine's word becomes NaN, so that it spoils only itself.
    """
    try:
        value = json.loads(text, parse_int=lambda digits: int(digits) if len(digits) <= LONGEST_INTEGER else math.nan)
    except RecursionError as error:
        raise ValueError("it is nested too deeply") from error
    level = [value]
    for _ in range(DEEPEST):
        holders = (one.values() if isinstance(one, dict) else one for one in level if isinstance(one, dict | list))
        if not (level := [inner for holder in holders for inner in holder]):
            return value
    raise ValueError("it is nested too deeply")
