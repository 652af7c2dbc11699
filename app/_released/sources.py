"""Released functions that ask a source for its sensors and warnings, answered from its `abilities`."""

from app.monitor.abilities import abilities_of
from devices.keypad import Keypad
from devices.phones.sensor import PhoneInput
from devices.serial.setup import Setup
from devices.source import Source


def keypad_of(source: Source) -> Keypad | None:
    return abilities_of(source).sensors.keypad


def phone_of(source: Source) -> PhoneInput | None:
    return abilities_of(source).sensors.phone


def setups_of(source: Source) -> list[Setup]:
    return abilities_of(source).sensors.setups


def caveats_of(source: Source) -> list[str]:
    return list(abilities_of(source).warnings())
