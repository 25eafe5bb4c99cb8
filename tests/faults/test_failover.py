import select
import socket
import socketserver
import threading
from contextlib import suppress

from tests.support.cases import HARD, TINY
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


def test_a_planned_failover_loses_no_accepted_job(stack):
    stack.store()
    replica = stack.replica_of(stack.store_port)
    sentinel = stack.sentinel(stack.store_port)
    service = stack.api(store_timeout=1)
    accepted = [service.submit(TINY)["id"]]

    def is_accepted():
        reply = service.call("POST", "/v1/jobs", TINY)
        assert reply.status in (202, 503)
        if reply.status == 202:
            accepted.append(reply.json["id"])
        return reply.status == 202

    sentinel.redis.execute_command("SENTINEL", "FAILOVER", "main")
    eventually(lambda: (is_accepted(), "+switch-master" in sentinel.log.read_text())[1], pause=0.005)
    for _ in range(3):
        is_accepted()
    stack.redis.replicaof("127.0.0.1", replica.port)  # Sentinel would do so some ten seconds later.
    eventually(is_accepted)
    assert [job_id for job_id in accepted if not replica.redis.exists(f"setcover:job:{job_id}")] == []


def test_a_primary_whose_replica_has_died_takes_jobs(stack):
    stack.store()
    replica = stack.replica_of(stack.store_port)
    sentinel = stack.sentinel(stack.store_port, down_after_ms=600_000)
    service = stack.api(store_timeout=1)
    service.submit(TINY)
    stack.kill(replica)
    eventually(lambda: service.call("POST", "/v1/jobs", TINY).status == 202)
    assert "+sdown" not in sentinel.log.read_text()
