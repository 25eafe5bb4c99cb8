"""The cores and the memory that this process may use: the machine's, or less in a container."""

import os
from contextlib import suppress
from pathlib import Path

import psutil

CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUPS = Path("/proc/self/cgroup")


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def usable_cores(cgroups: Path = CGROUPS) -> int:
    """The cores, or fewer in a container with a CPU quota. The files are those of cgroups 2, and then of 1."""
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = " ".join((cgroups / file).read_text() for file in files).split()
        except (OSError, ValueError):
            continue
        if quota.isdigit():
            return min(all_cores(), max(1, int(quota) // int(period)))
    return all_cores()


def usable_memory(cgroups: Path = CGROUPS, own_cgroups: Path = OWN_CGROUPS) -> int:
    """The machine's memory in bytes, or the lowest limit of a cgroup that this process is in. psutil knows of none."""
    limits = [psutil.virtual_memory().total]
    for group in _memory_cgroups(own_cgroups):
        for file in (cgroups / group / "memory.max", cgroups / "memory" / group / "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # The other version's file, or "max" for no limit.
                limits.append(int(file.read_text()))
    return min(limits)


def _memory_cgroups(own_cgroups: Path) -> list[Path]:
    """This process's cgroup and those above it. A container sees its own as the root."""
    groups = [Path()]
    with suppress(OSError):
        for line in own_cgroups.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controllers in ("", "memory"):
                group = Path(path.lstrip("/"))
                groups += [group, *group.parents]
    return groups
