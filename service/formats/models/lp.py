"""Read a model in CPLEX's LP format."""

import math
import re
from difflib import get_close_matches
from typing import NamedTuple

from service.errors import Invalid, Unreadable, quote
from service.formats.models.covering import instance_of
from service.formats.models.lp_sections import HEADINGS, Section, sections_of
from service.formats.models.lp_tokens import NUMBER, Tokens
from service.formats.models.program import MAXIMISED, Program, Row, Variable, as_bound
from service.formats.source import Source
from service.model.instance import Instance
from service.schemas.options import Options

INFINITY = ("inf", "infinity")
# If one of these is misspelt, the variables under it would be of the kind above it.
DECLARATIONS = ("binary", "binaries", "general", "generals", "integers")
LIKENESS = 0.85  # Admits one wrong letter in such a word.
AFTER_A_NUMBER = ("number", "other")  # The kinds of a number's token, and of a * after it.

_START = re.compile(rb"(?i)(?:\s|\\.*+)*+(?:min|max)(?:imi[sz]e|imum)?\s")
_ROWS = re.compile(rb"(?im)^[ \t]*(?:subject +to|such +that|s\.?t\.?):?\s")
_NO_NAME = re.compile(rf"[-+]?{NUMBER}|[-+<>=]+|.*:")
_HEADING = re.compile("|".join(HEADINGS.values()), re.IGNORECASE)


class Sum(NamedTuple):
    coefficients: dict[str, float]  # By variable.
    constant: float | None


def recognises(source: Source, options: Options) -> bool:
    return bool(_START.match(source.head(options)) and _ROWS.search(source.text(options)))


def read(source: Source, options: Options) -> Instance:
    sections = sections_of(source.text(options).decode())
    _check_kinds(sections)
    declared = _declared_names(sections)
    program = Program()
    _read_objective(Tokens(sections[0].lines, declared), program)
    for section in sections:
        if section.kind == "rows":
            _read_rows(Tokens(section.lines, declared), program)
    for section in sections:
        if section.kind in ("binary", "integer"):
            _read_declarations(section, program)
    for section in sections:
        if section.kind == "bounds":
            _read_bounds(Tokens(section.lines, declared), program)
    return instance_of(program, source)


def _check_kinds(sections: list[Section]) -> None:
    if not sections:
        raise Unreadable("The LP file holds nothing but comments.")
    if sections[-1].kind != "end":
        raise Unreadable(f"At line {sections[-1].last_line}, the LP file is cut short: it has no `end`.")
    if sections[0].kind == "maximize":
        raise Invalid(MAXIMISED)
    for section in sections:
        if not section.lines:
            continue
        number, text = section.lines[0]
        if section.kind == "semi":
            name = quote(text.split()[0])
            raise Invalid(f"At line {number}, variable {name} is semi-continuous; it must be binary or an integer.")
        if section.kind == "unsupported":
            raise Invalid(f"At line {number}, section {section.heading} holds what a covering problem cannot have.")
        if section.kind == "end":
            raise Unreadable(f"At line {number}, {quote(text)} stands after `{section.heading}`.")


def _declared_names(sections: list[Section]) -> set[str]:
    """Return the names of the binary and the integer variables."""
    declared: set[str] = set()
    lines = [line for section in sections if section.kind in ("binary", "integer") for line in section.lines]
    for number, text in lines:
        for name in text.split():
            if _NO_NAME.fullmatch(name):
                raise Invalid(f"At line {number}, {quote(name)} cannot be a name in LP. Rename it, or send MPS.")
            if name in declared and _HEADING.fullmatch(name):
                raise Invalid(f"At line {number}, {quote(name)} may be a heading or a variable. Rename the variable.")
            declared.add(name)
    return declared


def _read_declarations(section: Section, program: Program) -> None:
    for number, text in section.lines:
        for name in text.split():
            if name not in program.variables and _is_misspelt_heading(name):
                raise Invalid(f"At line {number}, {quote(name)} is in no row, and looks like a misspelt heading.")
            variable = program.variable(name, number)
            variable.is_integer = True
            variable.is_binary |= section.kind == "binary"


