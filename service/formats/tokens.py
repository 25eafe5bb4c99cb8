"""A text of numbers as one array, with the way back from a number to its line."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from service.errors import Unreadable, quote
from service.formats.checks import check_item_count, check_sizes
from service.settings import Settings

BLOCK = 1 << 20
WHITE_SPACE = b" \t\n\v\f"
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")
_WORD = re.compile(rb"\S+")
_NUMBER = re.compile(rb"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")


class Tokens:
    """Its methods raise errors that name the line."""

    def __init__(self, text: bytes, settings: Settings) -> None:
        self.text = text if text.isascii() else _ODD_SPACE.sub(" ", text.decode()).encode()
        self.settings = settings
        counts = [int(_word_starts(block).sum()) for block in self._blocks()]
        check_item_count(sum(counts), "numbers", settings)
        self.values = np.empty(sum(counts))
        done, line = 0, 1
        for block, count in zip(self._blocks(), counts, strict=True):
            self.values[done : done + count] = _parse(block, count, line)
            done, line = done + count, line + block.count(b"\n")

    def __len__(self) -> int:
        return len(self.values)

    def _blocks(self) -> Iterator[bytes]:
        first = 0
        while first < len(self.text):
            word = _WORD.match(self.text, first + BLOCK)
            end = word.end() if word else first + BLOCK
            yield self.text[first:end]
            first = end

    @cached_property
    def lines(self) -> NDArray[np.int32]:
        """The line of each number."""
        pieces, line = [np.zeros(0, np.int32)], 1
        for block in self._blocks():
            breaks = np.cumsum(np.frombuffer(block, np.uint8) == ord("\n"), dtype=np.int32)
            pieces.append(line + breaks[_word_starts(block)])
            line += int(breaks[-1])
        return np.concatenate(pieces)

    def fault(self, index: int, message: str) -> Unreadable:
        line = self.lines[min(index, len(self) - 1)] if len(self) else 1
        return Unreadable(f"At line {line}, {message}.")

    def header(self, first: str, second: str) -> tuple[int, int]:
        """The two counts that open the file, each of `sets` or `elements`."""
        if len(self) < 2 or not all(value >= 0 and value.is_integer() for value in self.values[:2].tolist()):
            raise self.fault(0, f"the file must begin with two whole numbers: the {first} and the {second}")
        counts = {first: int(self.values[0]), second: int(self.values[1])}
        check_sizes(self.settings, subject=f"At line {self._first_line}, the header claims", **counts)
        return counts[first], counts[second]

    @property
    def _first_line(self) -> int:
        return self.text.count(b"\n", 0, next(_WORD.finditer(self.text)).start()) + 1

    def positions(self, members: NDArray[np.bool_], what: str, count: int) -> NDArray[np.int32]:
        """The marked numbers, which count `what` from 1, as positions from 0."""
        numbers = self.values[members]
        check_sizes(self.settings, entries=len(numbers))
        wrong = (numbers < 1) | (numbers > count) | (numbers != np.floor(numbers))
        if wrong.any():
            index = int(np.flatnonzero(members)[wrong.argmax()])
            hint = ", so the file seems to count from 0" if self.values[index] == 0 else ""
            raise self.fault(
                index, f"there is {what} {self.values[index]:.15g}, but {what}s are numbered 1 to {count}{hint}"
            )
        positions = numbers.astype(np.int32)
        positions -= 1
        return positions

    def check_end(self, index: int, after: str) -> None:
        if index < len(self):
            raise self.fault(index, f"{len(self) - index:,} numbers are left over after {after}")


def _word_starts(block: bytes) -> NDArray[np.bool_]:
    in_word = np.frombuffer(block, np.uint8) > ord(" ")
    in_word[1:] &= ~in_word[:-1]
    return in_word


def _parse(block: bytes, count: int, line: int) -> NDArray[np.int64 | np.float64]:
    others = block.translate(None, b"0123456789" + WHITE_SPACE)
    if not count and not others:
        return np.zeros(0)
    if not others and (whole := np.fromstring(block, np.int64, sep=" ")).max() < 2**53:
        return whole
    if not others.translate(None, b".eE+-"):
        try:
            return np.array(list(map(float, block.split())))
        except ValueError:
            pass
    word = next(word for word in _WORD.finditer(block) if not _NUMBER.fullmatch(word[0]))
    line += block.count(b"\n", 0, word.start())
    raise Unreadable(f"At line {line}, {quote(word[0][:100].decode(errors='replace'))} is not a number.")
