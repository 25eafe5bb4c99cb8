"""A zip or tar with a text file for each set, whose lines are its elements. afl-showmap writes such files."""

import os.path
from collections.abc import Iterator

from service.errors import Invalid, SetCoverError, Unreadable, choice, listing, quote
from service.formats.checks import check_sizes
from service.formats.names import from_sizes, split_all
from service.formats.source import Source
from service.formats.text import to_utf8
from service.model.instance import Instance
from service.schemas.options import Options

OPTIONS: frozenset[str] = frozenset()
TABLE_ENDINGS = (".csv", ".tsv", ".json", ".xlsx", ".dat", ".parquet")
DOCUMENTS = {
    "mimetype": "an OpenDocument file. Save it as xlsx or csv",
    "[Content_Types].xml": "an Office file, but no xlsx workbook",
}


def recognises(source: Source, _options: Options) -> bool:
    return source.archive is not None and len(source.archive) != 1


def read(source: Source, options: Options) -> Instance:
    if not source.archive:
        raise Unreadable("The file is not a zip or tar with a file for each set.")
    files = dict(sorted(source.archive.items()))
    for member, kind in DOCUMENTS.items():
        if member in files:
            raise Unreadable(f"The file is {kind}.")
    if options.format is None and (tables := [path for path in files if path.lower().endswith(TABLE_ENDINGS)]):
        raise Invalid(
            f"The archive holds {listing(tables)}. Send a table alone, "
            "or with others in the fields `sets` and `elements`.",
            [choice("Each file is a set, and its lines are the elements.", format="folder")],
        )
    check_sizes(source.settings, sets=len(files))

    def texts() -> Iterator[str]:
        for path, content in files.items():
            try:
                text, notes = to_utf8(content(), options.encoding)
            except SetCoverError as error:
                raise type(error)(
                    f"In {quote(path)}: {error} A set's file lists its elements, one on each line."
                ) from None
            for note in notes:
                source.findings.note(note)
            yield text.decode()

    shared = len(os.path.commonprefix(list(files)).rpartition("/")[0])
    source.findings.note("Each file was read as a set, and its lines as the elements.")
    return from_sizes([path[shared:].lstrip("/") for path in files], *split_all(texts(), "\n", source.settings))
