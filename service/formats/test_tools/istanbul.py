"""Istanbul's coverage-final.json, as nyc, c8, Jest and Vitest write it.

Elements are named by their place in the source, because c8 numbers them anew in each run.
"""

from collections.abc import Iterator
from typing import Any

from service.errors import Unreadable, quote


def is_report(document: Any) -> bool:
    if not isinstance(document, dict):
        return False
    return all(isinstance(file, dict) and "statementMap" in _unwrapped(file) for file in document.values())


def hits(document: dict[str, Any]) -> list[str]:
    """The statements, functions and branches that ran."""
    found: list[str] = []
    for path, file in document.items():
        try:
            found += (f"{path}:{place}" for place in _places(_unwrapped(file)))
        except (LookupError, TypeError, AttributeError):
            raise Unreadable(f"The coverage of {quote(path)} has a count without its place in the source.") from None
    return found


def _unwrapped(file: dict[str, Any]) -> dict[str, Any]:
    inner = file.get("data")
    return inner if isinstance(inner, dict) else file


def _places(file: dict[str, Any]) -> Iterator[str]:
    for key, count in file["s"].items():
        if count > 0:
            yield _span(file["statementMap"][key])
    for key, count in file.get("f", {}).items():
        if count > 0:
            yield f"{_span(file['fnMap'][key]['loc'])} function"
    for key, counts in file.get("b", {}).items():
        branch = file["branchMap"][key]
        span = _span(branch.get("loc") or branch["locations"][0])
        yield from (f"{span} branch {way}" for way, count in enumerate(counts) if (count or 0) > 0)


def _span(location: dict[str, Any]) -> str:
    start, end = location["start"], location["end"]
    return f"{start['line']}.{start.get('column') or 0}-{end['line']}.{end.get('column') or 0}"
