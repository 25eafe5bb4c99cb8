"""A search that goes on from an earlier attempt's outcome."""

from dataclasses import replace

import numpy as np

from service.model.instance import locate
from service.model.outcome import Outcome
from service.model.question import Question
from worker import solving
from worker.results import better_of


def answer_at_once(question: Question) -> Outcome | None:
    return None


class Solving(solving.Solving):
    def __init__(self, question: Question, longest: float, started: float, earlier: Outcome | None) -> None:
        if earlier and question.options.time_limit and question.options.iterations is None:
            sets = locate(question.instance.set_names, earlier.result.cover).astype(np.uint32)
            question = replace(question, initial=np.repeat(sets, earlier.result.counts or 1))
        self._earlier = earlier
        super().__init__(question, longest, started)

    @property
    def has_cover(self) -> bool:
        return bool(self._earlier) or super().has_cover

    def so_far(self) -> Outcome | None:
        return better_of(self.question, super().so_far(), self._earlier)

    def outcome(self, earlier: Outcome | None = None) -> Outcome:
        return super().outcome(self._earlier)
