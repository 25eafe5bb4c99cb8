"""A cover as a table: what each chosen set costs, covers, and alone covers."""

import csv
import io

import numpy as np
from numpy.typing import NDArray

from service.model.instance import Instance, pick
from service.schemas.job import ChosenSet, ChosenSets
from service.schemas.types import plain_number

ELEMENTS_SHOWN = 100
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def cover_csv(chosen: Instance) -> bytes:
    """With a byte-order mark and CRLF, which Excel needs to open UTF-8 correctly."""
    running = np.concatenate([[0], np.cumsum(_covered_once(chosen))])
    covers, only_covers = np.diff(chosen.set_start).tolist(), np.diff(running[chosen.set_start]).tolist()
    text = io.StringIO()
    # Quoted, a name stays whole where Excel splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    text.write("set,cost,covers,only_covers\r\n")
    writer.writerows(
        zip(map(_as_text, chosen.set_names), map(plain_number, chosen.cost.tolist()), covers, only_covers, strict=True)
    )
    return text.getvalue().encode("utf-8-sig")


def chosen_sets(chosen: Instance, offset: int, limit: int) -> ChosenSets:
    once, rows = _covered_once(chosen), []
    for s in range(offset, min(offset + limit, len(chosen.set_names))):
        entries = slice(chosen.set_start[s], chosen.set_start[s + 1])
        members = chosen.set_elements[entries]
        only = members[once[entries]]
        rows.append(
            ChosenSet(
                set=chosen.set_names[s],
                cost=float(chosen.cost[s]),
                covers=len(members),
                only_covers=len(only),
                elements=pick(chosen.element_names, members[:ELEMENTS_SHOWN]),
                only_elements=pick(chosen.element_names, only[:ELEMENTS_SHOWN]),
            )
        )
    return ChosenSets(sets=rows, total=len(chosen.set_names))


def _covered_once(chosen: Instance) -> NDArray[np.bool_]:
    """For each entry, whether no other set holds its element."""
    return chosen.holder_counts()[chosen.set_elements] == 1


def _as_text(name: int | str) -> int | str:
    """An apostrophe stops a spreadsheet from running a name as a formula."""
    is_formula = isinstance(name, str) and (name.lstrip().startswith(FORMULA_STARTS) or name.startswith(("\t", "\r")))
    return f"'{name}" if is_formula else name
