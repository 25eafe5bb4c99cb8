"""Paths, folders, open files and frames, as bytes."""

import gzip
import io
import os
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from setcover_client._frames import as_csv, is_frame
from setcover_client._names import Naming

WORTH_COMPRESSING = 1 << 16  # Bytes. Less is sent before it could be compressed.
FASTEST_LEVEL = 1
COMPRESSED_STARTS = (b"\x1f\x8b", b"PK", b"PAR1")  # gzip, zip or xlsx, and Parquet.


class File(NamedTuple):
    name: str
    content: bytes


def is_file(data: Any) -> bool:
    """Whether `data` is sent as a file, and not as JSON."""
    return isinstance(data, str | bytes | os.PathLike) or is_frame(data) or hasattr(type(data), "read")


def file_of(data: Any, naming: Naming) -> File:
    if isinstance(data, str | os.PathLike):
        return File(Path(data).resolve().name, read_path(Path(data)))
    if is_frame(data):
        return File("", as_csv(data, naming.sets, naming.elements))
    if isinstance(data, bytes):
        return File("", data)

    content = data.read()
    if isinstance(content, str):
        content = content.encode()
    return File(Path(str(getattr(data, "name", ""))).name, content)


def read_path(path: Path) -> bytes:
    """Read a file, or pack a folder as a zip."""
    if not path.is_dir():
        return path.read_bytes()

    def is_hidden(file: Path) -> bool:
        return any(part.startswith(".") for part in file.relative_to(path).parts)

    files = sorted(file for file in path.rglob("*") if file.is_file() and not is_hidden(file))
    if not files:
        raise FileNotFoundError(f"The folder {path} holds no file.")
    packed = io.BytesIO()
    with zipfile.ZipFile(
        packed, "w", zipfile.ZIP_DEFLATED, compresslevel=FASTEST_LEVEL, strict_timestamps=False
    ) as archive:
        for file in files:
            archive.write(file, os.fsencode(file.relative_to(path)).decode(errors="backslashreplace"))
    return packed.getvalue()


def compressed(content: bytes) -> bytes:
    """Compress a file, unless it is small or compressed already."""
    if len(content) < WORTH_COMPRESSING or content.startswith(COMPRESSED_STARTS):
        return content
    return gzip.compress(content, FASTEST_LEVEL, mtime=0)
