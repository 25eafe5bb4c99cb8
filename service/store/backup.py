"""A snapshot of a running store, as a folder that `setcover up` or a server of the same kind can start on."""

from pathlib import Path
from typing import IO

from service.errors import Unavailable
from service.runtime.settings import MIB
from service.store.connection import Store, StoreError
from service.store.records import FORMAT_VERSION

SNAPSHOT = "appendonly.aof.1.base.rdb"
PATIENCE_SECONDS = 600  # The server writes all of the snapshot before it sends any.


def back_up(store: Store, folder: Path) -> None:
    if folder.exists() and any(folder.iterdir()):
        raise Unavailable(f"The folder {folder} is not empty. Name a new one.")
    files = folder / "appendonlydir"
    try:
        connection = store.redis.connection_pool.get_connection()
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        files.mkdir()
        connection.send_command("SYNC")  # As a replica asks. redis-py cannot read the reply.
        connection._sock.settimeout(PATIENCE_SECONDS)
        with connection._sock.makefile("rb") as reply, (files / SNAPSHOT).open("wb") as snapshot:
            _copy_snapshot(reply, snapshot)
        connection.disconnect()
    except (StoreError, OSError) as error:
        raise Unavailable(f"No backup was made: {error}") from None
    # A server that keeps an append-only file ignores a plain dump.rdb, and would start empty.
    (files / "appendonly.aof.manifest").write_text(f"file {SNAPSHOT} seq 1 type b\n")
    (folder / "format-version").write_text(f"{FORMAT_VERSION}\n")


def _copy_snapshot(reply: IO[bytes], snapshot: IO[bytes]) -> None:
    head = reply.readline()
    while head == b"\n":  # The server says that it is still at work.
        head = reply.readline()
    if not head.startswith(b"$"):
        raise OSError(f"the store refuses SYNC: {head.decode(errors='replace').strip()}")
    left = int(head[1:])
    while left:
        block = reply.read(min(left, MIB))
        if not block:
            raise OSError("the snapshot broke off")
        left -= snapshot.write(block)
