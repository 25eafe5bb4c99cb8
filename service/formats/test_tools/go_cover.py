"""A Go cover profile, as `go test -coverprofile` writes it."""

import re

from service.errors import Unreadable, quote

START = re.compile(r"\s*mode: *(set|count|atomic)\s*$", re.MULTILINE)
_BLOCK = re.compile(r"(?P<place>.+:\d+\.\d+,\d+\.\d+) \d+ (?P<count>\d+)")


def hits(text: str) -> list[str]:
    """Return the blocks that ran."""
    found = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or START.match(line):
            continue
        block = _BLOCK.fullmatch(line.strip())
        if not block:
            raise Unreadable(f"At line {number}, {quote(line)} is not a block of a Go cover profile.")
        if block["count"].strip("0"):
            found.append(block["place"])
    return found
