"""A verified result, with the sets that its tables are made from."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import msgspec
import numpy as np

from service.errors import NotFound
from service.model.instance import Instance, Places, locate
from service.model.question import CheckedQuestion
from service.schemas.result import Result, ResultSummary, Solution
from service.schemas.types import plain_number

Fields = dict[str, Any]  # Those of a `Result`, as its JSON has them.

_NULLS = dict.fromkeys(Result.model_fields)
_SUMMARY_FIELDS = list(ResultSummary.model_fields)
_ENCODER = msgspec.json.Encoder()


class Outcome:
    """A batch needs only the result's JSON, so the model and the chosen sets are made at their first use."""

    def __init__(
        self, result: Result | Fields, chosen: Instance | Callable[[], Instance], others: Instance | None = None
    ) -> None:
        """`others` has every set of `solutions` or `curve`."""
        self._result = result
        self._chosen = chosen
        self.others = others

    @cached_property
    def result(self) -> Result:
        return Result.model_validate(self._result)

    @property
    def _fields(self) -> Fields:
        return self._result.model_dump() if isinstance(self._result, Result) else self._result

    @cached_property
    def chosen(self) -> Instance:
        """Its `copies` are how often each set is chosen, and its demands are those that were asked."""
        return self._chosen if isinstance(self._chosen, Instance) else self._chosen()

    @property
    def is_final(self) -> bool:
        """Whether the search for it has ended."""
        return self._fields["stop_reason"] is not None

    @property
    def is_optimal(self) -> bool:
        return bool(self._fields["optimal"])

    def result_json(self, with_history: bool = False) -> bytes:
        fields = _NULLS | self._fields
        if not with_history:
            fields["history"] = []
        return _ENCODER.encode(fields)

    def summary_json(self) -> bytes:
        """The fields of a `ResultSummary`."""
        fields = self._fields
        return _ENCODER.encode({name: fields.get(name) for name in _SUMMARY_FIELDS})

    def with_fields(self, **fields: Any) -> "Outcome":
        return Outcome(self._fields | fields, self._chosen, self.others)

    def as_shown(self, question: CheckedQuestion, positions: Places | None = None) -> "Outcome":
        """With what the solver does not know: the shortfalls, and the `positions` of the sets of an excerpt."""
        shown: Fields = {}
        if positions is not None:
            shown["positions"] = positions[self._fields["positions"]].tolist()
        if question.shortfalls is not None:
            shown["shortfalls"] = [
                {
                    "element": each.element,
                    "demand": plain_number(each.demand),
                    "available": plain_number(each.available),
                }
                for each in question.shortfalls
            ]
        return self.with_fields(**shown)

    def as_solved(self, positions: Places | None) -> "Outcome":
        """The other way round."""
        if positions is None or self._fields["positions"] is None:
            return self
        return self.with_fields(positions=positions.searchsorted(self._fields["positions"]).tolist())

    def sets_of(self, answer: int | None) -> Instance:
        """Those of the result, or of one entry of `solutions` or `curve`."""
        if answer is None:
            return self.chosen
        listed: list[Solution] = [*(self.result.solutions or self.result.curve or [])]
        if answer >= len(listed) or not self.others:
            raise NotFound(f"There is no answer {answer}: the job lists {len(listed)}, counted from 0.")
        entry = listed[answer]
        chosen = self.others.select(locate(self.others.set_names, entry.cover).astype(np.uint32))
        if entry.counts is None:
            return chosen
        return replace(chosen, copies=np.array(entry.counts, np.float64))
