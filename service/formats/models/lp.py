"""CPLEX's LP format."""

import re

from service.formats.models.program import read_program
from service.formats.source import Source
from service.model.instance import Instance
from service.schemas.options import Options

_START = re.compile(rb"(?i)(?:\s|\\.*+)*+(?:min|max)(?:imi[sz]e|imum)?\s")
_ROWS = re.compile(rb"(?im)^[ \t]*(?:subject +to|such +that|s\.?t\.?)\s")
# Gurobi writes names such as x[1,2], where HiGHS would see a quadratic term. It gets other brackets.
_INDEX = re.compile(rb"(?<=\w)\[([^\s\[\]*^]*)\]")


def recognises(source: Source, options: Options) -> bool:
    return bool(_START.match(source.head(options)) and _ROWS.search(source.text(options)))


def read(source: Source, options: Options) -> Instance:
    text = source.text(options)
    return read_program(_INDEX.sub("⟦\\1⟧".encode(), text) if b"[" in text else text, "lp", source)
