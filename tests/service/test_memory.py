"""The defaults that follow the cores and the memory that there are."""

import os

import psutil
import pytest

from service.runtime import memory
from service.runtime.machine import usable_cores, usable_memory
from service.runtime.settings import MIB, Settings

GIB = 1024 * MIB
IDLE_WORKER_BYTES = 200 * MIB


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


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
def test_the_cores_keep_to_a_cpu_quota(tmp_path, files, quota):
    write(tmp_path, files)
    assert usable_cores(tmp_path) == (quota or len(os.sched_getaffinity(0)))


@pytest.mark.parametrize(
    ("files", "limit"),
    [
        ({}, None),
        ({"own": "0::/\n", "memory.max": "max\n"}, None),
        ({"own": "0::/\n", "memory.max": "5000\n"}, 5000),
        ({"own": "0::/a/b\n", "a/b/memory.max": "max\n", "a/memory.max": "6000\n"}, 6000),
        ({"own": "4:memory:/docker/1\n", "memory/memory.limit_in_bytes": "7000\n"}, 7000),
        ({"own": "4:memory:/a\n1:cpu:/\n", "memory/a/memory.limit_in_bytes": "8000\n"}, 8000),
        ({"own": "4:memory:/\n", "memory/memory.limit_in_bytes": "9223372036854771712\n"}, None),
    ],
)
def test_the_memory_keeps_to_a_cgroups_limit(tmp_path, files, limit):
    write(tmp_path, files)
    assert usable_memory(tmp_path, tmp_path / "own") == (limit or psutil.virtual_memory().total)


def api_peak(settings):
    reads = memory.read_bytes(settings, settings.max_body_bytes) + memory.light_reads(settings) * 128 * MIB
    return settings.api_processes * (100 * MIB + settings.instance_cache_bytes + reads)


@pytest.mark.parametrize("gibibytes", [0.5, 1, 2, 6, 64])
def test_an_api_fits_its_container(gibibytes):
    assert api_peak(memory.fit_api(Settings(memory_bytes=int(gibibytes * GIB)))) <= gibibytes * GIB


@pytest.mark.parametrize("gibibytes", [2, 4, 8, 16, 64])
def test_all_parts_fit_one_machine_with_many_cores(gibibytes):
    settings = Settings(memory_bytes=gibibytes * GIB)
    vars(settings)["workers"] = 64  # As the default would be there.
    settings = memory.fit_store(settings)
    api, workers = memory.split_between_api_and_workers(settings)
    workers = memory.fit_workers(workers)
    worker_peak = (workers.workers + 1) * (IDLE_WORKER_BYTES + workers.instance_cache_bytes)
    assert 2 * settings.max_store_bytes + api_peak(memory.fit_api(api)) + worker_peak <= gibibytes * GIB


def test_a_large_machine_lowers_nothing():
    settings = memory.fit_store(Settings(memory_bytes=64 * GIB))
    api = memory.fit_api(memory.split_between_api_and_workers(settings)[0])
    assert settings.max_store_bytes == 2 * GIB
    assert (api.api_processes, api.instance_cache_bytes, memory.read_bytes(api)) == (2, 256 * MIB, 4 * GIB)


def test_what_the_operator_sets_stays(monkeypatch):
    given = {"workers": 8, "api_processes": 4, "instance_cache_bytes": GIB, "max_store_bytes": 3 * GIB}
    for name, value in (given | {"max_read_bytes": 5 * GIB}).items():
        monkeypatch.setenv(f"SETCOVER_{name.upper()}", str(value))
    settings = memory.fit_workers(memory.fit_api(memory.fit_store(Settings(memory_bytes=GIB))))
    assert settings.model_dump(include=set(given)) == given
    assert memory.read_bytes(settings) == 5 * GIB
