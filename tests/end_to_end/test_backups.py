"""Between the embedded Valkey and the machine's Redis, neither of which reads the other's newer snapshots."""

import os
import shutil

import pytest
import redis

from service.errors import Unavailable
from service.runtime.settings import Settings
from service.store.backup import UNFINISHED, _take_snapshot, back_up, restore
from service.store.connection import Store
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
    return {key: (read[client.type(key)](key), client.pexpiretime(key)) for key in client.scan_iter()}


def test_a_service_moves_from_the_embedded_store_to_redis_and_back(stack, start_redis):
    service, there, back = stack.up(), stack.folder / "there", stack.folder / "back"
    kept = service.call("POST", "/v1/instances", TINY).json["id"]
    ended = service.solve(None, instance=kept)
    succeeds(stack, "backup", there, "--data-dir", stack.folder / "data")
    stack.kill(service.process)

    by_files = start_redis(shutil.copytree(there, stack.folder / "copied"))
    assert redis.from_url(by_files).hget(f"setcover:job:{ended['id']}", "status") == b"succeeded"

    url = start_redis() + "/3"
    succeeds(stack, "restore", there, redis_url=url)
    service = stack.api(redis_url=url)
    assert service.job(ended["id"]) == ended
    queued = service.submit(None, instance=kept)
    succeeds(stack, "backup", back / "data", redis_url=url)

    with Stack(back, api_processes=1) as later:
        service = later.up()
        assert service.job(ended["id"]) == ended
        assert service.finish(queued["id"])["result"]["cover"] == ended["result"]["cover"]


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
    assert contents(target.redis) == ours | {b"theirs": (b"new", -1)}


def test_a_bare_snapshot_as_the_last_release_made_it_is_restored(stack, start_redis):
    stack.store()
    fill(stack.redis)
    _take_snapshot(store_at(stack.settings["redis_url"]), stack.folder / "backup/appendonlydir")
    (stack.folder / "backup/format-version").write_text("3\n")
    restore(target := store_at(start_redis()), stack.folder / "backup")
    assert contents(target.redis) == contents(stack.redis)


def test_a_refused_restore_changes_nothing(stack, start_redis):
    url, backup = start_redis(), stack.folder / "backup"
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
    url, folder = stack.settings["redis_url"], stack.folder / "backup"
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
