"""Connecting a phone, the instructor's remote and the team's tablet."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PyQt6.QtWidgets import QWidget

from app.control.controller import Controller
from app.control.phones import trouble_with
from app.ui.kit.dialogs import on_accept, show_problem
from app.ui.phones.joining import JoiningDialog, JoiningPanel
from devices.errors import InputError
from devices.phones.addresses import Address

if TYPE_CHECKING:
    from devices.phones.server import PhoneServer

NO_PORT = "Phones cannot connect"


def connect_phone(parent: QWidget, controller: Controller, then: Callable[[], object] = lambda: None) -> None:
    """Shows the code for joining, and puts the phone that joins on the monitor.

    The dialog closes by itself once the phone sends. `then` follows, unless it was cancelled. While it is open, another
    phone can take the place of one that has gone silent.
    """
    phones = controller.phones
    serves_others = phones.server is not None and phones.phone is None
    if not _tried(parent, lambda: phones.open(as_sensor=True)):
        return
    assert phones.phone is not None
    assert phones.server is not None
    roster = phones.server.roster
    was_connected = phones.phone.motion.taken > 0

    def look(panel: JoiningPanel) -> bool:
        if not (phones.server and phones.phone):
            return False
        panel.present(phones.server.link, phones.server.address, phones.phone.has_joined, trouble_with(phones.server))
        return phones.phone.is_sending

    def move(address: Address) -> None:
        controller.disconnect_phones()
        phones.address = address
        if not _tried(parent, lambda: phones.open(as_sensor=True)):
            dialog.reject()

    def watch() -> None:
        controller.begin_watching_phone(
            lambda error: show_problem(parent, "The device cannot be opened", str(error)), then
        )

    dialog = JoiningDialog(parent, "Connect a phone", look)
    dialog.panel.moved.connect(move)
    roster.is_handing_over = True
    dialog.finished.connect(lambda: setattr(roster, "is_handing_over", False))
    if serves_others:  # a remote or a tablet, which must not be cut off
        dialog.rejected.connect(lambda: setattr(phones, "phone", None))
    elif not was_connected:
        dialog.rejected.connect(controller.disconnect_phones)
    on_accept(dialog, watch)


def connect_remote(parent: QWidget, controller: Controller) -> None:
    _listen_and_show(parent, controller, is_remote=True)


def connect_tablet(parent: QWidget, controller: Controller) -> None:
    _listen_and_show(parent, controller, is_remote=False)


def show_remote_code(parent: QWidget, server: "PhoneServer") -> JoiningDialog:
    """Shows the remote's code, but only until the remote has connected, so that no trainee scans it."""
    return _show_code(parent, server, is_remote=True)


def _listen_and_show(parent: QWidget, controller: Controller, is_remote: bool) -> None:
    phones = controller.phones
    was_open = phones.server is not None
    if _tried(parent, lambda: phones.open(as_sensor=False)) and phones.server:
        dialog = _show_code(parent, phones.server, is_remote)
        if not was_open:
            dialog.rejected.connect(phones.close)


def _show_code(parent: QWidget, server: "PhoneServer", is_remote: bool) -> JoiningDialog:
    """Shows the remote's code, or else the tablet's, until a new page has come by it."""
    title, link, mailbox = (
        ("The instructor's remote", server.remote_link, server.roster.remote_mailbox)
        if is_remote
        else ("The team's tablet", server.tablet_link, server.roster.tablet.mailbox)
    )
    before = list(mailbox.readers)

    def look(panel: JoiningPanel) -> bool:
        panel.present(link, server.address, bool(before))
        return any(reader not in before for reader in mailbox.readers)

    dialog = JoiningDialog(parent, title, look, is_remote, is_tablet=not is_remote)
    on_accept(dialog, lambda: None)
    return dialog


def _tried(parent: QWidget, act: Callable[[], object]) -> bool:
    try:
        act()
    except InputError as error:
        show_problem(parent, NO_PORT, str(error))
        return False
    return True
