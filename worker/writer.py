"""Collect what an attempt has found, and write it to the job's record."""

import time
from itertools import islice
from typing import Any

from service.errors import StoreFull
from service.model.outcome import Outcome
from service.model.packed_input import PackedQuestion
from service.model.stored_form import to_bytes
from service.schemas.problem import ProblemDetails
from service.store import answers
from service.store.attempts import Assignment, Attempt, Step, Verdict
from service.store.refusals import NO_ROOM_FOR_RESULT

FIELDS_AT_ONCE = 1000  # A script takes about 8,000 arguments.


class Writer:
    """The store takes each answer once, so whatever a failed call may have written is simply sent again."""

    def __init__(self, attempt: Attempt, assignment: Assignment, started: float) -> None:
        self._attempt = attempt
        self._assignment = assignment
        self._started = started
        self._pending: dict[str, Any] = {}
        self.has_failed = False  # Whether a single job's answer is an error.

    def add(self, index: int, question: PackedQuestion, answer: Outcome | ProblemDetails) -> None:
        source = self._assignment.shared.sources.get(question.kept)
        if isinstance(answer, ProblemDetails):
            error = question.error or answers.error_json(answer)
            stored = answers.letter_of_error(answer) + answers.answer_json(question, source, error=error)
            if not self._assignment.is_batch:
                self._pending["error"] = error
                self.has_failed = True
        else:
            letter = answers.OPTIMAL if answer.is_optimal else answers.UNPROVEN
            stored = letter + answers.answer_json(question, source, result=self._final_result(answer))
        self._pending[answers.field_of(index)] = stored

    def show(self, outcome: Outcome) -> None:
        """Note a single job's best cover so far."""
        self._pending |= _tables(outcome)
        self._pending["progress"] = outcome.result_json(with_history=True)

    def note_tried(self, count: int) -> None:
        self._pending["tried"] = count

    def write(self, step: Step) -> Verdict:
        """Write what is new, and take the step."""
        while len(self._pending) > FIELDS_AT_ONCE:
            verdict = self._send("go on", dict(islice(self._pending.items(), FIELDS_AT_ONCE)))
            if verdict == "gone":
                return verdict
        is_unfinished = step in ("go on", "hand back", "pause")
        if is_unfinished and (self._assignment.is_batch or not self._attempt.is_quick):
            self._pending["spent_ms"] = self._elapsed_ms()
        return self._send(step, dict(self._pending))

    def _send(self, step: Step, fields: dict[str, Any]) -> Verdict:
        verdict = self._attempt.write(step, self._elapsed_ms(), fields)
        if verdict == "store full":
            if answers.are_among(fields):
                raise StoreFull(NO_ROOM_FOR_RESULT)
            verdict = self._attempt.write(step, self._elapsed_ms())  # Progress can wait.
        for name in fields:
            del self._pending[name]
        return verdict

    def _final_result(self, outcome: Outcome) -> bytes:
        if self._assignment.is_batch:
            return outcome.result_json()
        self._pending |= _tables(outcome)
        self._pending["progress"] = b""
        return outcome.result_json(with_history=True)

    def _elapsed_ms(self) -> float:
        return round(1000 * (time.perf_counter() - self._started), 3)


def _tables(outcome: Outcome) -> dict[str, Any]:
    """Return the fields that a single job's lists and downloads are made from."""
    return {
        "result": outcome.summary_json(),
        "chosen": to_bytes(outcome.chosen),
        "others": to_bytes(outcome.others) if outcome.others else b"",
    }
