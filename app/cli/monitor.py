"""`cprscope monitor`: live from one device or two."""

import argparse
from collections.abc import Sequence
from typing import Any

from app.cli.options import AddParser, add_listen_option, add_method_options, add_window_options, number
from app.cli.screen import show, show_with_phone
from devices.errors import InputError


class PerDevice(argparse.Action):
    """Gathers options by device: one that is given again begins the next device."""

    def __call__(
        self, _parser: argparse.ArgumentParser, options: argparse.Namespace, value: Any, _flag: str | None = None
    ) -> None:
        devices = list(options.devices)  # a copy, so that the parser's own default is never changed
        options.devices = devices
        if not devices or self.dest in devices[-1]:
            devices.append({})
        devices[-1][self.dest] = True if self.nargs == 0 else value


def add_device_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("devices (repeat for a second one; the others override its profile)")
    add = {"action": PerDevice, "default": argparse.SUPPRESS}
    for flag, name, kind, metavar, text in (
        ("--serial", "port", str, "PORT", "the device's port; `cprscope devices` lists them"),
        ("--profile", "profile", str, "NAME", "what kind of board it is, or a profile's file"),
        ("--baud", "baud", number(300, 4e6, int), "N", "its baud rate"),
        ("--rate", "rate_hz", number(15, 2000), "HZ", "its samples a second"),
        ("--scale", "scale", number(1e-9, 1e6), "X", "mV, mm or g for each count"),
    ):
        group.add_argument(flag, dest=name, type=kind, metavar=metavar, help=text, **add)  # type: ignore[arg-type]
    group.add_argument("--invert", nargs=0, help="turn its signal upside down", **add)  # type: ignore[arg-type]
    parser.set_defaults(devices=())


def add_sensor_options(parser: argparse.ArgumentParser) -> None:
    add_device_options(parser)
    parser.add_argument("--keyboard", action="store_true", help="the C key or a click is a compression; rate only")
    parser.add_argument("--phone", action="store_true", help="a phone is the compression sensor; prints its link")
    add_listen_option(parser)


def setups_from(devices: Sequence[dict[str, Any]]) -> list[Any]:
    from devices.serial.setup import Setup

    for device in devices:
        if "port" not in device or "profile" not in device:
            raise InputError(device.get("port", "--serial"), "each device needs both --serial PORT and --profile NAME")
    return [Setup(**device) for device in devices]


def add_parser(add: AddParser) -> None:
    text = "Show live signals. Without a device, --phone or --keyboard, it asks what to connect."
    parser = add("monitor", help="show live signals from sensors", description=text)
    add_sensor_options(parser)
    add_method_options(parser)
    add_window_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.monitor.sources import Unconnected, live_source

    setups = setups_from(options.devices)
    if options.phone:
        return show_with_phone(lambda phone: live_source(setups, options.keyboard, phone), options)
    if setups or options.keyboard:
        return show(live_source(setups, options.keyboard), options)
    if options.record:
        raise InputError(options.record, "to record into a file of your choice, name the device with --serial")
    return show(Unconnected(), options, ask_to_connect=True)
