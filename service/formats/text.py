"""Turn a file's bytes into UTF-8 with line feeds, which is what every reader takes."""

import codecs
import re

from charset_normalizer import CharsetMatch, from_bytes

from service.errors import Invalid, Unreadable, choice, quote
from service.schemas.problem import Choice

BYTE_ORDER_MARKS = {  # UTF-32's begins with UTF-16's, so it comes first.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# With more candidates, short French, Spanish and Danish files are taken for cp1250.
CANDIDATES = {
    "cp1252": "Windows-1252",
    "cp1251": "Windows-1251",
    "cp932": "Shift JIS",
    "utf_16_le": "UTF-16",
    "utf_16_be": "UTF-16",
}
# The library's limit, 0.2, is meant for prose. Tables of short Russian names score up to 0.5.
MOST_NOISE = 0.5
LEAST_JAPANESE = 0.05  # The share of second bytes. A Western file has a few that happen to be valid.
OFFERED = ("utf-8", "cp1252", "cp1250", "cp1251", "cp932", "gb18030")  # As choices, when a file is refused.
PREVIEW_BYTES = 200  # More than a message quotes.
NOT_FILE_ENCODINGS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
FENCE = b"```"  # Around text that was copied from Markdown.
PADDING = b"\x1a\0"  # DOS tools end a file with the first, and tools that write blocks fill up with the second.

_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")
_NOT_ASCII = re.compile(rb"[\x80-\xff]")


def to_utf8(data: bytes, encoding: str | None, charset: str | None = None) -> tuple[bytes, list[str]]:
    """Return the text, and a note if its encoding was detected.

    A byte-order mark counts first, then the option `encoding`, and then the `charset` of a Content-Type.
    """
    notes = []
    encoding = _marked_encoding(data) or encoding or _declared_encoding(data, charset)
    if encoding is None and not _is_utf8(data):
        encoding = _detected_encoding(data)
        name = CANDIDATES[encoding]
        notes.append(f"The file is not UTF-8 and was read as {name}. If names look wrong, say its encoding.")
    if encoding:
        data = _transcoded(data, encoding)
    text = _without_wrapping(data)
    _check_no_zero_byte(text)
    return text, notes


def is_text_encoding(name: str) -> bool:
    """Whether a file can be in an encoding of this name."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in NOT_FILE_ENCODINGS


def with_plain_spaces(text: bytes) -> bytes:
    """Replace the odd spaces of text that was copied from a page or a PDF. For the formats that hold no names."""
    if text.isascii():
        return text
    return _ODD_SPACE.sub(" ", text.decode(errors="ignore")).encode()


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    return None


def _declared_encoding(data: bytes, charset: str | None) -> str | None:
    """Return the charset, unless it is one of the labels that HTTP libraries attach unasked.

    They call any text ISO-8859-1, even if it has letters in UTF-8, and a gzip `binary`.
    """
    if not charset or not is_text_encoding(charset):
        return None
    if not data.isascii() and _is_utf8(data):
        return None
    return charset


def _is_utf8(data: bytes) -> bool:
    """Whether it is text in UTF-8. Without the test for zero bytes, English in UTF-16 would pass."""
    if b"\0" in data.rstrip(PADDING):
        return False
    return data.isascii() or _first_fault(data) is None


def _first_fault(data: bytes) -> int | None:
    """Return the position of the first byte that is not UTF-8."""
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _detected_encoding(data: bytes) -> str:
    matches = from_bytes(data, threshold=MOST_NOISE, cp_isolation=list(CANDIDATES))
    fault = _first_fault(data) or 0
    # Where earlier lines have letters in UTF-8, no one encoding is right, and a name could become two.
    if matches and data[: _line_start(data, fault)].isascii():
        return min((each for match in matches for each in (match, *match.submatch)), key=_rank).encoding
    _check_no_zero_byte(data)
    raise _not_in("UTF-8", data, fault)


def _rank(match: CharsetMatch) -> tuple[float, bool, int]:
    """Order matches by their noise. The library breaks ties for Japanese, so one curly apostrophe would decide."""
    is_japanese = match.encoding == "cp932" and match.multi_byte_usage > LEAST_JAPANESE
    return match.chaos, not is_japanese, list(CANDIDATES).index(match.encoding)


def _transcoded(data: bytes, encoding: str) -> bytes:
    if not is_text_encoding(encoding):
        raise Invalid(f"Option encoding is {quote(encoding)}, which is not a text encoding.", mend_with=["encoding"])
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        raise _not_in(encoding, data, error.start) from None
    except UnicodeError:  # UTF-7 can spell half of a surrogate pair.
        raise Unreadable(f"The file is not {encoding} text.", mend_with=["encoding"]) from None


def _not_in(encoding: str, data: bytes, fault: int) -> Unreadable:
    return Unreadable(
        f"Line {_line_number(data, fault)} is not {encoding} text.",
        encoding_choices(data),
        advice="Save the file as UTF-8, or name its encoding, as in encoding=cp1251.",
        mend_with=["encoding"],
    )


def encoding_choices(data: bytes) -> list[Choice]:
    """Offer the common encodings, each with a preview of the first line that tells them apart."""
    letter = _NOT_ASCII.search(data)
    start = _line_start(data, letter.start() if letter else 0)
    line = re.split(rb"[\r\n]", data[start : start + PREVIEW_BYTES])[0]
    return [choice(f"{name}: {quote(line.decode(name, 'replace'))}", encoding=name) for name in OFFERED]


def _without_wrapping(data: bytes) -> bytes:
    """Drop byte-order marks, padding and a Markdown fence, and end each line with a line feed."""
    while data.startswith(codecs.BOM_UTF8):
        data = data.removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(PADDING)
    if data.startswith(FENCE):
        fenced = data.rstrip()
        if fenced.endswith(b"\n" + FENCE):
            return fenced[fenced.index(b"\n") : -len(FENCE)]
    return data


def _check_no_zero_byte(data: bytes) -> None:
    position = data.find(b"\0")
    if position >= 0:
        raise Unreadable(f"The file is not text: line {_line_number(data, position)} holds a zero byte.")


def _line_start(data: bytes, position: int) -> int:
    return 1 + max(data.rfind(b"\n", 0, position), data.rfind(b"\r", 0, position))


def _line_number(data: bytes, position: int) -> int:
    return 1 + max(data.count(b"\n", 0, position), data.count(b"\r", 0, position))
