"""Unpacks an export that is still packed, within limits."""

import bz2
import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO, Any, cast

from devices.errors import InputError
from devices.spool import temporary_folder

LARGEST_BYTES = 4_000_000_000
MOST_MEMBERS = 1000
LARGEST_RATIO = 400  # of unpacked to packed size
RATIO_FROM_BYTES = 50_000_000  # anything smaller may have any ratio
LARGEST_HEADER_BYTES = 200_000
CHUNK_BYTES = 2**20
COMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile)


def is_packed(start: bytes) -> bool:
    """Whether a file that begins with these bytes is an archive, or compressed."""
    return start.startswith((b"PK\x03\x04", *COMPRESSORS)) or _is_tar(start)


def unpack(path: Path, progress: Callable[[float], None]) -> TemporaryDirectory[str]:
    """Unpacks into one flat temporary folder, under plain names, so that no member can reach outside it."""
    folder = temporary_folder()
    try:
        with path.open("rb") as packed:
            meter = _Meter(path, packed, progress)
            for number, (name, member) in enumerate(_members(path, packed, meter)):
                parts = PurePosixPath(name.replace("\\", "/")).parts
                if number >= MOST_MEMBERS:
                    raise InputError(path, f"it holds more than {MOST_MEMBERS} files")
                if parts and not (parts[-1].startswith(".") or {"__MACOSX", "meta"} & set(parts)):
                    _copy(path, member, Path(folder.name) / parts[-1].replace(":", "_"), meter)
    except BaseException as error:
        folder.cleanup()
        if isinstance(error, DAMAGE) or (isinstance(error, OSError) and error.errno is None):
            raise InputError(path, "the archive is cut off or damaged") from error
        if isinstance(error, RuntimeError):  # zipfile's way of asking for a password, or for another method
            raise InputError(path, "the archive is encrypted or packed in an unusual way; unpack it first") from error
        raise
    return folder


class _Meter:
    """Counts the bytes that an archive declares and that it really yields, and refuses it once either is too many."""

    def __init__(self, path: Path, packed: IO[bytes], progress: Callable[[float], None]) -> None:
        self._path = path
        self._packed = packed
        self._progress = progress
        self._size = path.stat().st_size
        self._declared = 0
        self._written = 0

    def count_declared(self, count: int) -> None:
        self._declared += count
        self._check(self._declared, self._size)

    def count_written(self, count: int) -> None:
        self._written += count
        self._check(self._written, self._packed.tell())
        self._progress(self._packed.tell() / self._size)

    def _check(self, unpacked: int, packed: int) -> None:
        if unpacked > LARGEST_BYTES or unpacked > max(RATIO_FROM_BYTES, LARGEST_RATIO * packed):
            limits = f"{LARGEST_BYTES / 1e9:g} GB, or {LARGEST_RATIO} times its size"
            raise InputError(self._path, f"it unpacks to more than {limits}, as no recording does")


class _Rationed:
    """A tar stream with only so many bytes `left`. The library reads a header whole, however long that is."""

    def __init__(self, path: Path, stream: IO[bytes]) -> None:
        self.left = LARGEST_HEADER_BYTES
        self._path = path
        self._stream = stream

    def read(self, size: int) -> bytes:
        self.left -= size
        if self.left < 0:
            raise InputError(self._path, "the archive has a header that is longer than any name needs")
        return self._stream.read(size)


def _is_tar(start: bytes) -> bool:
    return start[257:262] == b"ustar"


def _members(path: Path, packed: IO[bytes], meter: _Meter) -> Iterator[tuple[str, IO[bytes]]]:
    """The name and the open stream of each file in an archive. A compressed file has one."""
    start = packed.read(8)
    packed.seek(0)
    if start.startswith(b"PK"):
        with zipfile.ZipFile(packed) as archive:
            meter.count_declared(sum(entry.file_size for entry in archive.infolist()))
            yield from ((entry.filename, archive.open(entry)) for entry in archive.infolist() if not entry.is_dir())
        return
    stream = next((opener(packed) for mark, opener in COMPRESSORS.items() if start.startswith(mark)), packed)
    is_tar = _is_tar(stream.read(512))
    stream.seek(0)
    if not is_tar:
        yield path.stem, stream
        return
    rationed = _Rationed(path, stream)
    with tarfile.open(fileobj=cast(IO[bytes], rationed), mode="r|") as tar:
        for item in tar:
            rationed.left = item.size + LARGEST_HEADER_BYTES
            meter.count_declared(item.size + 512)  # with its header
            if item.isfile() and (member := tar.extractfile(item)):
                yield item.name, member


def _copy(path: Path, member: IO[bytes], target: Path, meter: _Meter) -> None:
    if target.exists():
        raise InputError(path, f"it holds several files named {target.name}; unpack it, and open one")
    with target.open("xb") as file:
        while chunk := member.read(CHUNK_BYTES):
            meter.count_written(file.write(chunk))