def _is_misspelt_heading(name: str) -> bool:
    return not _HEADING.fullmatch(name) and bool(get_close_matches(name.lower(), DECLARATIONS, cutoff=LIKENESS))


def _read_objective(tokens: Tokens, program: Program) -> None:
    if tokens.kind == "label":
        tokens.take()
    coefficients, constant = _sum(tokens, program)
    tokens.expect("end", "+ or -")
    for name, cost in coefficients.items():
        program.variables[name].cost = cost
    program.constant = constant or 0


def _read_rows(tokens: Tokens, program: Program) -> None:
    while tokens.kind != "end":
        line = tokens.line.number
        row = program.add_row(tokens.take() if tokens.kind == "label" else None, line)
        coefficients, constant = _sum(tokens, program)
        if constant is not None and not coefficients:  # As in 2 <= a + b <= 3.
            _set_bound(row, _mirrored(_relation(tokens)), as_bound(constant))
            coefficients, constant = _sum(tokens, program)
        relation = _relation(tokens)
        if constant:  # Some solvers drop it, and others take it for a name.
            raise Invalid(f"At line {line}, row {quote(row.name)} has a constant on its left. Move it to the right.")
        _set_bound(row, relation, _value(tokens))
        program.add_entries(row, coefficients)


def _read_bounds(tokens: Tokens, program: Program) -> None:
    """Read bounds such as `x <= 5`, `0 <= x <= 5`, `x = 1` and `x free`."""
    while tokens.kind != "end":
        starts_with_value = tokens.kind != "name" or (
            tokens.text.lower() in INFINITY and tokens.text not in program.variables
        )
        if starts_with_value:
            value = _value(tokens)
            relation = _mirrored(_relation(tokens))
            variable = _known_variable(tokens, program)
            _set_bound(variable, relation, value)
            if tokens.kind != "relation":
                continue
        else:
            variable = _known_variable(tokens, program)
        if tokens.text.lower() == "free":
            tokens.take()
            variable.lower = -math.inf
            variable.upper = math.inf
        else:
            _set_bound(variable, _relation(tokens), _value(tokens))


def _known_variable(tokens: Tokens, program: Program) -> Variable:
    line = tokens.line.number
    name = tokens.expect("name", "a variable")
    if name not in program.variables:
        raise Invalid(f"At line {line}, there is a bound on {quote(name)}, which stands nowhere else.")
    return program.variables[name]


def _sum(tokens: Tokens, program: Program) -> Sum:
    """Read terms for as long as a sign joins them. Their variables are added to the program."""
    coefficients: dict[str, float] = {}
    constants = []
    value = 1.0
    previous = "start"
    for kind, text in tokens.take_all():
        if kind == "sign":
            if previous in AFTER_A_NUMBER:
                constants.append(value)
                value = 1.0
            if text == "-":
                value = -value
        elif kind == "name" and previous != "name":
            if text not in program.variables:
                program.variable(text, tokens.line.number)
            coefficients[text] = coefficients.get(text, 0) + value
            value = 1.0
        elif kind == "number" and previous in ("sign", "start"):
            value *= float(text)
        elif text != "*" or previous != "number":
            break
        previous = kind
    tokens.put_back(kind, text)

    if previous == "sign":
        raise tokens.unexpected("a number or a variable")
    if previous in AFTER_A_NUMBER:
        constants.append(value)
    return Sum(coefficients, sum(constants) if constants else None)


def _sign(tokens: Tokens) -> float:
    sign = 1.0
    while tokens.kind == "sign":
        if tokens.take() == "-":
            sign = -sign
    return sign


def _value(tokens: Tokens) -> float:
    sign = _sign(tokens)
    if tokens.text.lower() in INFINITY:
        tokens.take()
        return sign * math.inf
    return as_bound(sign * float(tokens.expect("number", "a number")))


def _relation(tokens: Tokens) -> str:
    """Return <, > or =. In this format < means the same as <= and =<."""
    return tokens.expect("relation", "+, -, <=, >= or =").strip("=") or "="


def _mirrored(relation: str) -> str:
    return {"<": ">", ">": "<", "=": "="}[relation]


def _set_bound(item: Variable | Row, relation: str, value: float) -> None:
    if relation != "<":
        item.lower = value
    if relation != ">":
        item.upper = value
