"""A row for each place, with its coordinates."""

from collections.abc import Iterator

from service.formats.tables import words
from service.formats.tables.casting import Cast, Roles, Sign, cost_candidates
from service.formats.tables.profile import Column

DECISIVE = Sign(-20)  # No other layout explains a pair of coordinates.


def coordinates(columns: list[Column]) -> tuple[Column, Column] | None:
    """Longitude and latitude, or else x and y."""
    found: dict[str | None, Column] = {}
    for column in columns:
        found.setdefault(words.coordinate(column.header), column)
    pairs = (("longitude", "latitude"), ("x", "y"))
    return next(((found[across], found[up]) for across, up in pairs if across in found and up in found), None)


def point_readings(cast: Cast) -> Iterator[Roles]:
    options, place = cast.table.options, coordinates(cast.free)
    asked = options.layout == "points" or options.radius is not None
    if not place or not (asked or all(column.number_share > 0.5 and not column.is_marks for column in place)):
        return
    rest = [column for column in cast.free if column not in place and column is not cast.named.get("cost")]
    key = cast.named.get("set") or _name_column(rest, place[0])
    if not asked and _says_what_is_covered(key, rest):
        return
    rest = [column for column in rest if column is not key]
    for cost, sign in cost_candidates(cast, [*filter(_may_be_cost, rest), *place]):
        yield Roles("points", key, place, cost, None, False, tuple(c for c in rest if c is not cost), (sign, DECISIVE))


def _name_column(columns: list[Column], coordinate: Column) -> Column | None:
    names = [column for column in columns if column.number_share < 0.5 and not column.is_marks]
    if names and not names[0].repeats:
        return names[0]
    kinds = words.SET | words.ELEMENT | {"city"}
    worded = [c for c in names if words.says(c.header, frozenset({"name"})) or words.names_kind(c.header, kinds)]
    leading = [column for column in columns[:1] if column.index < coordinate.index and not column.repeats]
    numbered = [column for column in leading if not words.says(column.header, words.COST | words.PEOPLE)]
    return next(iter(worded or numbered or names), None)


def _says_what_is_covered(key: Column | None, columns: list[Column]) -> bool:
    """Pairs, lists and matrices may also say where a set is."""
    has_pairs = key is not None and key.distinct < 0.7 * key.filled
    has_lists = any(c.is_lists and c is not key and c.spelling.separator != " " for c in columns)
    return has_pairs or has_lists or sum(column.is_marks for column in columns) > 1


def _may_be_cost(column: Column) -> bool:
    worded = words.is_plain_cost(column.header) or (words.says(column.header, words.COST) and column.number_share > 0.5)
    return worded or (column.is_numbers and not column.has_unit)
