"""Where compiled kernels are kept."""

import hashlib
import os
import re
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

SOLVER = Path(__file__).parents[1]

_COMPILED = re.compile(rb"^@(kernel|helper|view|intrinsic)$", re.MULTILINE)


@cache
def kernel_folder() -> Path:
    """A writable folder named after the source of all compiled code.

    Numba checks only the file that holds a kernel, so it would miss a change to a helper in another file.
    """
    sources = (path.read_bytes() for path in sorted(SOLVER.rglob("*.py")))
    name = hashlib.sha256(b"".join(filter(_COMPILED.search, sources))).hexdigest()[:16]
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache / "setcover") / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="setcover-kernels-"))
    return folder


def _marker() -> Path:
    """Within the folder, Numba keeps kernels apart by these too."""
    keys = (__file__, sys.version, version("numba"), os.environ.get("NUMBA_CPU_NAME"))
    return kernel_folder() / f"complete-{hashlib.sha256(repr(keys).encode()).hexdigest()[:16]}"


def is_compiled() -> bool:
    return _marker().exists()


def mark_compiled() -> None:
    _marker().touch()
