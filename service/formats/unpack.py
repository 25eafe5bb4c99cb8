"""Undo gzip and zip, without ever holding more than the limit."""

import gzip
import io
import zipfile
import zlib

from service.errors import TooLarge, Unreadable, listing
from service.runtime.settings import MIB, Settings

GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError)
MOST_ZIP_MEMBERS = 10_000
OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as xlsx or csv, without a password",
    b"%PDF-": "a PDF. Send the data as csv, xlsx or JSON",
    b"\xfd7zXZ": "packed with xz. Send it plain or gzipped",
    b"\x28\xb5\x2f\xfd": "packed with zstd. Send it plain or gzipped",
    b"PAR1\x15": "a Parquet file. Send the data as csv",
}


def unpack(data: bytes, settings: Settings) -> bytes:
    """The file inside a gzip or zip. A workbook is checked for its size, and returned as it is."""
    if data.startswith(GZIP_MAGIC):
        try:
            # Measured first and kept second, so that a file which is too large costs no memory.
            _measure(gzip.GzipFile(fileobj=io.BytesIO(data)), 0, settings)
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise Unreadable(f"The gzip data is damaged or cut short: {error}.") from None
    if data.startswith(ZIP_MAGIC):
        try:
            data = _unzip(data, settings)
        except ZIP_FAULTS as error:
            raise Unreadable(f"The xlsx or zip file is damaged or cut short: {error}.") from None
    for magic, kind in OTHER_FILES.items():
        if data.startswith(magic):
            raise Unreadable(f"The file is {kind}.")
    return data


def _unzip(data: bytes, settings: Settings) -> bytes:
    if data.count(b"PK\x01\x02") > MOST_ZIP_MEMBERS:
        raise TooLarge(f"The xlsx or zip file has more than {MOST_ZIP_MEMBERS:,} members.")
    archive = zipfile.ZipFile(io.BytesIO(data))
    _check_size(sum(member.file_size for member in archive.infolist()), settings)
    total = 0
    for member in archive.infolist():
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unreadable("The zip file uses a compression other than deflate. Send it plain or gzipped.")
        total = _measure(archive.open(member), total, settings)  # type: ignore[arg-type]
    if "xl/workbook.xml" in archive.namelist():
        return data
    files = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX/")]
    if len(files) != 1 or (inner := archive.read(files[0])).startswith(ZIP_MAGIC):
        raise Unreadable(
            f"The file is a zip, but neither an xlsx workbook nor one text file. It holds {listing(files)}."
        )
    return inner


def _measure(stream: io.BufferedIOBase, total: int, settings: Settings) -> int:
    with stream:
        while block := stream.read(MIB):
            total += len(block)
            _check_size(total, settings)
    return total


def _check_size(size: int, settings: Settings) -> None:
    if size > settings.max_unpacked_bytes:
        raise TooLarge(
            f"Unpacked, the file is above the limit of {settings.max_unpacked_bytes:,} bytes "
            "(SETCOVER_MAX_UNPACKED_BYTES)."
        )
