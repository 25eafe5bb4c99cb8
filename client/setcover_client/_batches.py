"""Many questions, shared out among several batches so that every worker helps."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from http import HTTPStatus
from typing import Any, NamedTuple

from setcover_client._changes import NOT_RULES, changes_of
from setcover_client._errors import Refused, SetCoverError
from setcover_client._files import is_file
from setcover_client._inputs import RULE_LISTS, SET_LISTS, is_document, payload_of
from setcover_client._jobs import INTERRUPTIONS, Answer, AsyncJob, answers_by, submit
from setcover_client._json import as_json
from setcover_client._names import Naming
from setcover_client._requests import Body, Deadline, Request, write_headers
from setcover_client._service import Service

BATCHES = 16  # At once: enough for the workers of most services, and few enough to leave its queue to others.
MOST_QUESTIONS = 1000  # In one batch. More would save nothing, and need more of the store at once.


class Question(NamedTuple):
    json: bytes
    naming: Naming


def question_on_kept(keywords: Mapping[str, Any], kept: Naming) -> Question:
    naming = Naming(kept)
    return Question(as_json(changes_of(keywords, naming, NOT_RULES)), naming)


def question_of(data: Any, shared: Mapping[str, Any]) -> Question:
    """Convert one question of a batch whose options are `shared`."""
    own = data.get("options") if isinstance(data, Mapping) else None
    if not isinstance(own, Mapping):
        own = {}
    if own.get("instance", shared.get("instance")):
        return question_on_kept(data, Naming())
    if is_file(data):
        raise TypeError("A batch takes sets or matrices. Upload a file or a frame, and ask that instance.")

    # What the conversion needs of the batch's options. A question's own win over them, but rules add up.
    keywords = {name: shared[name] for name in ("transpose", "strict", *SET_LISTS) if name in shared}
    if is_document(data):
        keywords |= {name: value for name, value in own.items() if value is not None and name not in RULE_LISTS}
    payload = payload_of(data, keywords)
    if payload.document is None:
        raise TypeError("A batch takes sets or matrices, and no records.")
    return Question(as_json(payload.document | {"options": payload.options}), payload.naming)


async def solve_many(
    service: Service, questions: Iterable[Any], convert: Callable[[Any], Question], options: dict[str, Any]
) -> list[Answer]:
    """Return a result or an error for each question, in order."""
    answers: dict[int, Answer] = {}
    converted: dict[int, Question] = {}
    for number, question in enumerate(questions):
        try:
            converted[number] = convert(question)
        except Refused as refusal:
            answers[number] = refusal
        except (TypeError, ValueError, LookupError) as error:
            answers[number] = Refused(f"The question cannot be sent: {error}")

    answers |= await _Batches(service, converted, options).answers()
    for number, answer in answers.items():
        if isinstance(answer, SetCoverError):
            answer.question = number
    return [answers[number] for number in range(len(answers))]


class _Batches:
    """The batches of one call. Each is a list of the questions' numbers."""

    def __init__(self, service: Service, questions: dict[int, Question], options: dict[str, Any]) -> None:
        self._service = service
        self._questions = questions
        self._options = as_json(options)
        self._deadline = Deadline.of(options)
        self._answers: dict[int, Answer] = {}
        self._sent: deque[tuple[list[int], AsyncJob]] = deque()

        numbers = list(questions)
        size = min(MOST_QUESTIONS, math.ceil(len(numbers) / BATCHES) or 1)
        self._unsent = deque(numbers[first : first + size] for first in range(0, len(numbers), size))

    async def answers(self) -> dict[int, Answer]:
        try:
            while self._unsent or self._sent:
                if self._unsent and len(self._sent) < BATCHES:
                    await self._send(self._unsent.popleft())
                else:
                    await self._collect_the_oldest()
        except (*INTERRUPTIONS, SetCoverError):
            await self._abandon()
            raise
        return self._answers

    async def _send(self, numbers: list[int]) -> None:
        """Submit a batch. One that is too large, for the service or for a proxy, is halved."""
        questions = [self._questions[number] for number in numbers]
        texts = b",".join(question.json for question in questions)
        body = Body(b'{"questions":[%b],"options":%b}' % (texts, self._options))
        request = Request("POST", "/v1/batches", body, write_headers(), deadline=self._deadline)
        try:
            job = await submit(self._service, request, [question.naming for question in questions])
        except Refused as refusal:
            if refusal.status != HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
                raise
            if len(numbers) == 1:
                self._answers[numbers[0]] = refusal
            else:
                middle = len(numbers) // 2
                self._unsent.extendleft([numbers[middle:], numbers[:middle]])
        else:
            self._sent.append((numbers, job))

    async def _collect_the_oldest(self) -> None:
        numbers, job = self._sent[0]
        self._answers.update(zip(numbers, await answers_by(job, self._deadline), strict=True))
        self._sent.popleft()

    async def _abandon(self) -> None:
        """Cancel the batches that are under way, for as long as the service answers."""
        for _, job in self._sent:
            if not await job._abandon():
                return
