"""A Lua script for each operation, cut from the files in `lua`.

The store defines all of a script's functions anew at each call. With every one of them, that took longer than most
operations, so a script has only those that its operation uses.
"""

import hashlib
import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

FILES = ("common", "memory", "lanes", "snapshots", "upgrade", "instances", "jobs", "upkeep")
PREFIX = "operations."

_COMMENT = re.compile(r" *--.*")
_STATEMENT_START = re.compile(r"^(?=local |function )", re.MULTILINE)
_FUNCTION = re.compile(r"(?:local )?function ([\w.]+)")
_NAME = re.compile(r"(?:operations\.)?\w+")


class Script(NamedTuple):
    source: str
    sha: str  # What the store knows it by.


@cache
def script_of(operation: str) -> Script:
    """Its arguments are the id of a record, and then those of the operation."""
    main = PREFIX + operation
    used = _functions_reached_from(main)
    statements = [text for function, text in _statements() if function is None or function in used]
    source = "".join([*statements, f"return {main}(unpack(ARGV, 2))"])
    return Script(source, hashlib.sha1(source.encode()).hexdigest())


def all_scripts() -> list[Script]:
    functions = [function for function, _ in _statements() if function]
    return [script_of(name.removeprefix(PREFIX)) for name in functions if name.startswith(PREFIX)]


@cache
def _statements() -> list[tuple[str | None, str]]:
    """Return the top-level statements in order, each with the function that it defines, if any."""
    source = "".join(files(__package__).joinpath(f"lua/{name}.lua").read_text() for name in FILES)
    statements = []
    for text in _STATEMENT_START.split(_COMMENT.sub("", source)):
        definition = _FUNCTION.match(text)
        statements.append((definition[1] if definition else None, text))
    return statements


def _functions_reached_from(first: str) -> set[str]:
    bodies = {function: text for function, text in _statements() if function}
    reached = set()
    waiting = {first}
    while waiting:
        function = waiting.pop()
        reached.add(function)
        waiting |= (bodies.keys() & _NAME.findall(bodies[function])) - reached
    return reached
