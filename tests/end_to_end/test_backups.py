"""Between the embedded Valkey and the machine's Redis, neither of which reads the other's newer snapshots."""

import os
import shutil
import time

import pytest
import redis

from service.errors import Unavailable
from service.runtime.settings import Settings
from service.store.backup import UNFINISHED, _take_snapshot, back_up, restore
from service.store.connection import Store
from service.store.embedded import EmbeddedStore
from tests.support.cases import TINY
from tests.support.stack import SETCOVER, Stack, free_port


@pytest.fixture
def start_redis(stack, program):
    def start(folder=None):
        port = free_port()
        (folder := folder or stack.folder / str(port)).mkdir(exist_ok=True)
        flags = ["--bind", "127.0.0.1", "--port", str(port), "--dir", str(folder), "--appendonly", "yes"]
        stack.wait_for_line(stack.run([program("redis-server"), *flags]), "Ready to accept")
        return f"redis://127.0.0.1:{port}"

    return start


def store_at(url):
    return Store(Settings(redis_url=url))


def succeeds(stack, *words, **settings):
    process = stack.run([*SETCOVER, *map(str, words)], **settings)
    assert process.wait(120) == 0, process.log.read_text()
    return process.log.read_text()


def fill(client):
    client.hset("setcover:job:1", mapping={"status": "succeeded", "chosen": b"\r\n*1\r\n$\x00\xff" * 100_000})
    client.expire("setcover:job:1", 1000)
    client.set("setcover:a-later-key", "ü")
    client.sadd("setcover:a-set", "a", "b")
    client.rpush("setcover:a-list", *range(200))
    client.zadd("setcover:an-index", {str(n): 1_800_000_000_000_000 + n for n in range(10_000)})


def contents(client):
    read = {
        b"string": client.get,
        b"hash": client.hgetall,
        b"set": client.smembers,
        b"list": lambda key: client.lrange(key, 0, -1),
        b"zset": lambda key: client.zrange(key, 0, -1, withscores=True),
    }
    keys = set(client.scan_iter()) - {b"setcover:metrics"}  # A backup notes its moment there.
    return {key: (read[client.type(key)](key), client.ttl(key) > 0) for key in keys}


def without_expiry(job):
    return job | {"expires_at": None}


def test_a_service_moves_from_the_embedded_store_to_redis_and_back(stack, start_redis):
    service = stack.up()
    there = stack.folder / "there"
    back = stack.folder / "back"
    kept = service.call("POST", "/v1/instances", TINY).json["id"]
    ended = service.solve(None, instance=kept)
    succeeds(stack, "backup", there, "--data-dir", stack.folder / "data")
    stack.kill(service.process)

    by_files = start_redis(shutil.copytree(there, stack.folder / "copied"))
    assert redis.from_url(by_files).hget(f"setcover:job:{ended['id']}", "status") == b"succeeded"

    url = start_redis() + "/3"
    assert "Restored 1 job(s) and 1 instance(s)" in succeeds(stack, "restore", there, redis_url=url)
    service = stack.api(redis_url=url)
    assert without_expiry(service.job(ended["id"])) == without_expiry(ended)
    queued = service.submit(None, instance=kept)
    succeeds(stack, "backup", back / "data", redis_url=url)

    with Stack(back, api_processes=1) as later:
        service = later.up()
        assert without_expiry(service.job(ended["id"])) == without_expiry(ended)
        assert service.finish(queued["id"])["result"]["cover"] == ended["result"]["cover"]


def test_a_name_comes_back_with_its_changes_and_its_version(stack, start_redis):
    stack.store()
    service = stack.api()
    for name in ("stock", "gone"):
        service.call("PUT", f"/v1/instances/{name}", {"sets": {"north": {"bolt": 5}}})
        assert service.call("PATCH", f"/v1/instances/{name}", {"add": {"north": {"bolt": -2}}}).json["version"] == 2
    service.call("DELETE", "/v1/instances/gone")
    before = service.call("GET", "/v1/instances/stock").json
    back_up(store_at(stack.settings["redis_url"]), stack.folder / "backup")

    url = start_redis()
    service = stack.api(redis_url=url)
    assert restore(store_at(url), stack.folder / "backup") == (0, 1)
    assert service.call("GET", "/v1/instances/stock").json == before
    assert service.call("GET", "/v1/instances/stock/document").json["sets"] == {"north": {"bolt": 3}}
    assert service.call("PUT", "/v1/instances/gone", TINY).json["version"] == 3


def test_keys_of_any_kind_come_back_and_other_programs_keep_theirs(stack, start_redis):
    stack.store()
    fill(stack.redis)
    ours = contents(stack.redis)
    stack.redis.set("theirs", "old")
    back_up(store_at(stack.settings["redis_url"]), stack.folder / "backup")
    target = store_at(start_redis())
    target.redis.set("theirs", "new")
    target.redis.sadd("setcover:restoring:setcover:a-set", "left by a restore that was killed")
    restore(target, stack.folder / "backup")
    assert contents(target.redis) == ours | {b"theirs": (b"new", False)}


