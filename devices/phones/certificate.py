"""This computer's own certificate. Browsers give motion only to a page that came over HTTPS."""

import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from devices.drafts import draft_of
from devices.errors import InputError
from devices.home import home

VALID_FOR = timedelta(days=365)
LEEWAY = timedelta(days=2)  # for a phone's clock, and for a course of two days


def server_context(host: str) -> ssl.SSLContext:
    """The server's TLS context.

    Its certificate is kept until it expires, whatever the address, so that a phone warns only once in each room.
    """
    path = home() / "phone-key.pem"
    try:
        context = _kept(path)
        if context is None:
            _store(path, _new_key_and_certificate(host))
            context = _context(path)
        path.chmod(0o600)
    except OSError as error:
        raise InputError(path, f"the key for phones cannot be kept: {error.strerror}") from error
    return context


def _context(path: Path) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


def _kept(path: Path) -> ssl.SSLContext | None:
    """The context for the stored certificate. None if that is missing, damaged or nearly expired."""
    try:
        certificate = x509.load_pem_x509_certificate(path.read_bytes())
        is_current = certificate.not_valid_before_utc < datetime.now(UTC) < certificate.not_valid_after_utc - LEEWAY
        return _context(path) if is_current else None
    except (OSError, ValueError):
        return None


def _new_key_and_certificate(host: str) -> bytes:
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "cprscope")])
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder(
            name, name, key.public_key(), x509.random_serial_number(), now - LEEWAY, now + VALID_FOR
        )
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address(host))]), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)  # iOS asks for it
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return private + certificate.public_bytes(pem)


def _store(path: Path, content: bytes) -> None:
    with draft_of(path) as draft:
        draft.touch(0o600)  # readable by its owner only, from the start
        draft.write_bytes(content)
