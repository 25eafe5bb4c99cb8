"""Read a model in MPS, free or fixed."""

import io
import math
import re

from service.errors import Invalid, SetCoverError, Unreadable, listing, quote
from service.formats.models.covering import instance_of
from service.formats.models.program import MAXIMISED, Program, Variable, as_bound
from service.formats.source import Source
from service.model.instance import Instance
from service.schemas.options import Options

PREAMBLE = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")  # Lazy rows and cuts hold as the others do.
UNSUPPORTED = ("SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ", "SCENARIOS")
QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION")
SECTIONS = frozenset(
    (*PREAMBLE, *ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *UNSUPPORTED, *QUADRATIC)
)
# The sides of a variable that each type of bound sets, and to what. None stands for the line's number.
BOUND_TYPES: dict[str, dict[str, float | None]] = {
    "LO": {"lower": None},
    "LI": {"lower": None},
    "UP": {"upper": None},
    "UI": {"upper": None},
    "FX": {"lower": None, "upper": None},
    "FR": {"lower": -math.inf, "upper": math.inf},
    "MI": {"lower": -math.inf},
    "PL": {"upper": math.inf},
    "BV": {},
}

_START = re.compile(
    rb"(?:\s|\*.*+)*+(?:(?:NAME|OBJSENSE|OBJNAME)\b.*+\n(?:.*+\n){0,50}?)? *ROWS\s+(?:\*.*+\s+)*+[NGLE]\s"
)
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf|infinity)", re.ASCII | re.IGNORECASE)
_WIDE_GAP = re.compile(r"\s{2,}|\t")


def recognises(source: Source, options: Options) -> bool:
    return bool(_START.match(source.head(options)))


def read(source: Source, options: Options) -> Instance:
    parser = _parsed(source.text(options))
    if parser.free_rows:
        source.findings.note(
            f"The objective is row {quote(parser.objective)}. "
            f"These rows of type N limit nothing: {listing(list(parser.free_rows))}."
        )
    return instance_of(parser.program, source)


def _parsed(text: bytes) -> "_Parser":
    """Parse it as free MPS, or else as fixed MPS. If both fail, the one that came further names the fault."""
    errors: dict[int, SetCoverError] = {}
    for names_have_spaces in (False, True):
        parser = _Parser(names_have_spaces)
        try:
            parser.parse(text)
        except SetCoverError as error:
            errors.setdefault(parser.line_number, error)
        else:
            return parser
    raise errors[max(errors)]


