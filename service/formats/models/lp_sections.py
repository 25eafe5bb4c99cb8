"""Split a file in CPLEX's LP format into its sections."""

import re
from typing import NamedTuple

from service.errors import Unreadable, quote

HEADINGS = {
    "minimize": r"min(imi[sz]e|imum)?",
    "maximize": r"max(imi[sz]e|imum)?",
    # Lazy rows and cuts hold as the others do. Gurobi may add a level.
    "rows": r"subject\s+to|such\s+that|s\.?t\.?|lazy\s+constraints(\s+\d$)?|user\s+cuts",
    "unsupported": r"sos[12]?|gen(eral)?\s+constr(aint)?s?|gencons|pwl(obj)?|scenario",
    "bounds": r"bounds?",
    "binary": r"bin(ary|aries)?",
    "integer": r"gen(erals?)?|integers?",
    "semi": r"semi-continuous|semis?",
    "end": r"end",
}
OBJECTIVES = ("minimize", "maximize")

_HEADING = re.compile(
    "(" + "|".join(f"(?P<{kind}>{words})" for kind, words in HEADINGS.items()) + r")(:?$|\s+)", re.IGNORECASE
)
_AFTER_A_NAME = re.compile(r"[-+<>=:]|free$", re.IGNORECASE)
_COMMENT = re.compile(r"(?<!\S)\\.*")  # Within a word, a backslash is part of a name that PuLP let through.


class Line(NamedTuple):
    number: int
    text: str


class Section(NamedTuple):
    kind: str  # A key of HEADINGS.
    heading: str
    first_line: int
    lines: list[Line]

    @property
    def last_line(self) -> int:
        return self.lines[-1].number if self.lines else self.first_line


def sections_of(text: str) -> list[Section]:
    """Return the sections, without comments and empty lines. The first is the objective."""
    sections: list[Section] = []
    used_words: set[str] = set()  # In the objective and the rows.
    was_indented = False
    for number, whole in enumerate(text.split("\n"), 1):
        line = _without_comment(whole)
        if not line:
            continue
        is_indented = whole[0].isspace()
        heading = _HEADING.match(line)
        if heading and _starts_section(heading, sections, used_words, is_outdented=was_indented and not is_indented):
            kind = next(kind for kind in HEADINGS if heading[kind])
            sections.append(Section(kind, heading[1], number, []))
            line = line[heading.end() :]
        if not sections or sections[0].kind not in OBJECTIVES:
            raise Unreadable(f"At line {number}, {quote(whole.strip())} stands where `Minimize` should.")
        if line:
            sections[-1].lines.append(Line(number, line))
        if sections[-1].kind in (*OBJECTIVES, "rows"):
            used_words.update(line.split())
        was_indented = is_indented
    return sections


def _without_comment(line: str) -> str:
    if "\\" in line:
        line = _COMMENT.sub("", line)
    return line.strip()


def _starts_section(heading: re.Match[str], before: list[Section], used_words: set[str], is_outdented: bool) -> bool:
    """Tell a heading from a variable or a row that is named like one, such as `general` or `end`."""
    if not before:
        return True
    if before[-1].kind == "end" or heading["minimize"] or heading["maximize"]:
        return False
    if heading["rows"] and " " in heading[1]:  # No name has a space.
        return True
    if before[-1].kind in OBJECTIVES and not heading["rows"]:
        return False
    if heading[1] not in used_words:
        return not heading.string.startswith(":", heading.end())
    return is_outdented and not _AFTER_A_NAME.match(heading.string, heading.end())
