"""Where each phase of a drill can lead, and the mistakes that only the whole of them shows."""

from collections.abc import Iterator, Sequence

from app.drills.phase import END, DrillPhase, Mistake


def number_of(name: str, phases: Sequence[DrillPhase]) -> int | None:
    """The place of the phase of this name, from 0. The end lies after the last, and None is nowhere."""
    names = [*(phase.name.strip().lower() for phase in phases), END]
    return names.index(name.strip().lower()) if name.strip() and name.strip().lower() in names else None


def following(number: int, phases: Sequence[DrillPhase]) -> int:
    """The phase that comes after this one, unless a branch is taken."""
    named = number_of(phases[number].next, phases)
    return number + 1 if named is None else named


def mistakes_in_ways(phases: Sequence[DrillPhase]) -> Iterator[Mistake]:
    for number, phase in enumerate(phases):
        key = f"phases[{number + 1}]"
        if phase.name.strip() and number_of(phase.name, phases) != number:
            yield f"{key}.name", f"is {phase.name!r}, which an earlier phase has too"
        ways = {f"{key}.branches[{place}].to": branch.to for place, branch in enumerate(phase.branches, 1)}
        for way, name in (ways | ({f"{key}.next": phase.next} if phase.next.strip() else {})).items():
            if number_of(name, phases) is None:
                yield way, f"leads nowhere: no phase is named {name!r}"
        for place, branch in enumerate(phase.branches, 1):
            if branch.is_automatic and branch.after_s >= phase.seconds:
                yield f"{key}.branches[{place}].after_s", f"is never reached: the phase lasts {phase.seconds:g} s"
    ending = _those_that_can_end(phases)
    for number, phase in enumerate(phases):
        if number not in ending and following(number, phases) <= number:
            yield f"phases[{number + 1}].next", f"is {phase.next!r}, which makes a loop with no way out"
    yield from _impossible_rates(phases)


def _ways_from(number: int, phases: Sequence[DrillPhase]) -> set[int]:
    branches = (number_of(branch.to, phases) for branch in phases[number].branches)
    return {following(number, phases), *(one for one in branches if one is not None)}


def _those_that_can_end(phases: Sequence[DrillPhase]) -> set[int]:
    comes_from: dict[int, list[int]] = {}
    for number in range(len(phases)):
        for reached in _ways_from(number, phases):
            comes_from.setdefault(reached, []).append(number)
    ending = [len(phases)]
    for number in ending:  # which grows as it is read
        ending += [one for one in comes_from.pop(number, ()) if one not in ending]
    return set(ending)


def _impossible_rates(phases: Sequence[DrillPhase]) -> Iterator[Mistake]:
    """Checks the rate of a phase that keeps the rhythm before it, as far as that rhythm is sure."""
    rhythm: str | None = "sinus"
    for number, phase in enumerate(phases):
        rhythm = phase.rhythm or rhythm
        if rhythm and (why := phase.impossible_rate(rhythm)):
            yield f"phases[{number + 1}].heart_rate", why
        if phase.until_converted or phase.branches or phase.next:
            rhythm = None
