"""Take the files and the options out of a request's body."""

import io
from typing import IO, Any

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.formparser import MultiPartParser

from service.errors import Invalid, Unreadable, listing, quote
from service.formats.json_text import parse_json
from service.formats.text import to_utf8
from service.runtime.settings import Settings
from service.schemas.options import LIST_OPTIONS, LONGEST_NAME

MOST_FORM_PARTS = 100_000
TABLES = ("sets", "elements")


def single_values(fields: MultiDict[str, str]) -> dict[str, Any]:
    """Lists come by repeating a field. For any other, an empty value means the default."""
    values: dict[str, Any] = {}
    for name in fields:
        given = [value for value in fields.getlist(name) if value]
        if name not in LIST_OPTIONS and len(set(given)) > 1:
            raise Invalid(f"Option {quote(name)} is given more than once: {listing(given)}.")
        if given:
            values[name] = given if name in LIST_OPTIONS else given[0]
    return values


def read_form(
    body: IO[bytes], boundary: str, settings: Settings
) -> tuple[dict[str, bytes], dict[str, Any], str | None]:
    """Returns its files by field, its options as given, and the name of the main file."""
    parser = MultiPartParser(stream_factory=lambda *_, **__: io.BytesIO(), max_form_parts=MOST_FORM_PARTS)
    try:
        fields, files = parser.parse(body, boundary.encode(), None)
    except ValueError as error:
        raise Unreadable(f"The multipart form cannot be read: {error}.") from None

    file_name = files["file"].filename if "file" in files else None
    parts = {name: _take(name, fields, files) for name in ("file", *TABLES)}
    documents = _take("options", fields, files)
    _check_one_each(parts, other_files=list(files))

    given = {name: found[0] for name, found in parts.items() if found and (found[0] or name == "file")}
    options = _options_in(documents, settings) | single_values(fields)
    return given, options, file_name[-LONGEST_NAME:] if file_name else None


def _take(name: str, fields: MultiDict[str, str], files: MultiDict[str, FileStorage]) -> list[bytes]:
    """Remove the parts with this name from the form, whether they came as files or as text."""
    texts = fields.poplist(name)
    if name != "options" and "\ufffd" in "".join(texts):  # It stands for other bytes.
        raise Unreadable(f"The field `{name}` is not UTF-8 text. Send it as a file, with a file name.")
    return [part.read() for part in files.poplist(name)] + [text.encode() for text in texts]


def _check_one_each(parts: dict[str, list[bytes]], other_files: list[str]) -> None:
    counts = [len(found) for found in parts.values()]
    if other_files or max(counts) > 1:
        raise Unreadable(
            "The form must have one file in the field `file`, and may have one each in `sets` and `elements`. It has "
            f"{', '.join(map(str, counts))} there, and the other files [{listing(other_files)}]."
        )


def _options_in(documents: list[bytes], settings: Settings) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for document in filter(None, documents):
        parsed = parse_json(to_utf8(document, None)[0], settings)
        if not isinstance(parsed, dict):
            raise Invalid("The form field `options` must be a JSON object.")
        options |= parsed
    return options
