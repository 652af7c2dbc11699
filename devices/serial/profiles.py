"""Profiles: data files that say how a board talks, and what its numbers mean."""

import math
from dataclasses import dataclass
from pathlib import Path

import resources
from devices.errors import InputError
from devices.home import home
from devices.serial.protocols import PROTOCOLS
from devices.serial.variant import IF_SLOW, ChannelSpec, Variant
from devices.toml_file import QUOTED_NUMBER, TomlTable, find_toml, load_each, read_toml, tomls_in
from dsp.signals import Channel

ANY = (-math.inf, math.inf)
FORMAT_VERSION = 1
COMMON_KEYS = ("version", "title", "protocol", "variants")
VARIANT_KEYS = (
    "name",
    "baud",
    "rate_hz",
    "usual_hz",
    "fastest_hz",
    "channels",
    "packet",
    "line",
    "ignore",
    "lead_off",
    "start",
    "stop",
    "if_slow",
)


@dataclass(frozen=True)
class Profile:
    """A kind of board, read from one TOML file. `protocol` is a name in `PROTOCOLS`, and `title` is for the user."""

    name: str
    title: str
    protocol: str
    variants: tuple[Variant, ...]

    @property
    def channels(self) -> list[Channel]:
        return [channel for channel in Channel if any(channel in variant.channels for variant in self.variants)]

    @property
    def bauds(self) -> list[int]:
        return list(dict.fromkeys(variant.baud for variant in self.variants))


def profile_files() -> dict[str, Path]:
    """The shipped profiles and the user's own, by name."""
    return tomls_in(resources.FOLDER / "profiles", home() / "profiles")


def all_profiles() -> tuple[list[Profile], list[InputError]]:
    """The profiles that load, and an error for each that does not."""
    return load_each(profile_files(), load_profile)


def load_profile(name: str) -> Profile:
    """Reads a profile by its name or its path. Raises InputError for any mistake in it."""
    table = read_toml(find_toml(name, "profile", profile_files()))
    table.check_version(FORMAT_VERSION)
    table.allow(*COMMON_KEYS, *VARIANT_KEYS)
    protocol = table.choice("protocol", PROTOCOLS.names)
    variants = []
    # A variant inherits the keys at the top of the file. A file without variants is its own only one.
    for own in table.tables("variants") or [TomlTable(table.path, "", {})]:
        own.allow(*VARIANT_KEYS)
        variants.append(_variant(own.over(table)))
        if mistake := PROTOCOLS[protocol].mistake_in(variants[-1]):
            own.refuse(*mistake)
    return Profile(name, table.text("title", table.path.stem), protocol, tuple(variants))


def _variant(table: TomlTable) -> Variant:
    channels = table.table("channels")
    names = {channel.name.lower(): channel for channel in Channel if channel is not Channel.KEY}
    channels.allow(*names)
    if not channels.values:
        table.refuse("channels", "is missing: add a table such as [channels.ecg]")
    rate_hz = table.number("rate_hz", 15, 2000) if "rate_hz" in table else None
    return Variant(
        name=table.text("name", ""),
        baud=round(table.number("baud", 300, 4_000_000)),
        rate_hz=rate_hz,
        usual_hz=table.number("usual_hz", 1, 2000, rate_hz or 250),
        channels={names[name]: _channel_spec(name, channels.table(name)) for name in channels.values},
        packet=table.text("packet", "").lower(),
        line=table.text("line", ""),
        ignore=table.texts("ignore"),
        lead_off=table.texts("lead_off"),
        start=table.text("start", "").encode(),
        stop=table.text("stop", "").encode(),
        if_slow=table.text("if_slow", IF_SLOW),
        fastest_hz=table.number("fastest_hz", 1, default=math.inf),
    )


def _channel_spec(name: str, table: TomlTable) -> ChannelSpec:
    table.allow("field", "scale", "zero", "valid", "typical", "optional", "errors", "multiples", "delay_s", "verified")
    if (scale := table.number("scale", default=1.0)) == 0:
        table.refuse("scale", "must not be zero")
    at_rest = isinstance(zero := table.values.get("zero"), str) and not QUOTED_NUMBER.fullmatch(zero)
    if at_rest:
        table.choice("zero", ["rest"])
    return ChannelSpec(
        fields=tuple(field.lower() for field in table.texts("field", (name,))),
        scale=scale,
        zero=None if at_rest else table.number("zero", default=0.0),
        valid=table.range("valid", *ANY, default=ANY),
        typical=table.range("typical", *ANY, default=ANY),
        optional=table.flag("optional"),
        errors=table.numbers("errors"),
        multiples=table.numbers("multiples", 1),
        delay_s=table.number("delay_s", 0, 1, 0.0),
        verified=table.flag("verified"),
    )
