"""An lcov tracefile. Each `TN:` names a test, and its elements are the lines and branches that it hit."""

import io
import re
from array import array

import numpy as np

from service.errors import Invalid, Unreadable, quote
from service.formats.checks import check_sizes
from service.formats.names import new_positions
from service.formats.source import Source
from service.model.instance import Instance
from service.schemas.options import Options

OPTIONS: frozenset[str] = frozenset()

_START = re.compile(rb"\s*(#.*\n\s*)*(TN:.*\n\s*)*SF:")


def recognises(source: Source, options: Options) -> bool:
    return bool(_START.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    tests, elements = new_positions(), new_positions()
    owners, members, nameless = array("i"), array("i"), set()
    test, file, number = -1, None, 0
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(source.text(options)), "utf-8"), 1):
        kind, _, rest = line.strip().partition(":")
        if kind in ("DA", "BRDA"):
            if (element := _hit(kind, rest, file, number)) and test < 0:
                nameless.add(element)
            elif element:
                owners.append(test)
                members.append(elements[element])
        elif kind == "TN":
            test = tests[name] if (name := rest.strip().removesuffix(",diff")) else -1
        elif kind in ("SF", "KF", "end_of_record"):
            file = rest.strip() or None
            check_sizes(source.settings, sets=len(tests), elements=len(elements), entries=len(members))
    if file is not None:
        raise Unreadable(
            f"At line {number}, the file is cut short: the record of {quote(file)} has no `end_of_record`."
        )
    if not tests:
        raise Invalid(
            "The tracefile names no test. Capture each test with `lcov --test-name NAME`, and join the files."
        )
    if left_out := len(nameless - elements.keys()):
        source.findings.note(
            f"{left_out:,} line(s) or branch(es) were hit only in records without a test's name, and were left out."
        )
    return Instance.from_entries(np.array(owners), np.array(members), np.ones(len(tests)), list(tests), list(elements))


def _hit(kind: str, rest: str, file: str | None, number: int) -> str | None:
    """The element's name, if it was hit."""
    place, _, count = rest.rpartition(",") if kind == "BRDA" else rest.partition(",")
    try:
        if file is None or not place:
            raise ValueError(rest)
        hit = count != "-" and float(count.partition(",")[0]) > 0
    except ValueError:
        raise Unreadable(
            f"At line {number}, {quote(f'{kind}:{rest}')} is not a line's count within a file's record."
        ) from None
    return f"{file}:{place.replace(',', ' branch ', 1)}" if hit else None
