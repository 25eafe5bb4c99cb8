"""No container engine is needed: the files are checked against their schemas, and their commands run as processes."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import redis
import yaml

from service.runtime.cpu import portable_cpu
from service.runtime.processes import STOP_SECONDS
from service.runtime.settings import Settings
from tests.support.cases import TINY
from tests.support.stack import ROOT, Client, eventually, free_port

TOOLS = Path(sys.executable).parent
MANIFESTS = sorted(ROOT.glob("deploy/kubernetes/*.yaml"))
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PODS = {
    document["metadata"]["name"].removeprefix("setcover-"): document["spec"]["template"]["spec"]
    for path in MANIFESTS
    for document in yaml.safe_load_all(path.read_text())
    if "template" in document["spec"]
}
# Flags as Linux names them. Sandy Bridge has AVX; Haswell brought the rest of x86-64-v3.
SANDY_BRIDGE = "fpu cx8 cmov mmx sse sse2 lm pni pclmulqdq ssse3 cx16 sse4_1 sse4_2 popcnt aes xsave avx lahf_lm"
HASWELL = f"{SANDY_BRIDGE} fma movbe f16c rdrand abm fsgsbase bmi1 avx2 smep bmi2 erms"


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
    for name in ("api", "worker"):
        assert PODS[name]["containers"][0]["args"] == COMPOSE[name]["command"]
    assert PODS["redis"]["containers"][0]["args"][:-1] == COMPOSE["redis"]["command"][:-1]


def test_no_container_is_killed_before_its_grace_period_has_ended():
    _, pause = PODS["api"]["containers"][0]["lifecycle"]["preStop"]["exec"]["command"]
    assert PODS["api"]["terminationGracePeriodSeconds"] > int(pause) + Settings().shutdown_seconds
    assert int(COMPOSE["api"]["stop_grace_period"].removesuffix("s")) > Settings().shutdown_seconds
    assert PODS["worker"]["terminationGracePeriodSeconds"] > STOP_SECONDS
    assert int(COMPOSE["worker"]["stop_grace_period"].removesuffix("s")) > STOP_SECONDS


def test_the_compose_commands_work_together(stack, program):
    store_port = free_port()
    ports = [free_port(), free_port()]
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


@pytest.mark.parametrize(
    ("flags", "cpu"),
    [(HASWELL, "x86-64-v3"), (SANDY_BRIDGE, "generic"), (HASWELL.replace(" fma", ""), "generic")],
    ids=["Haswell", "Sandy Bridge", "a virtual machine that hides FMA"],
)
def test_the_image_runs_the_fast_kernels_only_where_they_work(tmp_path, flags, cpu):
    (tmp_path / "cpuinfo").write_text(f"processor\t: 0\nflags\t\t: {flags}\n")
    assert portable_cpu(tmp_path / "cpuinfo") == cpu
