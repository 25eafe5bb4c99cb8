"""A verified result, with the sets that its tables are made from."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service.errors import NotFound
from service.model.catalogue import Places
from service.model.instance import Instance, locate
from service.model.question import CheckedQuestion
from service.schemas.result import Result, Solution


class Outcome(NamedTuple):
    result: Result
    chosen: Instance  # Its `copies` are how often each set is chosen.
    others: Instance | None = None  # Every set of `solutions` or `curve`.

    def as_shown(self, question: CheckedQuestion, positions: Places | None = None) -> "Outcome":
        """With what the solver does not know: the shortfalls, and the `positions` of the sets of an excerpt."""
        own = self.result.positions
        shown = {"shortfalls": question.shortfalls, "positions": own if positions is None else positions[own].tolist()}
        return self._replace(result=self.result.model_copy(update=shown))

    def as_solved(self, positions: Places | None) -> "Outcome":
        """The other way round."""
        if positions is None or self.result.positions is None:
            return self
        own = positions.searchsorted(self.result.positions).tolist()
        return self._replace(result=self.result.model_copy(update={"positions": own}))

    def sets_of(self, answer: int | None) -> Instance:
        """Those of the result, or of one entry of `solutions` or `curve`."""
        if answer is None:
            return self.chosen
        listed: list[Solution] = [*(self.result.solutions or self.result.curve or [])]
        if answer >= len(listed) or not self.others:
            raise NotFound(f"There is no answer {answer}: the job lists {len(listed)}, counted from 0.")
        entry = listed[answer]
        chosen = self.others.select(locate(self.others.set_names, entry.cover).astype(np.uint32))
        return replace(chosen, copies=None if entry.counts is None else np.array(entry.counts, np.float64))
