"""Split the lines of an LP file into numbers, names and operators."""

import re
from collections.abc import Container, Iterator
from functools import cache
from itertools import chain, repeat

from service.errors import Invalid, SetCoverError, Unreadable, quote
from service.formats.models.lp_sections import Line

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
UNSUPPORTED = {"indicator": "an indicator constraint", "quadratic": "a quadratic term"}

_TOKEN = re.compile(
    rf"""
    ^(?P<label>[^<>=]+):$ | ^(?P<glued_label>[^<>=:]+):(?!:)
    | (?P<number>{NUMBER})
    | (?P<indicator><?->)
    | (?P<sign>[-+])
    | (?P<relation>[<>]=?|=[<>=]?)
    | (?P<quadratic>[\[\]^])
    | (?P<name>(?:[^-+<>=\[\]^*:]|::)(?:[^-+<>=\[\]^*:]|::|\[[^\[\]*^]*\])*)
    | (?P<other>.)
    """,
    re.VERBOSE,
)
_SPACE_BEFORE_COLON = re.compile(r"\s+:")


Token = tuple[str, str]  # Its kind, which is a group of _TOKEN or "end", and its text. A plain tuple is fastest.


END = ("end", "")


class Tokens:
    """The tokens of a section, one at a time.

    Writers put characters such as `-` and `:` in names. So a word that is declared as a variable is never split.
    """

    def __init__(self, lines: list[Line], declared: Container[str]) -> None:
        self.line = Line(0, "")  # That of the next token.
        self._declared = declared
        self._stream = chain(chain.from_iterable(self._split(lines)), repeat(END))
        self.kind, self.text = next(self._stream)

    def take(self) -> str:
        """Return the next token's text, and go on to the one after it."""
        text = self.text
        self.kind, self.text = next(self._stream)
        return text

    def take_all(self) -> Iterator[Token]:
        """Give the tokens to a loop, which is much faster than `take`. It must `put_back` the one that it stops at."""
        return chain([(self.kind, self.text)], self._stream)

    def put_back(self, kind: str, text: str) -> None:
        self.kind = kind
        self.text = text

    def expect(self, kind: str, what: str) -> str:
        if self.kind != kind:
            raise self.unexpected(what)
        return self.take()

    def unexpected(self, wanted: str) -> SetCoverError:
        where = f"At line {self.line.number}, {quote(self.line.text)}"
        if self.kind in UNSUPPORTED:
            return Invalid(f"{where} has {UNSUPPORTED[self.kind]}, which a covering problem cannot have.")
        if self.kind == "end":
            return Unreadable(f"{where} ends where {wanted} should follow.")
        return Unreadable(f"{where} has {quote(self.text)} where {wanted} should stand.")

    def _split(self, lines: list[Line]) -> Iterator[Iterator[Token]]:
        """Yield the tokens of each line."""
        tokens_of = cache(self._tokens_of)  # Most words stand many times.
        for line in lines:
            self.line = line
            text = line.text
            if ":" in text:
                text = _SPACE_BEFORE_COLON.sub(":", text)
            yield chain.from_iterable(map(tokens_of, text.split()))

    def _tokens_of(self, word: str) -> list[Token]:
        if word in self._declared:
            return [("name", word)]
        tokens = []
        for match in _TOKEN.finditer(word):
            kind = str(match.lastgroup)
            tokens.append((kind.removeprefix("glued_"), match[kind]))
        return tokens
