"""XML as test tools write it."""

from xml.parsers import expat

from service.errors import Unreadable

START_BYTES = 2000  # Enough for a declaration and a comment before the root element.


def xml_start(data: bytes) -> bytes:
    """Return a file's first letters, in ASCII, UTF-8 or UTF-16 alike."""
    return data[:START_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def parse_report(parser: expat.XMLParserType, report: bytes, subject: str) -> None:
    """Run the parser over the report. A document type is refused, and with it any entity."""

    def refuse(*_: object) -> None:
        raise Unreadable(f"{subject} declares a document type, which no test runner writes.")

    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(report, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise Unreadable(f"{subject} cannot be read: {error}.") from None
