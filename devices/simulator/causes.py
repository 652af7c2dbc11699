"""The reversible causes of `resources/causes.toml`."""

import tomllib
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import resources
from devices.care import Enquiry

_TABLES = tomllib.loads((resources.FOLDER / "causes.toml").read_text(encoding="utf-8"))


class Cause(NamedTuple):
    """What shows a cause, and what treats it. Treatments are named as in `devices/care.py`."""

    signs: Mapping[Enquiry, str]
    treated_by: Sequence[Sequence[str]] = ()
    allows: Sequence[str] = ()
    is_treated_after_rosc: bool = False
    mends: Sequence[str] = ()  # the enquiries that find nothing wrong once it is treated

    @property
    def treatments(self) -> set[str]:
        return {*self.allows, *(name for names in self.treated_by for name in names)}

    def is_treated_by(self, given: Collection[str]) -> bool:
        return any(all(name in given for name in names) for names in self.treated_by)


def _cause(table: dict[str, Any]) -> Cause:
    signs = {enquiry: table.get(enquiry, _TABLES["none"][enquiry]) for enquiry in Enquiry}
    return Cause(signs, **{key: value for key, value in table.items() if key not in signs})


NO_CAUSE = _cause(_TABLES["none"])


def cause_named(name: str | None, treated_by: Sequence[str] = ()) -> Cause:
    """A cause by its name. A drill's own `treated_by`, all of which are then needed, take the place of the usual."""
    cause = _cause(_TABLES[name]) if name in _TABLES else NO_CAUSE
    return cause._replace(treated_by=[treated_by], allows=[*cause.treatments]) if treated_by else cause