class _Parser:
    def __init__(self, names_have_spaces: bool) -> None:
        self.program = Program()
        self.objective: str | None = None
        self.free_rows: dict[str, None] = {}  # The other rows of type N, in order.
        self.line_number = 0
        self._names_have_spaces = names_have_spaces
        self._line = ""
        self._section = "NAME"
        self._has_objective_row = False
        self._row_types: dict[str, str] = {}
        self._column: Variable | None = None  # The one whose entries are being listed.
        self._rows_of_column: set[str] = set()
        self._is_in_integers = False
        self._omits_unused_columns = False  # OR-Tools does, and gives them bounds. Elsewhere that is a typing error.
        self._vectors: dict[str, str] = {}  # By section.
        self._row_values: dict[str, dict[str, float]] = {"RHS": {}, "RANGES": {}}
        self._bounds: dict[str, dict[str, float]] = {}  # By variable, then by side.
        self._numbers: dict[str, float] = {}  # Most files have few distinct ones.

    def parse(self, text: bytes) -> None:
        for line in io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="\n"):
            self.line_number += 1
            self._line = line
            self._read_line(line)
        if self._section != "ENDATA":
            raise Unreadable(f"At line {self.line_number}, the MPS file is cut short: it has no ENDATA.")
        if self.objective is not None and not self._has_objective_row:
            raise Invalid(f"OBJNAME is {quote(self.objective)}, which is no row of type N.")
        self._set_row_bounds()
        self._set_variable_bounds()

    def _read_line(self, line: str) -> None:
        words = line.split()
        if not words:
            return
        if line.startswith("*") or words[0] == "*":
            self._read_comment(line)
        elif words[0].upper() in SECTIONS and self._is_heading(line, words):
            self._start_section(words[0].upper(), line.strip()[len(words[0]) :].strip())
        elif self._section == "COLUMNS":
            self._read_column(self._fields(line, words))
        elif self._section in ROW_SECTIONS:
            self._read_row(words[0].upper(), self._fields_after_type(line, words))
        elif self._section in self._row_values:
            self._read_row_values(self._fields(line, words))
        elif self._section == "BOUNDS":
            self._read_bound(words[0].upper(), self._fields_after_type(line, words))
        elif self._section in PREAMBLE:
            self._read_preamble(line.strip())
        elif self._section == "ENDATA":
            raise self._unreadable("stands after ENDATA")
        else:
            if self._section in QUADRATIC:
                what = "quadratic terms"
            else:
                what = "a kind of constraint"
            raise self._invalid(f"section {self._section} holds {what} that a covering problem cannot have")

    def _read_comment(self, line: str) -> None:
        if line.upper().startswith("*SENSE:MAX"):  # PuLP says it only here.
            raise Invalid(MAXIMISED)
        if "MPModelProtoExporter" in line:
            self._omits_unused_columns = True

    def _is_heading(self, line: str, words: list[str]) -> bool:
        """Tell a heading from a line that starts with a name like it. An entry has a name, a row and a number."""
        if len(words) == 1 or self._section in PREAMBLE:
            return True
        is_indented = line[0].isspace()
        return len(words) == 2 and not is_indented and words[0] not in self._row_types

    def _start_section(self, section: str, rest: str) -> None:
        if self._section == "ENDATA":
            raise self._unreadable("stands after ENDATA")
        self._section = section
        if rest and section in PREAMBLE:
            self._read_preamble(rest)

    def _read_preamble(self, value: str) -> None:
        if self._section == "OBJNAME":
            if self._has_objective_row and value != self.objective:
                raise self._invalid("OBJNAME must stand before ROWS")
            self.objective = value
        elif self._section != "NAME" and value.upper().startswith("MAX"):
            raise Invalid(MAXIMISED)
        elif self._section != "NAME" and not value.upper().startswith("MIN"):
            raise self._unreadable("is neither MIN nor MAX")

    def _fields(self, line: str, words: list[str]) -> list[str]:
        """Split a line. In fixed MPS a name may hold spaces, and at least two stand between the fields."""
        if "$" in line:
            line = self._without_comment(line)
            words = line.split()
        if self._names_have_spaces:
            return _WIDE_GAP.split(line.strip())
        return words

    def _fields_after_type(self, line: str, words: list[str]) -> list[str]:
        return self._fields(line.lstrip().removeprefix(words[0]), words[1:])

    def _without_comment(self, line: str) -> str:
        """Cut off a comment, which starts with $ after the first field. A name may start with $ too."""
        for word in re.finditer(r"(?<=\S)\s+(\$\S*)", line):
            if word[1] not in self._row_types and word[1] not in self.program.variables:
                return line[: word.start()]
        return line

    def _read_row(self, kind: str, fields: list[str]) -> None:
        if kind not in ("N", "G", "L", "E") or len(fields) != 1:
            raise self._unreadable("is not N, G, L or E with a row's name")
        name = fields[0]
        if name in self._row_types:
            raise self._invalid(f"row {quote(name)} stands twice. Give each its own name")
        self._row_types[name] = kind
        if kind != "N":
            self.program.add_row(name, self.line_number)
        elif self.objective in (None, name):
            self.objective = name
            self._has_objective_row = True
        else:
            self.free_rows[name] = None

    def _read_column(self, fields: list[str]) -> None:
        if "'MARKER'" in self._line:
            self._read_marker()
            return
        if len(fields) not in (3, 5):
            raise self._unreadable("is not a variable with one or two rows and their numbers")
        variable = self._column
        if variable is None or variable.name != fields[0]:
            variable = self._start_column(fields[0])
        self._add_entry(variable, fields[1], fields[2])
        if len(fields) == 5:
            self._add_entry(variable, fields[3], fields[4])

    def _read_marker(self) -> None:
        kind = self._line.split()[-1]
        if kind not in ("'INTORG'", "'INTEND'"):
            raise self._invalid(f"the marker {kind} is not supported")
        self._is_in_integers = kind == "'INTORG'"

    def _start_column(self, name: str) -> Variable:
        if name in self.program.variables:
            raise self._invalid(f"variable {quote(name)} stands twice. Give each its own name")
        self._column = self.program.variable(name, self.line_number)
        self._column.is_integer = self._is_in_integers
        self._rows_of_column.clear()
        return self._column

    def _add_entry(self, variable: Variable, row_name: str, number: str) -> None:
        value = self._number(number)
        if row_name in self._rows_of_column:
            raise self._invalid(f"variable {quote(variable.name)} has a second number for row {quote(row_name)}")
        self._rows_of_column.add(row_name)
        row = self.program.rows.get(row_name)
        if row is not None:
            self.program.add_entry(variable, row, value)
        elif row_name == self.objective:
            variable.cost = value
        else:
            self._check_row(row_name)

    def _read_row_values(self, fields: list[str]) -> None:
        """Read a line of RHS or RANGES, which may leave out the vector's name."""
        if not 2 <= len(fields) <= 5:
            raise self._unreadable("is not one or two rows with their numbers")
        if len(fields) % 2:
            vector = fields.pop(0)
        else:
            vector = ""
        values = self._row_values[self._section]
        for name, number in zip(fields[::2], fields[1::2], strict=True):
            value = self._number(number)
            self._check_row(name)
            self._check_one_vector(vector)
            if values.setdefault(name, value) != value:
                raise self._invalid(f"row {quote(name)} has a second number in {self._section}")

    def _read_bound(self, kind: str, fields: list[str]) -> None:
        if kind not in (*BOUND_TYPES, "SC", "SI"):
            raise self._unreadable("does not start with a type of bound, such as UP or BV")
        vector, name, number = self._bound_fields(kind, fields)
        variable = self.program.variables.get(name)
        if variable is None and self._omits_unused_columns:
            variable = self.program.variable(name, self.line_number)
            variable.is_integer = True
        if variable is None:
            raise self._invalid(f"there is a bound on {quote(name)}, which is not in COLUMNS")
        if kind not in BOUND_TYPES:
            raise self._invalid(f"variable {quote(name)} is semi-continuous; it must be binary or an integer")
        self._check_one_vector(vector)

        variable.is_binary |= kind == "BV"
        variable.is_integer |= kind in ("LI", "UI")
        sides = self._bounds.setdefault(name, {})
        for side, implied in BOUND_TYPES[kind].items():
            if implied is None:
                value = as_bound(self._number(number))
            else:
                value = implied
            if sides.setdefault(side, value) != value:
                raise self._invalid(f"variable {quote(name)} has a second {side} bound")

    def _bound_fields(self, kind: str, fields: list[str]) -> tuple[str, str, str]:
        """Return the vector, the variable and the number. The first may be left out, and for some types the last."""
        needs_number = None in BOUND_TYPES.get(kind, {}).values()
        if len(fields) == 3:
            return fields[0], fields[1], fields[2]
        if len(fields) == 2:
            ends_in_number = _NUMBER.fullmatch(fields[1]) and fields[1] not in self.program.variables
            if needs_number or ends_in_number:
                self._number(fields[1])
                return "", fields[0], fields[1]
            return fields[0], fields[1], ""
        if len(fields) == 1 and not needs_number:
            return "", fields[0], ""
        raise self._unreadable("is not a bound on one variable")

    def _check_row(self, name: str) -> None:
        if name not in self._row_types:
            raise self._invalid(f"{quote(name)} is not in ROWS")

    def _check_one_vector(self, vector: str) -> None:
        """Refuse a second vector. Of several, some solvers take the first, and others merge them."""
        if not vector:
            return
        first = self._vectors.setdefault(self._section, vector)
        if vector != first:
            raise self._invalid(f"{self._section} has the vector {quote(vector)} as well as {quote(first)}. Keep one")

    def _number(self, text: str) -> float:
        value = self._numbers.get(text)
        if value is None:
            if not _NUMBER.fullmatch(text):
                raise self._unreadable(f"has {quote(text)} in place of a number")
            value = float(text.lower().replace("d", "e"))  # Fortran writes 1D3.
            self._numbers[text] = value
        return value

    def _set_row_bounds(self) -> None:
        right_sides = self._row_values["RHS"]
        self.program.constant = -right_sides.get(self.objective or "", 0)
        for row in self.program.rows.values():
            name = str(row.name)
            side = as_bound(right_sides.get(name, 0))
            row.lower, row.upper = _row_bounds(self._row_types[name], side, self._row_values["RANGES"].get(name))

    def _set_variable_bounds(self) -> None:
        for name, variable in self.program.variables.items():
            sides = self._bounds.get(name)
            if sides is None:
                variable.is_binary = variable.is_integer  # By the format's convention.
            else:
                variable.lower = sides.get("lower", 0)
                variable.upper = sides.get("upper", math.inf)

    def _invalid(self, cause: str) -> Invalid:
        return Invalid(f"At line {self.line_number}, {cause}.")

    def _unreadable(self, fault: str) -> Unreadable:
        return Unreadable(f"At line {self.line_number}, {quote(' '.join(self._line.split()))} {fault}.")


def _row_bounds(kind: str, side: float, span: float | None) -> tuple[float, float]:
    """Return the bounds that a row's type, its number in RHS and its number in RANGES give it."""
    if span is None:
        return {"E": (side, side), "G": (side, math.inf), "L": (-math.inf, side)}[kind]
    width = as_bound(abs(span))
    if kind == "G" or (kind == "E" and span > 0):
        return side, side + width
    return side - width, side
