import select
import socket
import socketserver
import threading
from contextlib import suppress

import pytest

from service.runtime.settings import Settings
from service.store.attempts import claim
from service.store.connection import Store, StoreError
from service.store.outbox import take_notice
from tests.support.cases import HARD, TINY
from tests.support.catalogues import finish_with_tiny
from tests.support.stack import eventually


class Relay(socketserver.BaseRequestHandler):
    """One address for whichever server is the primary, as a name in DNS is. Open connections stay where they are."""

    def handle(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.server.target)) as store:
            other = {self.request: store, store: self.request}
            while data := (ready := select.select(list(other), [], [])[0][0]).recv(1 << 16):
                other[ready].sendall(data)


def recovers(service, running):
    eventually(lambda: service.call("POST", "/v1/jobs", TINY).status == 202)
    eventually(lambda: service.answers("/readyz"))
    assert service.cancel(running)["status"] == "cancelled"
    assert service.solve(HARD.document, time_limit=0.4)["status"] == "succeeded"


def test_connections_leave_a_primary_that_was_demoted(stack):
    stack.store()
    replica = stack.replica_of(stack.store_port)
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.target, relay.daemon_threads = stack.store_port, True
        threading.Thread(target=relay.serve_forever, args=[0.05], daemon=True).start()
        stack.settings["redis_url"] = f"redis://127.0.0.1:{relay.server_address[1]}"
        service, _ = stack.api(), stack.worker(2)
        running = service.running(service.submit(HARD.document, time_limit=600)["id"])["id"]
        stack.redis.execute_command("FAILOVER")
        eventually(lambda: replica.redis.role()[0] == b"master")
        relay.target = replica.port
        recovers(service, running)
        relay.shutdown()


def test_sentinel_names_the_new_primary(stack):
    primary = stack.store()
    replica = stack.replica_of(stack.store_port)
    stack.sentinel(stack.store_port)
    service, _ = stack.api(), stack.worker()
    running = service.running(service.submit(HARD.document, time_limit=600)["id"])["id"]
    eventually(lambda: replica.redis.exists(f"setcover:job:{running}"))
    stack.kill(primary)
    recovers(service, running)


def test_what_a_client_is_told_during_a_planned_failover_stays_so(stack):
    stack.store()
    replica = stack.replica_of(stack.store_port)
    sentinel = stack.sentinel(stack.store_port)
    service = stack.api(store_timeout=0.3)

    def told(method, path, body=None, **query):
        reply = service.call(method, path, body, **query)
        assert reply.status < 500 or reply.status == 503
        return reply if reply.status != 503 else None

    def make(route):
        return eventually(lambda: told("POST", f"/v1/{route}", TINY)).json["id"]

    supply = [(make("jobs"), make("jobs"), make("instances")) for _ in range(30)]
    accepted, cancelled, gone = set(), set(), set()

    def act():
        to_cancel, to_delete, instance = supply.pop() if len(supply) > 1 else supply[0]
        if reply := told("POST", "/v1/jobs", TINY):
            accepted.add(reply.json["id"])
        reply = told("POST", f"/v1/jobs/{to_cancel}/cancel") or told("GET", f"/v1/jobs/{to_cancel}")
        if reply and reply.json["status"] == "cancelled":
            cancelled.add(to_cancel)
        if page := told("GET", "/v1/jobs", status="cancelled"):
            cancelled.update(job["id"] for job in page.json["jobs"])
        for kind, record_id in (("job", to_delete), ("instance", instance)):
            reply = told("DELETE", f"/v1/{kind}s/{record_id}") or told("GET", f"/v1/{kind}s/{record_id}")
            if reply and reply.status in (204, 404):
                gone.add(f"setcover:{kind}:{record_id}")

    act()
    sentinel.redis.execute_command("SENTINEL", "FAILOVER", "main")
    eventually(lambda: (act(), "+switch-master" in sentinel.log.read_text())[1], pause=0.005)
    act()
    stack.redis.replicaof("127.0.0.1", replica.port)  # Sentinel would do so some ten seconds later.
    make("jobs")
    assert {replica.redis.exists(f"setcover:job:{job_id}") for job_id in accepted} == {1}
    assert {replica.redis.hget(f"setcover:job:{job_id}", "status") for job_id in cancelled} == {b"cancelled"}
    assert {replica.redis.exists(key) for key in gone} == {0}


def test_an_end_that_the_next_primary_lacks_is_neither_shown_nor_sent(stack):
    stack.store()
    replica = stack.replica_of(stack.store_port)
    stack.sentinel(stack.store_port)
    secret = "whsec_" + "A" * 32
    service = stack.api(store_timeout=0.3, webhook_hosts="127.0.0.1", webhook_secret=secret)
    job_id = service.submit(TINY, webhook="http://127.0.0.1:1/never-called")["id"]
    store = Store(Settings(redis_url=stack.settings["redis_url"], store_timeout=0.3))
    replica.redis.replicaof("NO", "ONE")  # The first step of a failover.

    assert finish_with_tiny(claim(store)) == "ended"
    paths = ["/v1/jobs", *(f"/v1/jobs/{job_id}{part}" for part in ("", "?wait=1", "/cover.csv"))]
    assert [service.call("GET", path).status for path in paths] == [503] * 4
    with pytest.raises(StoreError):
        take_notice(store, 1)


def test_a_primary_whose_replica_has_died_takes_jobs(stack):
    stack.store()
    replica = stack.replica_of(stack.store_port)
    sentinel = stack.sentinel(stack.store_port, down_after_ms=600_000)
    service = stack.api(store_timeout=1)
    service.submit(TINY)
    stack.kill(replica)
    eventually(lambda: service.call("POST", "/v1/jobs", TINY).status == 202)
    assert "+sdown" not in sentinel.log.read_text()
