"""Which of the image's two sets of compiled kernels this machine can run."""

import os
import re
from pathlib import Path

# What x86-64-v3 adds to the first 64-bit processors, as Linux names it.
V3_FLAGS = frozenset("cx16 lahf_lm popcnt sse4_1 sse4_2 ssse3 avx avx2 bmi1 bmi2 f16c fma abm movbe xsave".split())


def portable_cpu(cpuinfo: Path = Path("/proc/cpuinfo")) -> str:
    if not cpuinfo.exists():
        return "generic"
    flags = re.search(r"^flags\s*:(.*)", cpuinfo.read_text(), re.MULTILINE)
    if flags and set(flags[1].split()) >= V3_FLAGS:
        return "x86-64-v3"
    return "generic"


def choose_kernels() -> None:
    """Tell Numba which kernels to load, before it is imported. Outside the image it compiles for this very machine."""
    if os.environ.get("SETCOVER_PORTABLE_KERNELS") and not os.environ.get("NUMBA_CPU_NAME"):
        os.environ["NUMBA_CPU_NAME"] = portable_cpu()
