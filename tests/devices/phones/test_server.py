import queue
import socket
import ssl
import stat
from contextlib import ExitStack, closing

import ifaddr
import numpy as np
import pytest

from devices.errors import InputError
from devices.home import home
from devices.phones import server as servers
from devices.phones.addresses import Address, address_from, own_hosts
from devices.phones.certificate import server_context
from devices.phones.messages import Order
from devices.phones.roster import Roster
from devices.phones.server import PhoneServer
from tools.phones import BarePhone

HERE = Address("127.0.0.1", 0)
STILL = np.array([[0.0, 0, 0, 9.8, 0, 0, 0]])


@pytest.fixture
def server():
    with closing(PhoneServer(Roster({"shock": ("",)}, places=2), HERE)) as server:
        yield server


def joined(server, name):
    phone = BarePhone(server.link)
    assert phone.join(name) == 200
    return phone


@pytest.mark.parametrize("path", ["", "wrong/", "wrong/page.js", "page.js", "wrong/views", "%ff/", "../../etc/passwd"])
def test_nothing_is_served_without_a_token(server, path):
    assert BarePhone(f"https://{server.place}/").status_of(path) == 403


def test_a_trainee_can_neither_steer_nor_read_anothers_view(server):
    ada, bo = joined(server, "Ada"), joined(server, "Bo")
    for phone in server.roster.phones:
        phone.mailbox.post({"for": phone.name})
    for path in ("orders", f"orders?key={ada.key}"):
        assert ada.status_of(path, {"verb": "shock"}) == 403
    assert [ada.status_of(path) for path in ("views", "views?key=", "remote.js", "remote.html")] == [403] * 4
    assert (next(ada.views()), next(bo.views()), list(server.roster.orders)) == ({"for": "Ada"}, {"for": "Bo"}, [])
    remote = BarePhone(server.remote_link)
    assert [remote.status_of("orders", {"verb": verb}) for verb in ("shock", "explode")] == [204, 400]
    assert list(server.roster.orders) == [Order("shock")]


def test_a_full_class_refuses_but_a_reloaded_page_gets_its_place_back(server):
    first, _ = joined(server, "Ada"), joined(server, " ada\u202e ")
    old_key = first.key
    assert (BarePhone(server.link).join("Cy"), first.join("Ada")) == (409, 200)
    assert [phone.name for phone in server.roster.phones] == ["Ada", "ada (2)"]
    assert (first.send(STILL), first.status_of(f"views?key={old_key}")) == (204, 403)


def test_a_removed_phone_cannot_come_back_and_the_others_go_on(server):
    ada, bo = joined(server, "Ada"), joined(server, "Bo")
    server.roster.remove(server.roster.phones[0])
    assert (ada.send(STILL), ada.join("Ada"), bo.join("Bo"), bo.send(STILL)) == (403, 403, 200, 204)
    joined(server, "Cy")


@pytest.mark.parametrize(
    ("body", "status"),
    [
        (b"x" * 32_001, 413),
        (b"[" * 30_000, 400),
        (b"\xff", 400),
        ({"readings": [[0, 0, 0, 9.8]]}, 400),
        ({"readings": [[0] * 7] * 301}, 400),
        ({"readings": [[0, 0, 0, None, 0, 0, 0]]}, 400),
        ({"readings": [[0, 0, 0, 1e300, 0, 0, 0]]}, 400),
        ({"readings": [], "run": 5}, 400),
    ],
    ids=range(8),
)
def test_a_bad_message_is_refused_and_the_next_good_one_taken(server, body, status):
    phone = joined(server, "Ada")
    assert (phone.status_of(f"readings?key={phone.key}", body), phone.send(STILL)) == (status, 204)


def test_a_phone_that_sends_too_often_is_refused_and_another_is_not():
    with closing(PhoneServer(Roster({}, places=2, clock=lambda: 0.0), HERE)) as server:
        ada, bo = joined(server, "Ada"), joined(server, "Bo")
        assert ([ada.send(STILL) for _ in range(61)], bo.send(STILL)) == ([204] * 60 + [429], 204)


def test_idle_and_half_finished_connections_hold_nobody_up(server, monkeypatch):
    monkeypatch.setattr(servers, "MOST_STRANGERS", 3)
    slow = joined(server, "Slow")
    slow.connection.putrequest("POST", f"/{server.roster.token}/readings?key={slow.key}")
    slow.connection.putheader("Content-Length", "100")
    slow.connection.endheaders(b"{")
    idle = [BarePhone(server.link) for _ in range(4)]
    for one in idle:
        one.connection.connect()
    with socket.create_connection(server.address):
        assert joined(server, "Ada").send(STILL) == 204
    with pytest.raises(OSError):  # noqa: PT011  # however the system reports that it was dropped
        idle[0].status_of("")


