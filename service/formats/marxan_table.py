"""One of Marxan's tables, with errors that name the file and the line."""

import posixpath
import re

import numpy as np

from service.errors import Ambiguous, Invalid, SetCoverError, Unreadable, choice, quote
from service.formats.source import Source
from service.formats.tables.cells.numbers import is_number, to_number
from service.formats.tables.grid import Grid, first_seen
from service.formats.tables.grid.splitting import split_text
from service.formats.text import to_utf8
from service.model.instance import Floats
from service.schemas.options import Options

DELIMITERS = ",\t;|:^*/\\"  # All that Marxan takes, besides the space.
UNSET = -1.0  # Marxan's number for a value that is not given.
LARGEST_ID = 2**53  # A float holds every whole number up to this.

_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


class MarxanTable:
    def __init__(self, path: str, source: Source, options: Options) -> None:
        assert source.archive
        self.name = posixpath.basename(path)
        try:
            text, notes = to_utf8(source.archive[path](), options.encoding)
            self._grid = _split(text, source)
        except SetCoverError as error:
            error.cause = f"In {self.name}: {error.cause}"
            raise
        for note in notes:
            source.findings.note(f"In {self.name}: {note}")
        self.rows = np.flatnonzero(self._grid.cells.any(axis=1))
        if not len(self.rows):
            raise Unreadable(f"The Marxan file {self.name} is empty.")

        self.headers = [self._grid.texts[code].lower() for code in self._grid.cells[self.rows[0]].tolist()]
        if not all(map(is_number, filter(None, self.headers))):
            self.rows = self.rows[1:]
        self._decimal = self._decimal_mark(text, options.decimal)

    def texts(self, column: str) -> list[str]:
        if column not in self.headers:
            return []
        return [self._grid.texts[code] for code in self._codes(column).tolist()]

    def numbers(self, column: str, default: float | None = None) -> Floats:
        """Return a column's numbers. Without a `default`, the column and each of its cells must be there."""
        if column not in self.headers:
            if default is None:
                raise Unreadable(f"The Marxan file {self.name} has no column `{column}` in its first line.")
            return np.full(len(self.rows), default)
        of_row, texts = first_seen(self._codes(column), self._grid.texts)
        distinct = [to_number(text, self._decimal) if text else default for text in texts]
        values = np.array(distinct, np.float64)[of_row]
        lowest = UNSET if default == UNSET else 0
        wrong = np.flatnonzero(~np.isfinite(values) | (values < lowest))
        if len(wrong):
            raise self.fault(int(wrong[0]), f"the {column} {quote(texts[of_row[wrong[0]]])} is not a number, 0 or more")
        return values

    def ids(self) -> Floats:
        ids = self.numbers("id")
        _, first_rows = np.unique(ids, return_index=True)
        repeats = np.setdiff1d(np.arange(len(ids)), first_rows)
        if len(repeats):
            raise self.fault(int(repeats[0]), f"the id {ids[repeats[0]]:.15g} stands a second time")
        wrong = np.flatnonzero((ids != np.rint(ids)) | (ids > LARGEST_ID))
        if len(wrong):
            raise self.fault(int(wrong[0]), "the id is not a whole number")
        return ids

    def positions(self, column: str, known: Floats, where: str) -> np.ndarray:
        """Return the position of each id of a column among those that are `known` from the file `where`."""
        wanted = self.numbers(column)
        unknown = np.flatnonzero(~np.isin(wanted, known))
        if len(unknown):
            raise self.fault(int(unknown[0]), f"the {column} {wanted[unknown[0]]:.15g} is not in {where}")
        order = np.argsort(known)
        return order[np.searchsorted(known[order], wanted)]

    def check_width(self) -> None:
        """Refuse a row with more cells than the header, as decimal commas give in a file with commas between cells."""
        width = max(column for column, header in enumerate(self.headers, 1) if header)
        too_wide = np.flatnonzero(self._grid.cells[self.rows, width:].any(axis=1))
        if len(too_wide):
            raise self.fault(int(too_wide[0]), "there are more cells than headers")

    def fault(self, index: int, message: str) -> Invalid:
        return Invalid(f"In {self.name}, at line {self.rows[index] + 1}, {message}.")

    def _codes(self, column: str) -> np.ndarray:
        return self._grid.cells[self.rows, self.headers.index(column)]

    def _decimal_mark(self, text: bytes, given: str | None) -> str:
        """Return `point` or `comma`. A folder's files often come from different programs, so each has its own."""
        if self._grid.delimiter not in ";\t" or b"," not in text or b"." in text:
            return "point"
        if given:
            return given
        numbers = [cell for cell in self._grid.texts if re.fullmatch(r"-?\d+,\d+", cell)]
        if numbers and all(map(_THOUSANDS.fullmatch, numbers)):
            choices = [
                choice("The comma sets off thousands.", decimal="point"),
                choice("It is a decimal comma.", decimal="comma"),
            ]
            cause = f"In {self.name}, {quote(numbers[0])} may mean two numbers."
            raise Ambiguous(cause, choices, "Say which with `decimal`.")
        return "comma"


def _split(text: bytes, source: Source) -> Grid:
    """Split the text at whatever stands between the words of its header."""
    header = text.lstrip().partition(b"\n")[0]
    for delimiter in DELIMITERS:
        if delimiter.encode() in header:
            return split_text(text, delimiter, source.settings)
    unindented = re.sub(rb"(?m)^ +", b"", text)
    return split_text(re.sub(rb" +", b"\t", unindented), "\t", source.settings)
