"""Istanbul's coverage-final.json, as nyc, c8, Jest and Vitest write it.

Elements are named by their place in the source, because c8 numbers them anew in each run.
"""

from collections.abc import Iterator
from typing import Any

from service.errors import Unreadable, quote
from service.formats.test_tools.v8_blocks import Block, FileRun, Position, span_name


def is_report(document: Any) -> bool:
    if not isinstance(document, dict):
        return False
    return all(isinstance(file, dict) and "statementMap" in _unwrapped(file) for file in document.values())


def hits(document: dict[str, Any]) -> tuple[list[str], dict[str, FileRun]]:
    """Return the statements, functions and branches that ran, and each file's blocks in place of c8's branches."""
    found: list[str] = []
    blocks = {}
    for path, file in zip(document, map(_unwrapped, document.values()), strict=True):
        try:
            if any(branch.get("type") == "branch" for branch in file.get("branchMap", {}).values()):
                idle = {file["statementMap"][key]["start"]["line"] for key, count in file["s"].items() if not count}
                blocks[path] = FileRun(list(_blocks(file)), idle)
            found += (f"{path}:{place}" for place in _places(file, with_branches=path not in blocks))
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            raise Unreadable(f"The coverage of {quote(path)} has a count without its place in the source.") from None
    return found, blocks


def _unwrapped(file: dict[str, Any]) -> dict[str, Any]:
    inner = file.get("data")
    if isinstance(inner, dict):
        return inner
    return file


def _places(file: dict[str, Any], with_branches: bool) -> Iterator[str]:
    for key, count in file["s"].items():
        if count > 0:
            yield _span(file["statementMap"][key])
    for key, count in file.get("f", {}).items():
        if count > 0:
            yield f"{_span(file['fnMap'][key]['loc'])} function"
    if not with_branches:
        return
    for key, counts in file.get("b", {}).items():
        branch = file["branchMap"][key]
        span = _span(branch.get("loc") or branch["locations"][0])
        yield from (f"{span} branch {way}" for way, count in enumerate(counts) if (count or 0) > 0)


def _blocks(file: dict[str, Any]) -> Iterator[Block]:
    for key, count in file.get("f", {}).items():
        yield Block(*_ends(file["fnMap"][key]["loc"]), has_run=count > 0, is_function=True)
    for key, counts in file["b"].items():
        yield Block(*_ends(file["branchMap"][key]["loc"]), has_run=counts[0] > 0, is_function=False)


def _ends(location: dict[str, Any]) -> tuple[Position, Position]:
    return _position(location["start"]), _position(location["end"])


def _position(point: dict[str, Any]) -> Position:
    return int(point["line"]), int(point.get("column") or 0)


def _span(location: dict[str, Any]) -> str:
    return span_name(*_ends(location))