def test_the_port_and_the_token_end_with_the_session():
    with closing(PhoneServer(Roster({}), HERE)) as first:
        certificate = ssl.get_server_certificate(first.address)
        assert (BarePhone(first.link).join(), BarePhone(first.link).join()) == (200, 409)
        with pytest.raises(InputError, match="cannot listen there"):
            PhoneServer(Roster({}), first.address)
    with pytest.raises(ConnectionRefusedError):
        BarePhone(first.link).join()
    with closing(PhoneServer(Roster({}), first.address)) as second:
        assert (BarePhone(first.link).join(), ssl.get_server_certificate(second.address)) == (403, certificate)


def test_the_key_is_its_owners_alone_and_a_damaged_one_is_replaced():
    home().mkdir()
    (key := home() / "phone-key.pem").write_text("damaged")
    with closing(PhoneServer(Roster({}), HERE)) as server:
        assert (BarePhone(server.link).status_of(""), stat.S_IMODE(key.stat().st_mode)) == (200, 0o600)


def test_an_address_is_read_with_or_without_its_port():
    assert [address_from(text) for text in ("localhost", "127.0.0.1:9000")] == [
        ("127.0.0.1", None),
        ("127.0.0.1", 9000),
    ]
    with pytest.raises(ValueError, match="is not an address"):
        address_from("127.0.0.1:http")


def test_connections_that_never_begin_tls_count_against_the_limit(server, monkeypatch):
    monkeypatch.setattr(servers, "MOST_STRANGERS", 3)
    with ExitStack() as stack:
        mute = [stack.enter_context(socket.create_connection(server.address, timeout=5)) for _ in range(4)]
        assert mute[0].recv(1) == b""
        joined(server, "Ada")


def test_the_certificate_is_kept_across_addresses():
    server_context("127.0.0.1")
    kept = (home() / "phone-key.pem").read_bytes()
    server_context("127.0.0.2")
    assert (home() / "phone-key.pem").read_bytes() == kept


@pytest.mark.parametrize(
    "other", ["Cisco AnyConnect", "PANGP Virtual Ethernet", "Fortinet SSL", "Zscaler", "Juniper", "zt3abc", "bridge100"]
)
def test_the_rooms_address_comes_before_a_vpns_and_the_laptops_own_hotspot_first(monkeypatch, other):
    hosts = {other: "10.0.0.2", "Wi-Fi": "192.168.1.20", "iPhone": "192.0.0.2", "Wi-Fi Direct": "192.168.137.1"}
    adapters = [ifaddr.Adapter(name, name, [ifaddr.IP(host, 24, name)]) for name, host in hosts.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    assert own_hosts() == ["192.168.137.1", "192.168.1.20", "10.0.0.2"]


def test_it_notices_that_its_address_has_gone(monkeypatch):
    hosts = ["127.0.0.1"]
    looked = queue.Queue()
    monkeypatch.setattr(Address, "is_loopback", False)
    monkeypatch.setattr(servers, "LOOK_AT_NETWORK_S", 0.01)
    monkeypatch.setattr(servers, "own_hosts", lambda: looked.put(seen := list(hosts)) or seen)
    with closing(PhoneServer(Roster({}), HERE)) as server:
        for _ in range(3):
            looked.get()
        assert not server.has_lost_its_address
        hosts.clear()
        while looked.get():
            pass
        looked.get()
        assert server.has_lost_its_address


@pytest.mark.parametrize("name", ["\u3164", "\u2800 \u200b", "\ufe0f\u034f"])
def test_a_name_that_cannot_be_seen_is_refused(server, name):
    assert BarePhone(server.link).join(name) == 400


def test_a_removed_phone_is_told_so_whatever_it_asks(server):
    ada = joined(server, "Ada")
    server.roster.remove(server.roster.phones[0])
    for path in (f"readings?key={ada.key}", "join"):
        assert b"has removed this phone" in ada.ask(path, {"name": "Ada", "key": ada.key}).read()


def test_a_stalled_phones_place_is_held_until_the_instructor_hands_it_over():
    now_s = 0.0
    with closing(PhoneServer(Roster({}, clock=lambda: now_s), HERE)) as server:
        assert joined(server, "").send(STILL) == 204
        now_s = 5.0
        assert BarePhone(server.link).join() == 409
        server.roster.is_handing_over = True
        assert BarePhone(server.link).join() == 200


def test_an_order_with_a_ticket_acts_once_or_never():
    now_s = 0.0
    with closing(PhoneServer(Roster({"shock": ("",), "finish": ("",)}, clock=lambda: now_s), HERE)) as server:
        server.roster.order_book.offers = {"shock"}
        remote = BarePhone(server.remote_link)

        def order(identity, verb="shock", at=0):
            return remote.status_of("orders", {"verb": verb, "id": identity, "at": at})

        assert [order("a"), order("a"), order("b", "finish"), order("c", at=None)] == [204, 204, 409, 400]
        now_s = 5.0
        assert [order("a"), order("d"), order("d", at=5)] == [204, 410, 410]
        assert list(server.roster.orders) == [Order("shock")]
