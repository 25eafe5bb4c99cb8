"""A private service on this machine, from the `setcover` command."""

import os
import re
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from setcover_client._errors import Unavailable

NOT_INHERITED = ("SETCOVER_REDIS_URL", "SETCOVER_ASK_KEYS")  # They belong to another service.
STOP_SECONDS = 30  # For the service to end by itself, before it is killed.
LOOK_SECONDS = 0.05  # Between two looks at its log.
SHOWN_LETTERS = 1000  # Of the log's end: enough for the error.


@contextmanager
def local_service(workers: int | None) -> Iterator[tuple[str, str]]:
    """Run a service, and yield its URL and its key. It shares neither a store nor a port with any other."""
    key = secrets.token_hex(16)
    environment = {name: value for name, value in os.environ.items() if name.upper() not in NOT_INHERITED}
    environment["SETCOVER_API_KEYS"] = key

    with tempfile.TemporaryDirectory(prefix="setcover-") as folder:
        log = Path(folder, "log")
        command = [_command(), "up", "--host", "127.0.0.1", "--port", "0", "--data-dir", str(Path(folder, "data"))]
        if workers:
            command += ["--workers", str(workers)]
        with log.open("wb") as output:
            # In a session of its own, so that Ctrl-C cancels a job and leaves the service.
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=environment, start_new_session=True
            )
        try:
            yield _url_when_ready(process, log), key
        finally:
            _stop(process)


def _command() -> str:
    found = shutil.which("setcover", path=str(Path(sys.executable).parent)) or shutil.which("setcover")
    if not found:
        raise Unavailable("The `setcover` command is neither beside this Python nor on the PATH. Install setcover.")
    return found


def _url_when_ready(process: "subprocess.Popen[bytes]", log: Path) -> str:
    """Wait for the service to say its URL. The first start compiles the solver, which takes about a minute."""
    while True:
        has_ended = process.poll() is not None
        output = log.read_text(errors="replace")
        if has_ended:
            raise Unavailable(f"`setcover up` ended before it was ready: {output[-SHOWN_LETTERS:].strip()}")
        ready = re.search(r"is ready at (\S+) ", output)
        if ready:
            return ready[1]
        time.sleep(LOOK_SECONDS)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.terminate()
    try:
        process.wait(STOP_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
