"""Whatever the encoding and line ends, the readers get UTF-8 with line feeds."""

import codecs
import re

from service.errors import Invalid, Unreadable, quote

BYTE_ORDER_MARKS = {  # UTF-32's begins with UTF-16's, so it comes first.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
NOT_FILE_ENCODINGS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
FENCE = b"```"  # Around text that was copied from Markdown.
END_OF_FILE = b"\x1a"  # DOS tools append it.

_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")
_LONG_UTF8_LETTER = re.compile(rb"[\xc3\xc5][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")
# In Western text, accented letters stand among plain ones. Whole words of them mean another script.
_OTHER_SCRIPT = re.compile(rb"[\xa1-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}")
_MAC_OR_DOS_LETTER = re.compile(rb"[a-zA-Z][\x80-\x84\x86-\x89\x9f][a-z]")


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """Returns the text, and a note if its encoding was a guess."""
    notes = []
    encoding = next((name for mark, name in BYTE_ORDER_MARKS.items() if data.startswith(mark)), encoding)
    encoding = encoding or _unmarked_utf16(data)
    if encoding is None and not data.isascii() and (place := _first_non_utf8(data)) is not None:
        if _LONG_UTF8_LETTER.search(data) or _OTHER_SCRIPT.search(data) or _MAC_OR_DOS_LETTER.search(data):
            raise Unreadable(
                f"Line {_line(data, place)} is not UTF-8, and the file does not look like Windows-1252 either. "
                "Save it as UTF-8, or name its encoding.",
                advice="For example, encoding=cp1251.",
                mend_with=["encoding"],
            )
        encoding = "cp1252"
        notes.append("The file is not UTF-8 and was read as Windows-1252. If names look wrong, say its encoding.")
    if encoding:
        data = _transcode(data, encoding)
    while data.startswith(codecs.BOM_UTF8):
        data = data[len(codecs.BOM_UTF8) :]
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(END_OF_FILE + b"\0")
    if data.startswith(FENCE) and (fenced := data.rstrip()).endswith(b"\n" + FENCE):
        data = fenced[fenced.index(b"\n") : -len(FENCE)]
    if (place := data.find(b"\0")) >= 0:
        raise Unreadable(f"The file is not text: line {_line(data, place)} holds a zero byte.")
    return data, notes


def with_plain_spaces(text: bytes) -> bytes:
    """For the formats that hold no names. Text that was copied from a page or a PDF has other kinds of space."""
    return text if text.isascii() else _ODD_SPACE.sub(" ", text.decode(errors="ignore")).encode()


def _line(data: bytes, place: int) -> int:
    return 1 + max(data.count(b"\n", 0, place), data.count(b"\r", 0, place))


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(2, len(head) // 8) or min(even, odd) > len(head) // 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _first_non_utf8(data: bytes) -> int | None:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _transcode(data: bytes, encoding: str) -> bytes:
    try:
        if codecs.lookup(encoding).name in NOT_FILE_ENCODINGS:
            raise LookupError(encoding)
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        raise Unreadable(
            f"Line {_line(data, error.start)} is not {encoding} text.",
            advice="Name the file's encoding with `encoding`.",
            mend_with=["encoding"],
        ) from None
    except (LookupError, ValueError):
        raise Invalid(
            f"Option encoding is {quote(encoding)}, which is not a text encoding that this file can be read in.",
            mend_with=["encoding"],
        ) from None
