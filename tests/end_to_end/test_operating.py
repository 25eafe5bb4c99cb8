"""What docs/running.md tells an operator to do."""

import os
import re

import pytest
import yaml

from service.runtime.settings import usable_cores
from tests.support.cases import TINY
from tests.support.stack import ROOT, Client


def test_a_replaced_key_keeps_its_jobs(stack):
    stack.store()
    job_id = Client(stack.api(api_keys="old").port, "old").submit(TINY)["id"]
    port = stack.api(api_keys="new,other", replaced_keys="new:old").port
    statuses = [Client(port, key).call("GET", f"/v1/jobs/{job_id}").status for key in ("new", "other", "old")]
    assert statuses == [200, 404, 401]


def test_the_alerts_name_metrics_that_exist(service):
    (group,) = yaml.safe_load((ROOT / "deploy/prometheus-alerts.yml").read_text())["groups"]
    named = {name for rule in group["rules"] for name in re.findall(r"setcover_\w+", rule["expr"])}
    assert "setcover_store_limit_bytes" in named
    assert named <= set(re.findall(r"(?m)^setcover_\w+", service.call("GET", "/metrics").body.decode()))


@pytest.mark.parametrize(
    ("files", "quota"),
    [
        ({"cpu.max": "150000 100000\n"}, 1),
        ({"cpu.max": "20000 100000\n"}, 1),
        ({"cpu.max": "max 100000\n"}, None),
        ({"cpu/cpu.cfs_quota_us": "100000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, None),
    ],
)
def test_the_default_number_of_workers_keeps_to_a_cpu_quota(tmp_path, files, quota):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == (quota or len(os.sched_getaffinity(0)))