def test_a_bare_snapshot_as_release_1_1_made_it_is_restored(stack, start_redis):
    stack.store()
    fill(stack.redis)
    _take_snapshot(store_at(stack.settings["redis_url"]), stack.folder / "backup")
    (stack.folder / "backup/format-version").write_text("3\n")
    restore(target := store_at(start_redis()), stack.folder / "backup")
    assert contents(target.redis) == contents(stack.redis)


@pytest.mark.parametrize("kind", ["of this release", "a bare snapshot", "a stopped store's files"])
def test_each_record_gets_the_time_that_it_had_left(stack, start_redis, kind):
    """The records live for 3 s, and the backup is older than that. The last two kinds do not note their moment."""
    server = stack.store()
    service = stack.api()
    backup = stack.folder / "backup"
    service.call("POST", "/v1/instances", TINY, ttl=3)
    service.cancel(service.call("POST", "/v1/jobs", TINY, {"Idempotency-Key": "k"}, ttl=3).json["id"])
    stack.kill(service.process)
    keys = set(stack.redis.keys("setcover:*"))
    if kind == "of this release":
        back_up(store_at(stack.settings["redis_url"]), backup)
    elif kind == "a bare snapshot":
        _take_snapshot(store_at(stack.settings["redis_url"]), backup)
    else:
        stack.kill(server)
        shutil.copytree(stack.folder / "appendonlydir", backup / "appendonlydir")
    time.sleep(3)

    def check(client, resumed_after):
        """Everything is there, and expires within 3 s of its return."""
        assert set(client.keys("setcover:*")) == keys
        times = [client.pexpiretime(key) for key in keys if client.ttl(key) >= 0]
        assert len(times) >= 2
        for index in ("setcover:expiry", "setcover:instance-expiry"):
            ((_, expires_at),) = client.zrange(index, 0, -1, withscores=True)
            times.append(expires_at)
        records = [key for key in keys if key.startswith((b"setcover:job:", b"setcover:instance:"))]
        times += [float(client.hget(key, "expires_at")) for key in records]
        assert resumed_after < min(times) / 1000 <= max(times) / 1000 < time.time() + 3.01

    target = store_at(start_redis())
    started = time.time()
    assert restore(target, backup) == (1, 1)
    check(target.redis, started)

    started = time.time()
    embedded = EmbeddedStore(backup)
    embedded.prepare_to_serve()
    with embedded.frozen() as client:
        check(client, started)
        expiries = client.zrange("setcover:expiry", 0, -1, withscores=True)
    embedded.prepare_to_serve()  # It is a data folder now, in which time passes.
    with embedded.frozen() as client:
        assert client.zrange("setcover:expiry", 0, -1, withscores=True) == expiries
    embedded.close()


def test_a_refused_restore_changes_nothing(stack, start_redis):
    url = start_redis()
    backup = stack.folder / "backup"
    fill((source := store_at(url)).redis)
    back_up(source, backup)
    empty = store_at(f"{url}/1")
    empty.redis.set("setcover:a-later-key", "mine")

    def refused(store, cause):
        before = contents(store.redis)
        with pytest.raises(Unavailable, match=cause):
            restore(store, backup)
        assert contents(store.redis) == before

    refused(source, "holds jobs or instances")
    source.redis.config_set("maxmemory", source.redis.info("memory")["used_memory"] + 500_000)
    refused(empty, "maxmemory")
    source.redis.config_set("maxmemory", 0)
    source.redis.execute_command("ACL SETUSER default -rename")
    refused(empty, "rename")
    source.redis.execute_command("ACL SETUSER default +rename")
    (backup / "database").write_text("5\n")
    refused(empty, "database 5")
    os.truncate(next(backup.glob("appendonlydir/*.base.aof")), 5000)
    refused(empty, "could not load")
    (backup / "format-version").write_text("99\n")
    refused(empty, "format version 99")


def test_a_failed_backup_does_not_block_the_next(stack):
    stack.store()
    url = stack.settings["redis_url"]
    folder = stack.folder / "backup"
    stack.redis.execute_command("ACL SETUSER default -sync")
    with pytest.raises(Unavailable, match="refuses SYNC"):
        back_up(store_at(url), folder)
    assert not any(folder.iterdir())

    stack.redis.execute_command("ACL SETUSER default +sync")
    (folder / UNFINISHED / "appendonlydir").mkdir(parents=True)  # As after a SIGKILL.
    back_up(store_at(url), folder)
    assert {path.name for path in folder.iterdir()} == {"appendonlydir", "database", "format-version"}
    with pytest.raises(Unavailable, match="not empty"):
        back_up(store_at(url), folder)
