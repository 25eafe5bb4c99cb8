"""The ways in which `auto` spends its time.

A strategy is a generator that does a slice of work, counts it in `run.work`, and yields. It yields 0, or
work to be charged to it in advance when its next slice is a long one; it takes that back afterwards.
"""

from collections.abc import Iterator

Strategy = Iterator[int]

SLICE_WORK = 4_000_000
