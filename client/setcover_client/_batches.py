"""Many questions, shared out among several batches so that every worker helps."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from setcover_client._errors import Refused, SetCoverError, error_of
from setcover_client._inputs import Payload
from setcover_client._results import Result, result_of

BATCHES = 16  # At once: enough for the workers of most services, and few enough to leave its queue to others.
MOST_QUESTIONS = 1000  # In one batch. More would save nothing, and need more of the store at once.

Answer = Result | SetCoverError
Prepared = tuple[bytes, Payload]  # A question as JSON, and how to restore its names.


def solve_many(
    questions: Iterable[Any], prepare: Callable[[Any], Prepared], submit: Callable[..., Any]
) -> list[Answer]:
    """`submit` makes a job of some prepared questions."""
    answers: dict[int, Answer] = {}
    prepared: dict[int, Prepared] = {}
    for number, question in enumerate(questions):
        try:
            prepared[number] = prepare(question)
        except (TypeError, ValueError, LookupError) as error:
            answers[number] = Refused(f"The question cannot be sent: {error}")

    numbers = list(prepared)
    size = min(MOST_QUESTIONS, math.ceil(len(numbers) / BATCHES) or 1)
    unsent = deque(numbers[first : first + size] for first in range(0, len(numbers), size))
    sent: deque[tuple[list[int], Any]] = deque()
    try:
        while unsent or sent:
            if not unsent or len(sent) >= BATCHES:
                some, job = sent[0]
                answers.update(zip(some, job.answers(), strict=True))
                sent.popleft()
                continue
            some = unsent.popleft()
            try:
                sent.append((some, submit([prepared[number] for number in some])))
            except Refused as refusal:
                if refusal.status != 413:
                    raise
                if len(some) == 1:
                    answers[some[0]] = refusal
                else:  # The service takes less at once.
                    unsent.extendleft([some[len(some) // 2 :], some[: len(some) // 2]])
    except (KeyboardInterrupt, SetCoverError):
        for _, job in sent:
            job._abandon()
        raise

    for number, answer in answers.items():
        if isinstance(answer, SetCoverError):
            answer.question = number
    return [answers[number] for number in range(len(answers))]


def answers_of(job: Mapping[str, Any], payloads: Iterable[Payload]) -> Iterator[Answer]:
    """Of a batch that has ended. Each result's `job` is the batch, with that result in place of the answers."""
    shared = {field: value for field, value in job.items() if field != "answers"}
    for answer, payload in zip(job["answers"], payloads, strict=False):
        own = shared | (answer or {})
        if result := result_of(own, payload.sets.restore, payload.elements.restore):
            yield result
        elif own["error"]:
            yield error_of(own["error"], payload.elements.restore)
        else:
            yield SetCoverError(f"Job {job['id']} was cancelled before it answered this question.")
