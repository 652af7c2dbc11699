"""The network addresses at which this computer can listen."""

import ipaddress
import re
from typing import NamedTuple

import ifaddr

LOOPBACK = "127.0.0.1"
VIRTUAL = (  # the adapters of virtual machines, and then those of VPNs
    r"docker|br-|^bridge1\d\d|veth|virbr|vbox|vmnet|vmware|virtualbox|vethernet|hyper-v"
    r"|tun|tap|wg|wireguard|tailscale|vpn|anyconnect|pangp|globalprotect|forti|zscaler|juniper|zerotier|^zt"
)
OWN_HOTSPOT = "192.168.137.1"  # which Windows takes while it is the room's network itself
UNREACHABLE = ipaddress.IPv4Network("192.0.0.0/29")  # all that a hotspot gives on a carrier with only IPv6


class Address(NamedTuple):
    """A host and a port to listen on. With no port, the usual one is tried, and then any."""

    host: str
    port: int | None = None

    @property
    def is_loopback(self) -> bool:
        return ipaddress.ip_address(self.host).is_loopback


def address_from(text: str) -> Address:
    """Reads an IPv4 address, with or without a port. Raises ValueError for anything else."""
    host, colon, port = text.strip().lower().replace("localhost", LOOPBACK).partition(":")
    try:
        ipaddress.IPv4Address(host)
        if not colon or 0 <= int(port) <= 65535:
            return Address(host, int(port) if colon else None)
    except ValueError:
        pass
    raise ValueError(f"{text!r} is not an address such as 192.168.1.20 or 192.168.1.20:8443")


def own_hosts() -> list[str]:
    """This computer's addresses, the likeliest to reach a phone first. With no network there is only the loopback."""
    ranked = []
    for adapter in ifaddr.get_adapters():
        for host in (one.ip for one in adapter.ips if isinstance(one.ip, str)):
            address = ipaddress.IPv4Address(host)
            if not (address.is_loopback or address.is_link_local or address in UNREACHABLE):
                is_virtual = bool(re.search(VIRTUAL, adapter.nice_name.lower()))
                ranked.append((host != OWN_HOTSPOT, is_virtual, not address.is_private, host))
    return [host for *_, host in sorted(ranked)] or [LOOPBACK]
