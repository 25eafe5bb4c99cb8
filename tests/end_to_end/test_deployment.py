"""No container engine is needed: the files are checked against their schemas, and their commands run as processes."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import redis
import yaml

from service.runtime.cpu import V3_FLAGS, portable_cpu
from tests.support.cases import TINY
from tests.support.stack import ROOT, Client, eventually, free_port

TOOLS = Path(sys.executable).parent
MANIFESTS = sorted(ROOT.glob("deploy/kubernetes/*.yaml"))
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@pytest.mark.parametrize(
    "command",
    [
        ["hadolint", "Dockerfile"],
        ["check-jsonschema", "--builtin-schema", "vendor.compose-spec", "docker-compose.yml"],
        ["kubernetes-validate", "--strict", *(path for path in MANIFESTS if path.name != "autoscaler.yaml")],
    ],
    ids=lambda command: command[0],
)
def test_the_files_are_valid(command):
    done = subprocess.run([TOOLS / command[0], *command[1:]], cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_kubernetes_runs_the_commands_that_compose_runs():
    documents = [document for path in MANIFESTS for document in yaml.safe_load_all(path.read_text())]
    containers = {
        c["name"]: c for d in documents if "template" in d["spec"] for c in d["spec"]["template"]["spec"]["containers"]
    }
    assert [containers[name]["args"] for name in ("api", "worker")] == [
        COMPOSE[name]["command"] for name in ("api", "worker")
    ]
    assert containers["redis"]["args"][:-1] == COMPOSE["redis"]["command"][:-1]


def test_the_compose_commands_work_together(stack, program):
    store_port, ports = free_port(), [free_port(), free_port()]
    (entrypoint,) = json.loads(re.search(r"ENTRYPOINT (.*)", (ROOT / "Dockerfile").read_text())[1])

    def here(text, port=0):
        """Only addresses and paths change, so that everything stays on loopback."""
        text = re.sub(
            r"\$\{(\w+)[^}]*\}", lambda name: {"REDIS_PASSWORD": "pw", "SETCOVER_API_KEYS": "key"}[name[1]], text
        )
        swaps = {
            "redis:6379": f"127.0.0.1:{store_port}",
            "0.0.0.0": "127.0.0.1",
            "8000": str(port),
            "/etc/redis": f"{ROOT}/deploy",
        }
        return re.sub("|".join(map(re.escape, swaps)), lambda found: swaps[found[0]], text)

    def run(words, port=0):
        return stack.run([str(TOOLS / words[0]), *(here(word, port) for word in words[1:])])

    server, *flags = map(here, COMPOSE["redis"]["command"])
    store = stack.run([program(server), *flags, "--bind", "127.0.0.1", "--port", str(store_port)], cwd=stack.folder)
    stack.wait_for_line(store, "Ready to accept")
    with pytest.raises(redis.AuthenticationError):
        redis.Redis.from_url(f"redis://127.0.0.1:{store_port}").ping()
    stack.settings = {
        name.removeprefix("SETCOVER_").lower(): here(value) for name, value in COMPOSE["api"]["environment"].items()
    }
    worker_check = COMPOSE["worker"]["healthcheck"]["test"][1:]
    assert run(worker_check).wait(60) == 1
    for port in ports:
        run([entrypoint, *COMPOSE["api"]["command"]], port)
        run([entrypoint, *COMPOSE["worker"]["command"]])

    one, other = (Client(port, "key") for port in ports)
    eventually(lambda: one.answers("/readyz") and other.answers("/readyz"), 120)
    assert other.finish(one.submit(TINY)["id"])["result"]["cover"] == ["S1", "S3"]
    eventually(lambda: b"setcover_workers 2.0" in one.call("GET", "/metrics").body, 60)
    assert (run(worker_check).wait(60), run(COMPOSE["api"]["healthcheck"]["test"][1:], ports[0]).wait(60)) == (0, 0)
    alerts = (ROOT / "deploy/prometheus-alerts.yml").read_text()
    assert set(re.findall(r"setcover_\w+", alerts)) <= set(
        re.findall(r"setcover_\w+", one.call("GET", "/metrics").body.decode())
    )


@pytest.mark.parametrize(("flags", "cpu"), [(V3_FLAGS, "x86-64-v3"), (V3_FLAGS - {"avx2"}, "generic")])
def test_the_image_runs_the_fast_kernels_only_where_they_work(tmp_path, flags, cpu):
    (tmp_path / "cpuinfo").write_text(f"processor\t: 0\nflags\t\t: fpu {' '.join(flags)}\n")
    assert portable_cpu(tmp_path / "cpuinfo") == cpu
