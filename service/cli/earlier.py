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
    """Read the cover, whether it was written with --names, --json or neither. A file that is not there has none."""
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
    if _SUMMARY.match(text):
        return _cover_in_summary(text)
    return [line for line in text.split("\n") if line.strip()]


def _cover_in_summary(text: str) -> list[str | int]:
    """Read the last paragraph: a name on each line, or numbers on one."""
    paragraph = text.strip().rpartition("\n\n")[2]
    if re.fullmatch(r"[\d ]+", paragraph):
        return list(paragraph.split())
    return [_COUNTED.sub("", line) for line in paragraph.split("\n")]
