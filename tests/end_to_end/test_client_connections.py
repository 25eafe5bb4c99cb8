"""The client's connections: pooling, sharing, retries, deadlines, cancelling, and what stands in between."""

import asyncio
import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
import setcover_client
from setcover_client import AsyncClient, Client, Refused, Unavailable

from tests.support.cases import HARD, INPUTS, TINY
from tests.support.stack import environment, eventually, free_port


class Relay(ThreadingHTTPServer):
    """A proxy that records its requests. `intercept` may answer one itself, with a status and headers."""

    def __init__(self, service):
        super().__init__(("127.0.0.1", 0), RelayHandler)
        self.service = service
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        self.intercept = lambda request: None


class RelayHandler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        query = {name: float(value) for name, (value,) in parse_qs(urlsplit(self.path).query).items()}
        self.server.requests.append({"path": self.path, "port": self.client_address[1], **query})
        status, headers = self.server.intercept(self) or (None, {})
        body = b""
        if status is None:
            status, reply_headers, body = self.forward()
            headers = {name: reply_headers[name] for name in ("Content-Encoding",) if name in reply_headers}
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_PUT = do_PATCH = do_DELETE = do_POST

    def forward(self):
        headers = {name: value for name, value in self.headers.items() if name != "Host"}
        return self.server.service.call(self.command, self.path[self.path.index("/v1") :], self.body, headers)

    def log_message(self, *_):
        pass


@pytest.fixture
def relay(service):
    with Relay(service) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        yield relay
        relay.shutdown()


def jobs_named(service, name):
    return [job for job in service.call("GET", "/v1/jobs", limit=1000).json["jobs"] if job["name"] == name]


def test_calls_share_one_connection(relay):
    with Client(relay.url) as client:
        client.upload(TINY).solve()
        client.solve(INPUTS / "lists.csv")
    assert len(relay.requests) >= 3
    assert len({request["port"] for request in relay.requests}) == 1


def test_threads_share_a_client_and_an_instance(service):
    kept = Client(service.url).upload({("set", number): [("element", number)] for number in range(40)})
    with ThreadPoolExecutor(8) as threads:
        results = threads.map(lambda number: kept.solve(universe=[("element", number)]), range(40))
    assert [result.cover for result in results] == [[("set", number)] for number in range(40)]


def test_another_process_has_connections_of_its_own(relay):
    client = Client(relay.url)
    client.submit(TINY)
    child = multiprocessing.get_context("fork").Process(target=client.submit, args=[TINY])
    child.start()
    child.join()
    pickle.loads(pickle.dumps(client)).submit(TINY)
    client.submit(TINY)
    first, forked, pickled, last = (request["port"] for request in relay.requests)
    assert (first, len({first, forked, pickled})) == (last, 3)


def test_a_proxy_is_used_when_given_and_the_environments_is_not_for_this_machine(relay, service, monkeypatch):
    monkeypatch.setenv("http_proxy", relay.url)
    monkeypatch.setenv("no_proxy", "")
    Client(service.url).submit(TINY)
    Client(service.url, proxy=relay.url).submit(TINY)
    assert [request["path"] for request in relay.requests] == [f"{service.url}/v1/jobs"]


def test_a_redirect_keeps_the_key_on_its_own_server_and_is_named_otherwise(relay, service):
    def redirect(request):
        targets = {"/old/v1/jobs": "/v1/jobs", "/away/v1/jobs": f"{service.url}/v1/jobs"}
        keys.append(request.headers["Authorization"])
        if request.path in targets:
            return (301, {"Location": targets[request.path]})
        return None

    keys = []
    relay.intercept = redirect
    assert Client(f"{relay.url}/old", "secret").submit(TINY).document["instance"]["sets"] == len(TINY["sets"])
    assert keys == ["Bearer secret"] * 2
    with pytest.raises(Refused, match=f"redirects to {service.url}"):
        Client(f"{relay.url}/away", "secret").submit(TINY)


def test_a_poll_fits_within_the_timeout(relay):
    job = Client(relay.url, timeout=4).submit(HARD.document, time_limit=600)
    relay.intercept = lambda request: relay.service.cancel(job.id) and None
    job.best(wait=30)
    assert (relay.requests[-1]["wait"], job.status) == (2, "cancelled")


@pytest.mark.parametrize("in_a_batch", [False, True])
def test_a_retry_sends_the_time_that_is_left_and_makes_no_second_job(relay, service, in_a_batch):
    def lose_the_first_reply(request):
        if len(relay.requests) == 1:
            request.forward()
            return 502, {}
        return None

    relay.intercept = lose_the_first_reply
    client = Client(relay.url)
    options = {"deadline": 60, "name": f"retried {in_a_batch}"}
    if in_a_batch:
        result = client.solve_many([TINY], **options)[0]
    else:
        result = client.solve(TINY, **options)
    assert 0 < relay.requests[1]["deadline"] < 60
    assert [job["id"] for job in jobs_named(service, options["name"])] == [result.job["id"]]


def test_a_write_whose_reply_is_lost_is_made_once(relay):
    def lose_every_other_reply(request):
        if len(relay.requests) % 2:
            request.forward()
            return 502, {}
        return None

    relay.intercept = lose_every_other_reply
    client = Client(relay.url)
    stock = client.put("lost-replies", {"north": {"bolt": 5}}, if_absent=True)
    stock.update(add={"north": {"bolt": -3}}, if_version=stock.version)
    assert stock.document()["sets"] == {"north": {"bolt": 2}}
    stock.submit().delete()
    stock.delete(if_version=stock.version)


