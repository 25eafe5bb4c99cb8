"""Take the files and the options out of a request's body."""

import io
from typing import IO, Any, NamedTuple

from werkzeug.datastructures import FileStorage, Headers, MultiDict
from werkzeug.formparser import MultiPartParser
from werkzeug.http import parse_options_header

from service.errors import Invalid, Unreadable, listing, quote
from service.formats.json_text import parse_json
from service.formats.text import is_text_encoding, to_utf8
from service.model.given import Given
from service.runtime.settings import Settings
from service.schemas.options import LIST_OPTIONS, LONGEST_NAME

MOST_FORM_PARTS = 100_000
TABLES = ("sets", "elements")


def single_values(fields: MultiDict[str, str]) -> dict[str, Any]:
    """Return each field's value. A list comes by repeating its field, and an empty value means the default."""
    values: dict[str, Any] = {}
    for name in fields:
        given = [value for value in fields.getlist(name) if value]
        if name not in LIST_OPTIONS and len(set(given)) > 1:
            raise Invalid(f"Option {quote(name)} is given more than once: {listing(given)}.")
        if given:
            values[name] = given if name in LIST_OPTIONS else given[0]
    return values


class Form(NamedTuple):
    files: dict[str, bytes]  # By field.
    charsets: dict[str, str]  # By field, for the files whose Content-Type declares one.
    options: Given
    file_name: str | None  # Of the main file.


class _Part(NamedTuple):
    data: bytes
    charset: str | None = None
    has_file_name: bool = False


class _FormParser(MultiPartParser):
    def get_part_charset(self, headers: Headers) -> str:
        """Return the encoding of a field that is no file. Werkzeug by itself honours only ISO-8859-1."""
        charset = parse_options_header(headers.get("Content-Type"))[1].get("charset", "")
        return charset if is_text_encoding(charset) else "utf-8"


def parse_form(body: IO[bytes], boundary: str, settings: Settings) -> Form:
    parser = _FormParser(stream_factory=lambda *_, **__: io.BytesIO(), max_form_parts=MOST_FORM_PARTS)
    try:
        fields, files = parser.parse(body, boundary.encode(), None)
    except ValueError as error:
        raise Unreadable(f"The multipart form cannot be read: {error}.") from None

    file_name = None
    if "file" in files and files["file"].filename not in (None, "", "-"):  # The last is standard input.
        file_name = str(files["file"].filename)[-LONGEST_NAME:]
    parts = {name: _take(name, fields, files) for name in ("file", *TABLES)}
    documents = _take("options", fields, files)
    _check_one_each(parts, other_files=list(files))

    given = {name: found[0] for name, found in parts.items() if found}
    for name in given.keys() & TABLES:
        if not (given[name].data or given[name].has_file_name):  # As a browser sends a side table that was not chosen.
            del given[name]
    return Form(
        files={name: part.data for name, part in given.items()},
        charsets={name: part.charset for name, part in given.items() if part.charset},
        options=Given.of(*_options_in(documents, settings), single_values(fields)),
        file_name=file_name,
    )


def _take(name: str, fields: MultiDict[str, str], files: MultiDict[str, FileStorage]) -> list[_Part]:
    """Remove the parts with this name from the form, whether they came as files or as text."""
    texts = fields.poplist(name)
    if name != "options" and "\ufffd" in "".join(texts):  # It stands for bytes that could not be decoded.
        raise Unreadable(f"The field `{name}` is not UTF-8 text. Send it as a file, with a file name.")
    uploaded = [
        _Part(file.read(), file.mimetype_params.get("charset"), bool(file.filename)) for file in files.poplist(name)
    ]
    return uploaded + [_Part(text.encode(errors="replace")) for text in texts]


def _check_one_each(parts: dict[str, list[_Part]], other_files: list[str]) -> None:
    counts = [len(found) for found in parts.values()]
    if other_files or max(counts) > 1:
        raise Unreadable(
            "The form must have one file in the field `file`, and may have one each in `sets` and `elements`. It has "
            f"{', '.join(map(str, counts))} there, and the other files [{listing(other_files)}]."
        )


def _options_in(documents: list[_Part], settings: Settings) -> list[dict[str, Any]]:
    options = []
    for document in documents:
        if not document.data:
            continue
        text, _ = to_utf8(document.data, None, document.charset)
        parsed = parse_json(text, settings)
        if not isinstance(parsed, dict):
            raise Invalid("The form field `options` must be a JSON object.")
        options.append(parsed)
    return options
