"""MPS, free or fixed."""

import re

from service.errors import Invalid, Unreadable, listing, quote
from service.formats.models.program import DISGUISES, MAXIMISED, read_program
from service.formats.source import Findings, Source
from service.model.instance import Instance
from service.schemas.options import Options

_START = re.compile(
    rb"(?:\s|\*.*+)*+(?:(?:NAME|OBJSENSE|OBJNAME)\b.*+\n(?:.*+\n){0,50}?)? *ROWS\s+(?:\*.*+\s+)*+[NGLE]\s"
)
_FIXED_LINE = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})\s*")
# HiGHS passes over two ways to say it: PuLP's comment, and the whole word on the keyword's line.
_MAXIMISES = re.compile(rb"(?im)^(?:\*SENSE:| *OBJSENSE\s+)MAX")
_ROWS = re.compile(rb"(?m)^ *ROWS\s")
# HiGHS takes a line that starts with one of these for a heading, whatever follows, and drops it without a word.
_KEYWORD = re.compile(rb"(?i)(?<=\s)(?:name|objsense|qcmatrix|qsection|csection)(?=\s)")


def recognises(source: Source, options: Options) -> bool:
    return bool(_START.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    text = source.text(options)
    if _MAXIMISES.search(source.head(options)):
        raise Invalid(MAXIMISED)
    _check_objectives(text[: text.find(b"\nCOLUMNS")].decode(errors="ignore"), source.findings)
    # Lazy rows and cuts hold as the others do. HiGHS would take their heading for a row.
    text = re.sub(rb"\n(?:LAZYCONS|USERCUTS) *(?=\n)", b"", text)
    text = _with_keywords_disguised(text)
    try:
        return read_program(text, "mps", source)
    except Unreadable as error:
        if "spaces" not in str(error):
            raise
        return read_program(_as_free(text.decode(), error), "mps", source)


def _with_keywords_disguised(text: bytes) -> bytes:
    """Where they name a variable or a row."""
    first_name = rows.end() if (rows := _ROWS.search(text)) else len(text)

    def disguised(word: re.Match[bytes]) -> bytes:
        line_start = text.rfind(b"\n", 0, word.start()) + 1
        fields = text[line_start : word.end() + 200].partition(b"\n")[0].split()
        is_heading = fields[0] == word[0] and len(fields) not in (3, 5)
        if word.start() < first_name or is_heading:
            return word[0]
        return DISGUISES[chr(word[0][0])].encode() + word[0][1:]

    return _KEYWORD.sub(disguised, text)


def _as_free(text: str, error: Unreadable) -> bytes:
    """In fixed MPS each name has its own columns, and may hold spaces."""
    lines = text.split("\n")
    for place, line in enumerate(lines):
        if fields := _FIXED_LINE.fullmatch(line.ljust(61)):
            lines[place] = " " + " ".join(field.strip().replace(" ", "␣") for field in fields.groups())
        elif line.startswith(" ") and len(line.split()) > 1:
            raise Unreadable(f"{error} Nor is it fixed MPS, as line {place + 1} shows: {quote(line)}.")
    return "\n".join(lines).encode()


def _check_objectives(rows: str, findings: Findings) -> None:
    """HiGHS takes the first row of type N, whatever OBJNAME says."""
    first, *others = re.findall(r"(?m)^ +N[ \t]+(.*\S)", rows) or [""]
    if (named := re.search(r"(?m)^OBJNAME\s+(.*\S)", rows)) and named[1] != first:
        raise Invalid(f"Row {quote(named[1])} is the objective, so it must be the first row of type N.")
    if others:
        findings.note(f"The objective is row {quote(first)}. These rows of type N limit nothing: {listing(others)}.")
