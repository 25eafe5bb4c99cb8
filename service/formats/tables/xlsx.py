"""xlsx: choose the worksheets."""

from itertools import permutations

from service.errors import Invalid, Unreadable, choice, listing, quote
from service.formats.source import Source
from service.formats.tables.reader import TABLE_OPTIONS, read_table
from service.formats.tables.worksheets import Workbook
from service.model.instance import Instance
from service.schemas.options import Options
from service.schemas.problem import Choice

OPTIONS = TABLE_OPTIONS | {"sheet", "sets_sheet", "elements_sheet"}
MOST_COMBINED = 4  # Sheets.


def recognises(source: Source, _options: Options) -> bool:
    return "xl/workbook.xml" in (source.archive or ())


def workbook(source: Source) -> Workbook:
    return source.once("workbook", lambda: Workbook(source))


def read(source: Source, options: Options) -> Instance:
    if not recognises(source, options):
        raise Unreadable("The file is not an xlsx workbook, but format=xlsx was given.")
    book = workbook(source)
    if options.sheet is not None:
        return read_table(book.grid(book.named("sheet", options.sheet)), source, options)
    beside = {
        book.named(option, name) for option in ("sets_sheet", "elements_sheet") if (name := getattr(options, option))
    }
    tables = [name for name in book.tables() if name not in beside]
    if len(tables) != 1:
        raise Invalid(
            f"The workbook has tables on the sheets {listing(tables)}. Say which to read with `sheet`.",
            _choices(book, tables, beside),
        )
    if len(book.names) > 1 + len(beside):
        source.findings.note(f"The sheet {quote(tables[0])} was read; no other visible sheet holds a table.")
    return read_table(book.grid(tables[0]), source, options)


def _choices(book: Workbook, tables: list[str], beside: set[str]) -> list[Choice]:
    """First those that use most sheets, with the largest as the main one."""
    choices = [choice(f"Read the sheet {quote(name)}.", sheet=name) for name in tables]
    if beside or len(tables) > MOST_COMBINED:
        return choices
    by_size = sorted(tables, key=lambda name: -book.grid(name).cells.size)
    roles = {"sets_sheet": "the sets' costs", "elements_sheet": "the elements' weights or demands"}
    combined = []
    for used in ([*roles], ["sets_sheet"], ["elements_sheet"]):
        for main, *others in permutations(by_size, 1 + len(used)):
            sides = dict(zip(used, others, strict=True))
            told = " and ".join(f"{roles[option]} from {quote(name)}" for option, name in sides.items())
            combined.append(choice(f"Read the sheet {quote(main)}, with {told}.", sheet=main, **sides))
    return combined[:20] + choices
