"""The ways in which `auto` spends its time.

A strategy is a generator that does a slice of work, counts it in `run.work`, and yields. It yields 0 or, if its next
slice is a long one, the work that it expects: it then waits until its share would cover that.
"""

from collections.abc import Generator

Strategy = Generator[int, None, None]