def test_retries_end_at_the_deadline(relay):
    relay.intercept = lambda request: (429, {"Retry-After": "1"})
    with pytest.raises(Unavailable, match="429"):
        Client(relay.url, patience=600).solve(TINY, deadline=0.5)
    assert len(relay.requests) == 1


def test_a_service_that_is_away_is_named():
    with pytest.raises(Unavailable, match=r"Cannot reach http://127\.0\.0\.1"):
        Client(f"127.0.0.1:{free_port()}", patience=0.3).solve(TINY)


def test_it_waits_out_a_store_that_is_away_and_makes_one_job(stack):
    store = stack.store()
    service = stack.api(store_timeout=0.3)
    service.submit(TINY)
    store.send_signal(signal.SIGSTOP)  # The first try arrives, but its reply does not.
    threading.Timer(1, store.send_signal, [signal.SIGCONT]).start()
    job = Client(service.url).submit(TINY)
    assert '"status": 503' in stack.logs()
    assert [each["id"] for each in service.call("GET", "/v1/jobs").json["jobs"]][:-1] == [job.id]


def test_a_refusal_of_a_large_body_is_heard(stack):
    stack.store()
    url = stack.api(api_keys="right", max_body_bytes="1MB").url
    large = b"PK" + bytes(30_000_000)
    for key, code in (("wrong", "unauthorized"), ("right", "too_large")):
        with pytest.raises(Refused) as refusal:
            Client(url, key).solve(large)
        assert refusal.value.code == code


NGINX = """
daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr notice; events {{}}
http {{
    access_log off;
    client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
    uwsgi_temp_path {folder}; scgi_temp_path {folder};
    server {{
        listen 127.0.0.1:{port} ssl; ssl_certificate {folder}/ca.pem; ssl_certificate_key {folder}/key.pem;
        client_max_body_size 1k;
        location / {{ proxy_pass {url}; }}
    }}
}}
"""


def test_behind_nginx_its_certificate_is_checked_and_its_413_halves_a_batch(service, stack, program):
    folder = stack.folder
    port = free_port()
    certificate = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=test -addext"
    words = [program("openssl"), *certificate.split(), "subjectAltName=IP:127.0.0.1"]
    subprocess.run(words, cwd=folder, check=True, capture_output=True)
    (folder / "nginx.conf").write_text(NGINX.format(folder=folder, port=port, url=service.url))
    stack.run([program("nginx", "/usr/sbin/nginx"), "-e", "stderr", "-c", str(folder / "nginx.conf")])

    client = Client(f"https://127.0.0.1:{port}", ca_bundle=folder / "ca.pem")
    questions = [{f"{number:0600}": [1]} for number in range(17)]  # In batches of two, which are too large.
    *answers, too_large = client.solve_many([*questions, {"x" * 2000: [1]}])
    assert [answer.cover for answer in answers] == [list(question) for question in questions]
    assert (type(too_large), too_large.code, too_large.question) == (Refused, "too_large", 17)
    with pytest.raises(Unavailable, match="certificate"):
        Client(f"https://127.0.0.1:{port}", patience=600).solve(TINY)


def test_ctrl_c_cancels_the_job(service):
    code = (
        f"import setcover_client; setcover_client.Client({service.url!r}).solve(eval(input()), time_limit=600, "
        "progress=lambda best: print(best.job['id'], flush=True))"
    )
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", code], env=environment(), text=True, **pipes) as program:
        print(HARD.sets, file=program.stdin, flush=True)
        job_id = program.stdout.readline().strip()
        program.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in program.communicate(timeout=60)[1]
    assert service.finish(job_id)["status"] == "cancelled"


@pytest.mark.parametrize("name", ["Client", "Instance", "Job"])
def test_the_two_clients_have_the_same_methods(name):
    def public(kind):
        return {member for member in dir(kind) if not member.startswith("_")} - {"document"}

    assert public(getattr(setcover_client, name)) == public(getattr(setcover_client, f"Async{name}"))


def test_tasks_share_an_async_client(service):
    async def ask():
        async with AsyncClient(service.url) as client:
            kept = await client.upload({number: [number] for number in range(20)})
            alone = await asyncio.gather(*(kept.solve(universe=[number]) for number in range(20)))
            together = await kept.solve_many({"universe": [number]} for number in range(20))
            job = await client.submit(INPUTS / "lists.csv")
            return [*alone, *together, await job.wait()]

    assert [result.cover for result in asyncio.run(ask())] == [[number] for number in range(20)] * 2 + [["Corvo"]]


@pytest.mark.parametrize("method", ["POST", "GET"], ids=["before its id is known", "while it is polled"])
@pytest.mark.parametrize("in_a_batch", [False, True])
def test_cancelling_a_task_cancels_its_job(relay, service, method, in_a_batch):
    name = f"cancelled at {method} {in_a_batch}"
    is_held = threading.Event()
    is_over = threading.Event()

    def hold_the_first(request):
        if request.command == method and not is_held.is_set():
            if method == "POST":
                request.forward()
            is_held.set()
            is_over.wait()
            return 502, {}
        return None

    async def ask():
        async with AsyncClient(relay.url) as client:
            if in_a_batch:
                task = asyncio.create_task(client.solve_many([HARD.document], time_limit=600, name=name))
            else:
                task = asyncio.create_task(client.solve(HARD.document, time_limit=600, name=name))
            await asyncio.to_thread(is_held.wait, 60)
            task.cancel()
            with pytest.raises(asyncio.CancelledError):
                await task

    relay.intercept = hold_the_first
    try:
        asyncio.run(ask())
    finally:
        is_over.set()
    eventually(lambda: [job["status"] for job in jobs_named(service, name)] == ["cancelled"])
