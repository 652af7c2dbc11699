"""Keeps results in cprscope's folder, so that they need not be worked out again. It may be deleted at any time.

An entry's name and its cipher's key both come from all that the result depends on, the recording's content included.
So a stale entry is never found, a damaged one never opens, and without the recording nobody can read or forge one.
"""

import hashlib
import os
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy

import resources
from devices.drafts import write_whole
from devices.errors import InputError
from devices.home import home

NONCE_BYTES = 12
LARGEST_BYTES = 200_000_000  # of an entry, unpacked
ROOT = resources.FOLDER.parent
PROGRAM = ("app/re*/**/*.py", "app/wording/*.py", "devices/**/*.py", "dsp/**/*.py")
DATA = ("resources/*.toml", "resources/weights/**/*.*")
_LOADED_AT_S = time.time()


class Cache(NamedTuple):
    """One kind of result. Once it has more than `most_bytes`, those unused for longest go."""

    name: str
    most_bytes: int

    @property
    def folder(self) -> Path:
        return home() / "cache" / self.name

    def get(self, key: bytes) -> bytes | None:
        from cryptography.exceptions import InvalidTag  # slow to load, and a drill does without it
        from cryptography.hazmat.primitives.ciphers.aead import AESGCM

        path, secret = self._entry(key)
        try:
            with path.open("rb") as file:
                sealed = file.read(self.most_bytes)
            squeezed = AESGCM(secret).decrypt(sealed[:NONCE_BYTES], sealed[NONCE_BYTES:], None)
            content = zlib.decompressobj().decompress(squeezed, LARGEST_BYTES)
        except (OSError, ValueError, InvalidTag, zlib.error):
            return None
        with suppress(OSError):
            os.utime(path)
        return content

    def put(self, key: bytes, content: bytes) -> None:
        """Keeps this if it can. A folder that is full or read-only stops nothing."""
        from cryptography.hazmat.primitives.ciphers.aead import AESGCM

        path, secret = self._entry(key)
        nonce = os.urandom(NONCE_BYTES)
        with suppress(InputError, OSError):
            if len(content) < LARGEST_BYTES and not path.is_symlink():  # a link could lead to any of the user's files
                write_whole(path, nonce + AESGCM(secret).encrypt(nonce, zlib.compress(content, 1), None))
                self._prune()

    def _entry(self, key: bytes) -> tuple[Path, bytes]:
        digest = hashlib.sha512(program_digest() + self.name.encode() + key).digest()
        return self.folder / f"{digest[:16].hex()}.cprcache", digest[32:]

    def _prune(self) -> None:
        total_bytes = 0
        for _, size_bytes, path in sorted(self._entries(), reverse=True):
            total_bytes += size_bytes
            if total_bytes > self.most_bytes:
                with suppress(OSError):
                    path.unlink()

    def _entries(self) -> Iterator[tuple[int, int, Path]]:
        for path in self.folder.glob("*.cprcache"):
            with suppress(OSError):  # another program may be pruning too
                status = path.stat()
                yield status.st_mtime_ns, status.st_size, path


@cache
def program_digest() -> bytes:
    """Stands for the code, the weights and the libraries that work the results out."""
    digest = hashlib.sha256(f"{sys.version} {np.__version__} {scipy.__version__}".encode())
    try:
        files = [sorted(ROOT.glob(pattern)) for pattern in (*PROGRAM, *DATA)]
        for path in (path for found in files for path in found):
            digest.update(hashlib.sha256(path.read_bytes()).digest())
        is_updated = any(_LOADED_AT_S < path.stat().st_mtime <= time.time() for found in files for path in found)
    except OSError:
        return os.urandom(32)
    # Where the files may not be the code that is running, the entries serve only this run.
    return digest.digest() if all(files) and not is_updated else os.urandom(32)
