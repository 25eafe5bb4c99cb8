"""The cover of an earlier answer, from a file that `setcover solve` wrote."""

import json
import re
from contextlib import suppress
from pathlib import Path

from service.cli.support import BAD_USAGE, Failure
from service.errors import SetCoverError

_SUMMARY = re.compile(r"Read \w+: [\d,]+ sets, ")
_COUNTED = re.compile(r"^[\d,]+ × ")


def earlier_cover(path: Path) -> list[str | int]:
    """Whether it was written with --names, with --json or with neither. A file that is not there has none."""
    from service.formats.text import to_utf8

    try:
        text = to_utf8(path.read_bytes(), None)[0].decode()
    except FileNotFoundError:
        return []
    except (OSError, SetCoverError) as error:
        raise Failure(f"--initial-file {path}: {error}", BAD_USAGE) from None

    if text.startswith("{"):
        with suppress(ValueError, KeyError, TypeError):
            result = json.loads(text)["result"]
            return list(result["cover"]) if result else []
    if not _SUMMARY.match(text):
        return [line for line in text.split("\n") if line.strip()]

    lines = [_COUNTED.sub("", line) for line in text.strip().rpartition("\n\n")[2].split("\n")]
    is_numbered = len(lines) == 1 and re.fullmatch(r"[\d ]+", lines[0])
    return list(lines[0].split() if is_numbered else lines)
