"""The shapes of a session's facts, so that damage is found as it is opened. Unknown facts and keys may be anything."""

from collections.abc import Callable, Mapping
from typing import Any

from devices.sessions.schema import Damage

Shape = Callable[[Any], bool]
LARGEST = 1e9


def _text(value: Any) -> bool:
    return isinstance(value, str)


def _flag(value: Any) -> bool:
    return isinstance(value, bool)


def _number(value: Any) -> bool:
    """Whether it is a number of a sane size. NaN is a figure that was not measured."""
    return isinstance(value, int | float) and not abs(value) > LARGEST


def _positive(value: Any) -> bool:
    return _number(value) and value > 0


def _maybe(shape: Shape) -> Shape:
    return lambda value: value is None or shape(value)


def _list_of(shape: Shape) -> Shape:
    return lambda value: isinstance(value, list) and all(map(shape, value))


def _table(shapes: Mapping[str, Shape], needs: tuple[str, ...] = ()) -> Shape:
    return lambda value: (
        isinstance(value, dict)
        and all(key in value for key in needs)
        and all(shape(value[key]) for key, shape in shapes.items() if key in value)
    )


def _entry(value: Any) -> bool:
    words = dict.fromkeys(("at", "by", "item", "reason"), _text) | dict.fromkeys(("is_done", "passed"), _maybe(_flag))
    return _table(words, ("at", "by"))(value) and all(
        other in value for key, other in (("item", "is_done"), ("passed", "reason")) if key in value
    )


BASIS: dict[str, Shape] = {
    **dict.fromkeys(("has_critical_error", "is_whole", "lacks_depth"), _flag),
    "points": _maybe(_number),
    "missed_steps": _list_of(_text),
}
RESULT: dict[str, Shape] = {
    **dict.fromkeys(("score", "compressions", "mean_depth_mm", "mean_rate_per_min"), _maybe(_number)),
    **dict.fromkeys(("depth_in_target", "rate_in_target", "compression_fraction", "longest_pause_s"), _maybe(_number)),
    **dict.fromkeys(("advice", "advice_on_marks", "critical_errors"), _list_of(_text)),
    "basis": _table(BASIS, tuple(BASIS)),
}
FACTS: dict[str, Shape] = {
    **dict.fromkeys(("started", "source", "drill", "ratio", "algorithm", "assessor"), _text),
    **dict.fromkeys(("trainee", "stand_in", "hands", "cause", "mount"), _maybe(_text)),
    **dict.fromkeys(("quiz", "exam", "rate_only", "drugs", "monitored", "has_first_steps"), _flag),
    **dict.fromkeys(("weight_kg", "temperature_c"), _maybe(_positive)),
    **dict.fromkeys(("checklist", "required"), _list_of(_text)),
    "questions": _number,
    "slow_sensor_hz": _maybe(_positive),
    "assessor_entries": _list_of(_entry),
}


def checked(facts: dict[str, Any]) -> dict[str, Any]:
    """The facts without a damaged result, which can be worked out again. Other damage raises ValueError."""
    for name, shape in FACTS.items():
        if name in facts and not shape(facts[name]):
            raise Damage(f"its {name!r} is not what it must be")
    return {name: value for name, value in facts.items() if name != "result" or _table(RESULT)(value)}
