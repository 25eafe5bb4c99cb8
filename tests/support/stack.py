"""Real setcover processes on loopback, and a small client for them."""

import http.client
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import redis

from service.store.embedded import server_program

SETCOVER = [sys.executable, "-m", "service"]
ROOT = Path(__file__).parents[2]
ENDED = ("succeeded", "failed", "cancelled")


def eventually(check, seconds=30, pause=0.05):
    """The first true value of `check`. Limits are generous: no test measures speed."""
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(pause)
    return value


def free_port():
    """From below the range that outgoing connections use, and apart from the other test processes."""
    for _ in range(1000):
        port = 10_000 + int.from_bytes(os.urandom(2)) % 20_000
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise RuntimeError("no free port")


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("SETCOVER_")}
    return inherited | {f"SETCOVER_{name.upper()}": str(value) for name, value in settings.items()}


def _state_and_parent(pid):
    with suppress(OSError, IndexError):
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return fields[0], int(fields[1])
    return "Z", None


def is_running(pid):
    return _state_and_parent(pid)[0] != "Z"


def children(pid):
    pids = (int(path.name) for path in Path("/proc").iterdir() if path.name.isdigit())
    return [child for child in pids if _state_and_parent(child)[1] == pid and is_running(child)]


def descendants(pid):
    return [each for child in children(pid) for each in (child, *descendants(child))]


def memory_mb(pid, field="VmRSS"):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next((int(line.split()[1]) for line in lines if line.startswith(field)), 0) / 1024


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, port, key=None):
        self.port, self.key, self.url = port, key, f"http://127.0.0.1:{port}"

    def call(self, method, path, body=None, headers=None, **query):
        headers = ({"Authorization": f"Bearer {self.key}"} if self.key else {}) | (headers or {})
        if isinstance(body, dict):
            body = json.dumps(body).encode()
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            with suppress(BrokenPipeError, ConnectionResetError):  # A refusal can come before the body is sent.
                connection.request(method, path + (f"?{urlencode(query, doseq=True)}" if query else ""), body, headers)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def answers(self, path):
        with suppress(OSError, http.client.HTTPException):
            return self.call("GET", path).status == 200
        return False

    def submit(self, body, **options):
        reply = self.call("POST", "/v1/jobs", body, **options)
        assert reply.status in (200, 202), reply.body
        return reply.json

    def job(self, job_id, **query):
        reply = self.call("GET", f"/v1/jobs/{job_id}", **query)
        assert reply.status == 200, reply.body
        return reply.json

    def finish(self, job_id, seconds=90):
        return eventually(lambda: (job := self.job(job_id, wait=5))["status"] in ENDED and job, seconds, 0)

    def solve(self, body, **options):
        job = self.submit(body, wait=30, **options)
        return job if job["status"] in ENDED else self.finish(job["id"])

    def running(self, job_id, attempts=1):
        """The job, once that attempt is under way and there is a cover."""

        def under_way():
            job = self.job(job_id)
            return job["status"] == "running" and job["attempts"] == attempts and job["result"] and job

        return eventually(under_way)

    def cancel(self, job_id):
        assert self.call("POST", f"/v1/jobs/{job_id}/cancel").status == 200
        return self.finish(job_id)


class Stack:
    """Starts processes with their logs in a folder, and ends them all on leaving."""

    def __init__(self, folder, **settings):
        self.folder, self.settings, self.processes = Path(folder), settings, []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in reversed(self.processes):
            self.kill(process)

    def run(self, command, cwd=ROOT, **settings):
        log = self.folder / f"process-{len(self.processes)}.log"
        with log.open("wb") as output:
            process = subprocess.Popen(
                command,
                cwd=cwd,
                env=environment(**self.settings | settings),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        process.log = log
        self.processes.append(process)
        return process

    def kill(self, process):
        if process.poll() is None:
            for pid in [process.pid, *descendants(process.pid)]:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            process.wait()

    def logs(self):
        return "".join(process.log.read_text() for process in self.processes)

    def wait_for_line(self, process, text):
        eventually(lambda: text in process.log.read_text() or process.poll() is not None, 240)
        assert process.poll() is None, process.log.read_text()

    def up(self, workers=1, port=None, command=SETCOVER, cwd=ROOT, **settings):
        client = Client(port or free_port())
        flags = ["--port", str(client.port), "--workers", str(workers), "--data-dir", str(self.folder / "data")]
        client.process = self.run([*command, "up", *flags], cwd, **settings)
        self.wait_for_line(client.process, "is ready")
        eventually(lambda: client.answers("/readyz"))
        return client

    def store(self, *flags):
        """A server that later processes use. Calling this again restarts it on the same data."""
        port = self.store_port = getattr(self, "store_port", None) or free_port()
        self.settings["redis_url"] = f"redis://127.0.0.1:{port}"
        config = ["--bind", "127.0.0.1", "--port", str(port), "--dir", str(self.folder), "--save", ""]
        process = self.run(
            [
                server_program(),
                *config,
                "--appendonly",
                "yes",
                "--appendfsync",
                "no",
                "--repl-diskless-sync-delay",
                "0",
                *flags,
            ]
        )
        self.wait_for_line(process, "Ready to accept")
        self.redis = redis.Redis.from_url(self.settings["redis_url"])
        return process

    def server(self, *flags, config=(), port=None):
        """Another store, or with `--sentinel` a Sentinel, in a folder that goes with its port."""
        port = port or free_port()
        (folder := self.folder / str(port)).mkdir(exist_ok=True)
        (folder / "server.conf").write_text("\n".join(config))
        process = self.run(
            [
                server_program(),
                str(folder / "server.conf"),
                *map(str, flags),
                "--bind",
                "127.0.0.1",
                "--port",
                str(port),
                "--dir",
                str(folder),
            ]
        )
        process.port, process.redis = port, redis.Redis("127.0.0.1", port)
        self.wait_for_line(process, "+monitor" if "--sentinel" in flags else "Ready to accept")
        return process

    def replica_of(self, port, *flags):
        replica = self.server("--replicaof", "127.0.0.1", port, *flags)
        eventually(lambda: replica.redis.info("replication")["master_link_status"] == "up")
        return replica

    def sentinel(self, port, down_after_ms=1000):
        """Later processes find the store through it."""
        watching = [
            f"sentinel monitor main 127.0.0.1 {port} 1",
            f"sentinel down-after-milliseconds main {down_after_ms}",
        ]
        sentinel = self.server("--sentinel", config=[*watching, "sentinel failover-timeout main 3000"])
        self.wait_for_line(sentinel, "+slave")
        self.settings["redis_url"] = f"redis+sentinel://127.0.0.1:{free_port()},127.0.0.1:{sentinel.port}/main"
        return sentinel

    def api(self, **settings):
        client = Client(free_port())
        client.process = self.run([*SETCOVER, "api", "--port", str(client.port)], **{"api_processes": 1} | settings)
        eventually(lambda: client.answers("/healthz") or client.process.poll() is not None, 60)
        assert client.process.poll() is None, client.process.log.read_text()
        return client

    def worker(self, workers=1, **settings):
        process = self.run([*SETCOVER, "worker", "--workers", str(workers)], **settings)
        self.wait_for_line(process, "Started")
        return process
