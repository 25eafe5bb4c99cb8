"""A linear program as a file states it, whether or not it is a covering problem."""

import math
from array import array
from dataclasses import dataclass, field

from service.errors import Invalid, quote

INFINITE = 1e20  # Solvers write a bound of this size or more where there is none.
MAXIMISED = "The objective is maximised. Only costs that are minimised, and not negative, can be solved."


@dataclass(slots=True)
class Variable:
    name: str
    position: int
    line: int  # Where the file first names it.
    cost: float = 0.0
    lower: float = 0.0
    upper: float = math.inf
    is_integer: bool = False
    is_binary: bool = False  # It is then an integer from 0 to 1, and within its bounds too.


@dataclass(slots=True)
class Row:
    name: str | int  # A row without a name goes by its number.
    position: int
    line: int
    lower: float = -math.inf
    upper: float = math.inf


@dataclass
class Program:
    """Minimise the variables' costs, with each row's sum within its bounds."""

    variables: dict[str, Variable] = field(default_factory=dict)
    rows: dict[str | int, Row] = field(default_factory=dict)
    constant: float = 0.0  # Of the objective.
    entry_variables: "array[int]" = field(default_factory=lambda: array("i"))
    entry_rows: "array[int]" = field(default_factory=lambda: array("i"))
    entry_values: "array[float]" = field(default_factory=lambda: array("d"))

    def variable(self, name: str, line: int) -> Variable:
        """Return the variable of this name, which is added if it is new."""
        variable = self.variables.get(name)
        if variable is None:
            variable = Variable(name, len(self.variables), line)
            self.variables[name] = variable
        return variable

    def add_row(self, name: str | None, line: int) -> Row:
        if name in self.rows:
            raise Invalid(f"At line {line}, row {quote(name)} stands twice. Give each its own name.")
        position = len(self.rows)
        row = Row(name or position + 1, position, line)
        self.rows[row.name] = row
        return row

    def add_entries(self, row: Row, coefficients: dict[str, float]) -> None:
        """Add a row's coefficients, by the names of their variables."""
        positions = [self.variables[name].position for name, value in coefficients.items() if value]
        self.entry_variables.fromlist(positions)
        self.entry_rows.fromlist([row.position] * len(positions))
        self.entry_values.fromlist(list(filter(None, coefficients.values())))

    def add_entry(self, variable: Variable, row: Row, value: float) -> None:
        if value:
            self.entry_variables.append(variable.position)
            self.entry_rows.append(row.position)
            self.entry_values.append(value)


def as_bound(value: float) -> float:
    """Return a bound with a huge number as infinity."""
    if abs(value) >= INFINITE:
        return math.copysign(math.inf, value)
    return value
