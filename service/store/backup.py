"""Backups: a data folder whose append-only file holds plain commands, which every Redis and Valkey reads.

Only a server's own snapshot shows one moment without stopping it, but its format differs from server to server.
So a Valkey of ours loads the snapshot, and writes it out again as commands.
"""

import logging
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO

from service.errors import Unavailable
from service.runtime.settings import MIB
from service.store.connection import Store, StoreError
from service.store.embedded import FILES, EmbeddedStore, check_version
from service.store.records import FORMAT_VERSION

log = logging.getLogger("setcover.store")

SNAPSHOT = "appendonly.aof.1.base.rdb"
UNFINISHED = "unfinished-backup"  # All that a killed backup leaves, and the next one removes.
PATIENCE_SECONDS = 600  # The server writes all of the snapshot before it sends any.
STAGED = b"setcover:restoring:"  # Before the name of each key, until all have arrived.
COMMANDS_AT_ONCE = 100


def back_up(store: Store, folder: Path) -> None:
    draft = folder / UNFINISHED
    try:
        if folder.exists() and any(path != draft for path in folder.iterdir()):
            raise Unavailable(f"The folder {folder} is not empty. Name a new one.")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        shutil.rmtree(draft, ignore_errors=True)
        _take_snapshot(store, draft / FILES)
        try:
            EmbeddedStore(draft).rewrite_as_commands()
        except Unavailable as error:
            log.warning(f"only a server like the one that it came from can read this backup. {error}")
        (draft / "format-version").write_text(f"{FORMAT_VERSION}\n")
        (draft / "database").write_text(f"{store.redis.get_connection_kwargs().get('db', 0)}\n")
        for name in (FILES, "format-version", "database"):
            (draft / name).rename(folder / name)
    except (StoreError, OSError) as error:
        raise Unavailable(f"No backup was made: {error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def restore(store: Store, folder: Path) -> None:
    """Copy a backup into a running store. It appears there in one step, or not at all."""
    if not (folder / FILES / "appendonly.aof.manifest").exists():
        raise Unavailable(f"The folder {folder} holds no backup.")
    check_version(folder)
    try:
        _require_no_records(store)
        _drop_staged(store)
        with tempfile.TemporaryDirectory() as scratch:
            copy = _copy_of(folder, Path(scratch))
            with copy.rewrite_as_commands().open("rb") as file:
                _stage(store, _our_commands(file, copy.database))
        _require_no_records(store)
        _put_staged_in_place(store)
    except (StoreError, OSError, Unavailable) as error:
        raise Unavailable(f"Nothing was restored: {error}") from None
    finally:
        with suppress(StoreError):
            _drop_staged(store)


def _take_snapshot(store: Store, files: Path) -> None:
    connection = store.redis.connection_pool.get_connection()
    connection.send_command("SYNC")  # As a replica asks. redis-py cannot read the reply.
    connection._sock.settimeout(PATIENCE_SECONDS)
    files.mkdir(parents=True)
    with connection._sock.makefile("rb") as reply, (files / SNAPSHOT).open("wb") as snapshot:
        _copy_snapshot(reply, snapshot)
    connection.disconnect()
    # A server that keeps an append-only file ignores a plain dump.rdb, and would start empty.
    (files / "appendonly.aof.manifest").write_text(f"file {SNAPSHOT} seq 1 type b\n")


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


def _require_no_records(store: Store) -> None:
    if any(any(store.redis.scan_iter(f"setcover:{kind}:*", 1000)) for kind in ("job", "instance")):
        raise Unavailable("The store holds jobs or instances. Name an empty store, or another database of this one.")


def _copy_of(folder: Path, scratch: Path) -> EmbeddedStore:
    """A server changes its folder, and the backup may be read-only."""
    (scratch / FILES).mkdir()
    for path in (*folder.glob("database"), *folder.glob(f"{FILES}/*")):
        shutil.copyfile(path, scratch / path.relative_to(folder))
    return EmbeddedStore(scratch)


def _our_commands(file: IO[bytes], database: int) -> Iterator[list[bytes]]:
    """Without other programs' keys, and without RQ's tickets, which the sweep issues again."""
    selected, found = 0, False
    while head := file.readline():
        words = [file.read(int(file.readline()[1:]) + 2)[:-2] for _ in range(int(head[1:]))]
        if words[0] == b"SELECT":
            selected = int(words[1])
        elif selected == database and words[1].startswith(b"setcover:"):
            found = True
            yield words
    if not found:
        raise Unavailable(f"The backup has nothing in database {database}. Its file `database` can name another.")


def _stage(store: Store, commands: Iterator[list[bytes]]) -> None:
    with store.redis.pipeline(transaction=False) as pipeline:
        while some := list(islice(commands, COMMANDS_AT_ONCE)):
            for name, key, *arguments in some:
                pipeline.execute_command(name.decode(), STAGED + key, *arguments)
            pipeline.execute()


def _put_staged_in_place(store: Store) -> None:
    with store.redis.pipeline() as transaction:
        for key in set(store.redis.scan_iter(STAGED + b"*", 1000)):
            transaction.rename(key, key.removeprefix(STAGED))
        transaction.execute(raise_on_error=False)  # A key may have just expired. A refusal still raises.


def _drop_staged(store: Store) -> None:
    for key in store.redis.scan_iter(STAGED + b"*", 1000):
        store.redis.delete(key)
