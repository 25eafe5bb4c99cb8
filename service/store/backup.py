"""Backups: a data folder whose append-only file holds plain commands, which every Redis and Valkey reads.

Only a server's own snapshot shows one moment without stopping it, but its format differs from server to server.
So a Valkey of ours loads the snapshot, and writes it out again as commands.
"""

import logging
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

import redis

from service.errors import Unavailable
from service.runtime.settings import MIB
from service.store.connection import Store, StoreError
from service.store.embedded import FILES, MANIFEST, EmbeddedStore, check_version
from service.store.lifetimes import note_moment, resume_lifetimes
from service.store.records import FORMAT_VERSION

log = logging.getLogger("setcover.store")

SNAPSHOT = "appendonly.aof.1.base.rdb"
UNFINISHED = "unfinished-backup"  # All that a killed backup leaves, and the next one removes.
SNAPSHOT_SECONDS = 600  # The server writes all of the snapshot before it sends any.
STAGED = b"setcover:restoring:"  # Before the name of each key, until all have arrived.
COMMANDS_AT_ONCE = 100  # Few, as one command may hold a whole instance.
SCAN_KEYS = 1000  # For each round trip.


class Restored(NamedTuple):
    jobs: int
    instances: int


def back_up(store: Store, folder: Path) -> None:
    draft = folder / UNFINISHED
    try:
        if folder.exists() and any(path != draft for path in folder.iterdir()):
            raise Unavailable(f"The folder {folder} is not empty. Name a new one.")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        shutil.rmtree(draft, ignore_errors=True)
        moment_ms = _now_ms(store)
        _take_snapshot(store, draft)
        (draft / "database").write_text(f"{store.redis.get_connection_kwargs().get('db', 0)}\n")
        try:
            with closing(EmbeddedStore(draft)) as copy, copy.frozen() as client:
                note_moment(client, moment_ms)
                copy.rewrite_as_commands(client)
        except Unavailable as error:
            log.warning(f"only a server like the one that it came from can read this backup. {error}")
        (draft / "format-version").write_text(f"{FORMAT_VERSION}\n")
        for name in (FILES, "format-version", "database"):
            (draft / name).rename(folder / name)
    except (StoreError, OSError) as error:
        raise Unavailable(f"No backup was made: {error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def restore(store: Store, folder: Path) -> Restored:
    """Copy a backup into a running store. It appears there in one step, or not at all."""
    if not (folder / MANIFEST).exists():
        raise Unavailable(f"The folder {folder} holds no backup.")
    check_version(folder)
    try:
        _require_no_records(store)
        _drop_staged(store)
        with tempfile.TemporaryDirectory() as scratch, closing(_copy_of(folder, Path(scratch))) as copy:
            with copy.frozen() as client:
                if not any(client.scan_iter("setcover:*", SCAN_KEYS)):
                    raise Unavailable(
                        f"The backup has nothing in database {copy.database}. Its file `database` can name another."
                    )
                resume_lifetimes(client, _now_ms(store))
                restored = Restored(_count(client, "job", "status"), _count(client, "instance", "expires_at"))
                commands = copy.rewrite_as_commands(client)
            with commands.open("rb") as file:
                _stage(store, _our_commands(file, copy.database))
        _require_no_records(store)
        _put_staged_in_place(store)
        return restored
    except (StoreError, OSError, Unavailable) as error:
        raise Unavailable(f"Nothing was restored: {error}") from None
    finally:
        with suppress(StoreError):
            _drop_staged(store)


def _now_ms(store: Store) -> float:
    seconds, microseconds = store.redis.time()
    return 1000 * seconds + microseconds / 1000


def _count(client: redis.Redis, kind: str, field: str) -> int:
    """How many records of this kind have the field. Before format 5, a deleted instance could stay without one."""
    pipeline = client.pipeline(transaction=False)
    for key in set(client.scan_iter(f"setcover:{kind}:*", SCAN_KEYS, "hash")):
        pipeline.hexists(key, field)
    return sum(pipeline.execute())


def _take_snapshot(store: Store, folder: Path) -> None:
    files = folder / FILES
    connection = store.redis.connection_pool.get_connection()
    connection.send_command("SYNC")  # As a replica asks. redis-py cannot read the reply.
    connection._sock.settimeout(SNAPSHOT_SECONDS)
    files.mkdir(parents=True)
    with connection._sock.makefile("rb") as reply, (files / SNAPSHOT).open("wb") as snapshot:
        _copy_snapshot(reply, snapshot)
    connection.disconnect()
    # A server that keeps an append-only file ignores a plain dump.rdb, and would start empty.
    (folder / MANIFEST).write_text(f"file {SNAPSHOT} seq 1 type b\n")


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
    if any(any(store.redis.scan_iter(f"setcover:{kind}:*", SCAN_KEYS)) for kind in ("job", "instance")):
        raise Unavailable("The store holds jobs or instances. Name an empty store, or another database of this one.")


def _copy_of(folder: Path, scratch: Path) -> EmbeddedStore:
    """Copy the backup, since a server changes its folder, and the backup may be read-only."""
    (scratch / FILES).mkdir()
    for path in (*folder.glob("database"), *folder.glob(f"{FILES}/*")):
        shutil.copyfile(path, scratch / path.relative_to(folder))
    return EmbeddedStore(scratch)


def _our_commands(file: IO[bytes], database: int) -> Iterator[list[bytes]]:
    """The commands for our keys: not other programs', and not RQ's tickets, which the sweep issues again."""
    selected = 0
    while head := file.readline():
        words = [file.read(int(file.readline()[1:]) + 2)[:-2] for _ in range(int(head[1:]))]
        if words[0] == b"SELECT":
            selected = int(words[1])
        elif selected == database and words[1].startswith(b"setcover:"):
            yield words


def _stage(store: Store, commands: Iterator[list[bytes]]) -> None:
    with store.redis.pipeline(transaction=False) as pipeline:
        while some := list(islice(commands, COMMANDS_AT_ONCE)):
            for name, key, *arguments in some:
                pipeline.execute_command(name.decode(), STAGED + key, *arguments)
            pipeline.execute()


def _put_staged_in_place(store: Store) -> None:
    with store.redis.pipeline() as transaction:
        for key in set(store.redis.scan_iter(STAGED + b"*", SCAN_KEYS)):
            transaction.rename(key, key.removeprefix(STAGED))
        transaction.execute(raise_on_error=False)  # A key may have just expired. A refusal still raises.


def _drop_staged(store: Store) -> None:
    for key in store.redis.scan_iter(STAGED + b"*", SCAN_KEYS):
        store.redis.delete(key)
