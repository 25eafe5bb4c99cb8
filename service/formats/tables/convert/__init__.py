"""A table and a whole mapping to an instance. Nothing here guesses: a cell that does not fit is refused."""

from service.formats.tables.convert.matrix import build_matrix, build_tell_apart
from service.formats.tables.convert.named_cells import build_columns, build_rows
from service.formats.tables.convert.points import build_points
from service.formats.tables.find.table import Table
from service.formats.tables.mapping import Mapping
from service.model.instance import Instance
from service.runtime.settings import Settings


def build(table: Table, mapping: Mapping, side_tables: dict[str, Table], settings: Settings) -> Instance:
    if table.options.problem == "tell-apart":
        return build_tell_apart(table, mapping, side_tables.get("margin"), settings)
    if mapping.layout == "matrix":
        return build_matrix(table, mapping, side_tables.get("margin"))
    if mapping.layout == "points":
        return build_points(table, mapping, side_tables.get("elements"), settings)
    if mapping.layout == "columns":
        return build_columns(table, mapping)
    return build_rows(table, mapping, settings)
