"""Undo gzip, zip and tar in memory, without ever holding more than the limit."""

import gzip
import io
import os.path
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

from service.errors import TooLarge, Unreadable
from service.runtime.settings import MIB, Settings

Members = dict[str, Callable[[], bytes]]  # By path; a file is unpacked when it is asked for.

GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"
PARQUET_MAGIC = b"PAR1"
ARCHIVE_FAULTS = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
    OverflowError,
    KeyError,
)
MOST_MEMBERS = 500_000  # Each takes memory before any is read.
SNIFFED_BYTES = 1 << 16  # A model or a formula may start with long comments.
TAR_MAGIC = b"ustar"
TAR_MAGIC_POSITION = 257
ZIP_DIRECTORY_ENTRY = b"PK\x01\x02"
OTHER_FILES = {
    rb"\xd0\xcf\x11\xe0": "an old Office file, but `format` names another kind of file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|(?s:RIFF....WEBP|BM....\0\0\0\0|....ftyp(?:hei|mif|avi))": (
        "a picture. Send the table itself, as csv or a workbook"
    ),
    rb"PK\x03\x04": "a zip or a workbook, but `format` names another kind of file, or it lies within an archive",
    rb"\s*%PDF-": "a PDF. Send the data as csv, xlsx or JSON",
    rb"\xfd7zXZ": "packed with xz. Send it plain, gzipped or in a zip",
    rb"BZh\d1AY": "packed with bzip2. Send it plain, gzipped or in a zip",
    rb"\x28\xb5\x2f\xfd": "packed with zstd. Send it plain, gzipped or in a zip",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or rar archive. Send a zip or a tar",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never opened. Send csv, Parquet or JSON",
    rb"\x89HDF": "HDF5. Send csv, Parquet or npz",
    rb"ARROW1|FEA1": "Arrow or Feather. Send Parquet or csv",
    rb"MATLAB \d": "a MATLAB file. Send Matrix Market or csv",
    rb"RDX\d\n|X\n\0\0\0[\2\3]": "R's own format. Send what write.csv writes",
    rb"(?s:\s*(?:/\*.*?\*/\s*)*+)(?i:min|max)\w*:[^;]*;": "a model in lp_solve's own format. Send MPS, or CPLEX's LP",
    rb"\s*mode: (set|count|atomic)\r?\n": "the Go cover profile of one run. Send a folder with one for each test",
    rb"(?:c.*\n\s*)*p w?cnf ": "a DIMACS formula, which is not supported. Send its clauses as `hgr`",
    rb"\s*<(?:\?xml|!(?i:doctype)|(?i:html)|testsuite|graphml|coverage)": (
        "XML or HTML. A JUnit report can only describe the sets; for coverage, send .coverage or lcov files"
    ),
}


def check_known(data: bytes) -> None:
    """Refuse, by name, a kind of file that is not read. For a file that is about to be read as text."""
    for pattern, kind in OTHER_FILES.items():
        if re.match(pattern, data[:SNIFFED_BYTES]):
            raise Unreadable(f"The file is {kind}.")


def unpack(data: bytes, settings: Settings) -> bytes:
    """Undo a gzip, if there is one."""
    if not data.startswith(GZIP_MAGIC):
        return data
    try:
        # Measured first and kept second, so that a file which is too large costs no memory.
        measure(gzip.GzipFile(fileobj=io.BytesIO(data)), settings)  # type: ignore[arg-type]
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise Unreadable(f"The gzip data is damaged or cut short: {error}.") from None


def members_of(data: bytes, settings: Settings) -> Members | None:
    """Return an archive's files, less what systems add, such as .DS_Store. None for a file that is no archive."""
    with _archive_faults():
        if data.startswith(ZIP_MAGIC):
            members = _zip_members(data, settings)
        elif data.startswith(TAR_MAGIC, TAR_MAGIC_POSITION):
            members = _tar_members(data, settings)
        else:
            return None
    return {
        path: partial(_read, read)
        for path, read in members.items()
        if not re.search(r"(^|/)(__MACOSX/|\._|\.DS_Store$|Thumbs\.db$)", path)
    }


def without_common_folder(paths: list[str]) -> list[str]:
    """Return the paths without the folders that all of them start with."""
    common_folder = os.path.commonprefix(paths).rpartition("/")[0]
    return [path.removeprefix(common_folder).lstrip("/") for path in paths]


def _zip_members(data: bytes, settings: Settings) -> Members:
    _check_count(data.count(ZIP_DIRECTORY_ENTRY))
    archive = zipfile.ZipFile(io.BytesIO(data))
    files = [member for member in archive.infolist() if not member.filename.endswith("/")]
    check_unpacked(sum(member.file_size for member in files), settings)
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in files):
        raise Unreadable("The zip file uses a compression other than deflate. Send it plain or gzipped.")

    def read(member: zipfile.ZipInfo) -> bytes:
        """Read in blocks. Asked for all at once, zipfile would unpack past the size that a member claims."""
        with archive.open(member) as stream:
            return b"".join(iter(partial(stream.read, MIB), b""))

    return {member.filename.replace("\\", "/"): partial(read, member) for member in files}


def _tar_members(data: bytes, settings: Settings) -> Members:
    archive = tarfile.TarFile(fileobj=io.BytesIO(data), errors="replace")
    size = 0
    members: dict[str, slice] = {}
    for count, member in enumerate(archive):
        _check_count(count)
        if member.issym() or member.issparse():
            raise Unreadable(f"In the tar file, {member.name!r} is a link or a sparse file. Pack it with `tar -h`.")
        if member.isfile() or member.islnk():
            if member.islnk():
                stored = members.get(member.linkname)
            else:
                stored = slice(member.offset_data, member.offset_data + member.size)
            if stored is None or stored.stop > len(data):
                raise EOFError(f"it ends within {member.name!r}")
            members[member.name] = stored
            size += stored.stop - stored.start
            check_unpacked(size, settings)
    return {name.removeprefix("./"): partial(bytes, memoryview(data)[stored]) for name, stored in members.items()}


def _read(read: Callable[[], bytes]) -> bytes:
    with _archive_faults():
        return read()


@contextmanager
def _archive_faults() -> Iterator[None]:
    try:
        yield
    except ARCHIVE_FAULTS as error:
        raise Unreadable(f"The xlsx, zip or tar file is damaged or cut short: {error}.") from None


def _check_count(members: int) -> None:
    if members > MOST_MEMBERS:
        raise TooLarge(f"The archive has more than {MOST_MEMBERS:,} members.")


def measure(stream: IO[bytes], settings: Settings) -> None:
    """Refuse a stream that is too long, without keeping any of it."""
    total = 0
    with stream:
        while block := stream.read(MIB):
            total += len(block)
            check_unpacked(total, settings)


def check_unpacked(size: int, settings: Settings) -> None:
    if size > settings.max_unpacked_bytes:
        raise TooLarge(
            f"Unpacked, the file is above the limit of {settings.max_unpacked_bytes:,} bytes "
            "(SETCOVER_MAX_UNPACKED_BYTES)."
        )
