"""An uploaded file. What is costly to make of it is kept, as other readings of it may be tried."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from service.errors import Ambiguous, Unreadable, validated
from service.formats.text import to_utf8, with_plain_spaces
from service.formats.unpack import Members, check_known, members_of, unpack
from service.runtime.settings import Settings
from service.schemas.instance import Doubt
from service.schemas.options import Options
from service.schemas.problem import Choice
from service.schemas.reading import Reading
from service.schemas.table import Place, TableView

SNIFFED_BYTES = 1 << 18  # Enough to tell a format by, even after long titles or comments.

Made = TypeVar("Made")


@dataclass
class Findings:
    """The notes, doubts and decisions of one reading."""

    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)  # About a guess.
    data_doubts: list[Doubt] = field(default_factory=list)  # About what cells mean. They hold without guessing too.
    amount_doubts: list[Doubt] = field(default_factory=list)  # The same, but only where there are demands or limits.
    refusal: Ambiguous | None = None  # For the first doubt that is too grave to go on with.
    reading: dict[str, Any] = field(default_factory=dict)  # What was decided, as options.
    decimals: set[str] = field(default_factory=set)  # The decimal marks that numbers were read with.
    view: Callable[[list[Place]], TableView | None] = lambda _: None  # The table so far, with these places in sight.

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(
        self,
        detail: str,
        others: Iterable[Choice],
        taken: Choice,
        remedy: str = "",
        place: Place | None = None,
        mend_with: Iterable[str] = (),
    ) -> None:
        """Record a doubt. With a `remedy`, even strict=false refuses it, unless the client has named the columns."""
        if any(doubt.detail == detail for doubt in self.doubts):
            return
        others = list(others)
        self.doubts.append(Doubt(detail=detail, choices=[*others, taken], place=place))
        if remedy and self.refusal is None:
            self.refusal = Ambiguous(detail, [taken, *others], remedy, mend_with, place)

    def doubt_data(self, detail: str, others: list[Choice], taken: Choice, place: Place | None = None) -> None:
        """Record a doubt that next week's file may raise too, whatever was said of its columns."""
        self.data_doubts.append(Doubt(detail=detail, choices=[*others, taken], place=place))

    def doubt_amounts(self, detail: str, other: Choice, taken: Choice, place: Place | None = None) -> None:
        """Record that counts were read as mere marks, which is harmless while one of each element is enough."""
        self.amount_doubts.append(Doubt(detail=detail, choices=[other, taken], place=place))


class Source:
    def __init__(
        self, raw: bytes, settings: Settings, tables: dict[str, "Source"] | None = None, charset: str | None = None
    ) -> None:
        self.raw = raw
        self.settings = settings
        self.tables = tables or {}  # The side tables.
        self.charset = charset  # As the request declared it.
        self.findings = Findings()
        self.options: dict[str, Any] = {}  # Those inside the file.
        self._made: dict[Hashable, Any] = {}

    def forget_findings(self) -> None:
        self.findings = Findings()
        self.options = {}

    def once(self, key: Hashable, make: Callable[[], Made]) -> Made:
        """Make something on first use, and keep it for other readings."""
        if key not in self._made:
            self._made[key] = make()
        made: Made = self._made[key]
        return made

    def with_own_options(self, given: Options) -> Options:
        """Put the given reading options over those inside the file."""
        own = {name: value for name, value in self.options.items() if name in Reading.model_fields}
        if own:
            return validated(Options, own | given.model_dump(exclude_unset=True))
        return given

    @cached_property
    def archive(self) -> Members | None:
        """The files of a zip or a tar."""
        return members_of(self._unpacked, self.settings)

    @cached_property
    def data(self) -> bytes:
        """The bytes without any gzip, and without an archive around one file."""
        if self.archive and len(self.archive) == 1:
            return next(iter(self.archive.values()))()
        return self._unpacked

    @cached_property
    def _unpacked(self) -> bytes:
        return unpack(self.raw, self.settings)

    def text(self, options: Reading) -> bytes:
        """Decode the file to UTF-8 with line feeds."""
        text, notes = self.once(("text", options.encoding), lambda: self._decode(options.encoding))
        for note in notes:
            self.findings.note(note)
        return text

    def head(self, options: Reading) -> bytes:
        """Get the start of the text, to tell its format by."""
        return self.once(("head", options.encoding), lambda: with_plain_spaces(self.text(options)[:SNIFFED_BYTES]))

    def _decode(self, encoding: str | None) -> tuple[bytes, list[str]]:
        check_known(self.data)
        text, notes = to_utf8(self.data, encoding, self.charset)
        if not text or text.isspace():
            raise Unreadable(
                "The file is empty.", advice="Send the instance as the request's body, or in the form field `file`."
            )
        return text, notes
