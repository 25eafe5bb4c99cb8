"""A text of numbers as one array, with the way back from a number to its line."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.errors import Unreadable, quote
from service.formats.checks import check_item_count, check_sizes
from service.runtime.settings import Settings

BLOCK = 1 << 20  # Bytes that are parsed at once, so that temporary arrays stay small.
WHITE_SPACE = b" \t\n\v\f"
_WORD = re.compile(rb"\S+")
_NUMBER = re.compile(rb"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")


class Tokens:
    """The numbers of a text. Its methods raise errors that name the line."""

    # These are changed only to find out what a faulty file would fit.
    first = 1  # The number of the first set, and of the first element.
    swapped = False  # Whether the header's two numbers have changed places.

    def __init__(self, text: bytes, settings: Settings) -> None:
        self.text = text
        self.settings = settings
        self._counts = [int(np.count_nonzero(_word_starts(block))) for block in self._blocks()]
        check_item_count(sum(self._counts), "numbers", settings)
        self.values: NDArray[Any] = np.empty(sum(self._counts), np.int32)  # Until a number needs more.
        done = 0
        line = 1
        for block, count in zip(self._blocks(), self._counts, strict=True):
            numbers = _parse(block, count, line)
            if numbers.dtype != np.int32:
                self.values = self.values.astype(np.float64, copy=False)
            self.values[done : done + count] = numbers
            done += count
            line += block.count(b"\n")

    def __len__(self) -> int:
        return len(self.values)

    def _blocks(self) -> Iterator[bytes]:
        first = 0
        while first < len(self.text):
            word = _WORD.match(self.text, first + BLOCK)
            if word:
                end = word.end()
            else:
                end = first + BLOCK
            yield self.text[first:end]
            first = end

    def lines(self, first: int, end: int) -> NDArray[np.int32]:
        """Return the line of each number from `first` up to `end`."""
        pieces = [np.zeros(0, np.int32)]
        done = 0
        line = 1
        for block, count in zip(self._blocks(), self._counts, strict=True):
            if done >= end:
                break
            if done + count > first:
                breaks = np.cumsum(np.frombuffer(block, np.uint8) == ord("\n"), dtype=np.int32)
                pieces.append(line + breaks[_word_starts(block)][max(0, first - done) : end - done])
            done += count
            line += block.count(b"\n")
        return np.concatenate(pieces)

    def line(self, index: int) -> int:
        index = min(index, len(self) - 1)
        if index >= 0:
            return int(self.lines(index, index + 1)[0])
        return 1

    def fault(self, index: int, message: str) -> Unreadable:
        return Unreadable(f"At line {self.line(index)}, {message}.")

    def header(self, first: str, second: str) -> tuple[int, int]:
        """Return the two counts that open the file, each of `sets` or `elements`."""
        if len(self) < 2 or not all(value >= 0 and float(value).is_integer() for value in self.values[:2]):
            raise self.fault(0, f"the file must begin with two whole numbers: the {first} and the {second}")
        numbers = [int(value) for value in self.values[:2]]
        if self.swapped:
            numbers.reverse()
        counts = {first: numbers[0], second: numbers[1]}
        check_sizes(self.settings, subject=f"At line {self.line(0)}, the header claims", **counts)
        return counts[first], counts[second]

    def positions(self, members: NDArray[np.bool_], what: str, count: int) -> NDArray[np.int32]:
        """Return the marked numbers, which count `what` from 1, as positions from 0."""
        numbers = self.values[members]
        check_sizes(self.settings, entries=len(numbers))
        wrong = (numbers < self.first) | (numbers >= count + self.first)
        if numbers.dtype != np.int32:
            wrong |= numbers != np.floor(numbers)
        if wrong.any():
            index = int(np.flatnonzero(members)[wrong.argmax()])
            cause = f"there is {what} {self.values[index]:.15g}, but {what}s are numbered 1 to {count}"
            if self.values[index] == 0:
                cause += ", so the file seems to count from 0"
            raise self.fault(index, cause)
        positions = numbers.astype(np.int32, copy=False)
        positions -= self.first
        return positions

    def check_end(self, index: int, after: str) -> None:
        if index < len(self):
            if len(self) - index == 1:
                extra = "a number is"
            else:
                extra = f"{len(self) - index:,} numbers are"
            raise self.fault(index, f"{extra} left over after {after}")


def _word_starts(block: bytes) -> NDArray[np.bool_]:
    in_word = np.frombuffer(block, np.uint8) > ord(" ")
    in_word[1:] &= ~in_word[:-1]
    return in_word


def _parse(block: bytes, count: int, line: int) -> NDArray[Any]:
    """Return the `count` numbers of a block that starts at this line, as 32-bit integers if all are such."""
    others = block.translate(None, b"0123456789" + WHITE_SPACE)
    if not count and not others:
        return np.zeros(0, np.int32)
    if not others:
        whole = np.fromstring(block, np.int64, sep=" ")
        if whole.max() <= np.iinfo(np.int32).max:
            return whole.astype(np.int32)
    if not others.translate(None, b".eE+-"):
        try:
            return np.array(list(map(float, block.split())))
        except ValueError:
            pass
    word = next(word for word in _WORD.finditer(block) if not _NUMBER.fullmatch(word[0]))
    line += block.count(b"\n", 0, word.start())
    raise Unreadable(f"At line {line}, {quote(word[0][:100].decode(errors='replace'))} is not a number.")
