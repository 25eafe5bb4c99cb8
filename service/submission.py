"""From an uploaded file and its options to a question that a solver can answer."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from service.errors import Invalid, validated
from service.formats import read_instance
from service.model.question import Question, ask
from service.runtime.settings import Settings
from service.schemas.job import InstanceSummary
from service.schemas.options import Options, Reading


@dataclass(frozen=True)
class Submission:
    question: Question
    summary: InstanceSummary
    parse_ms: float


def read_submission(data: bytes, given: Mapping[str, Any], settings: Settings) -> Submission:
    """`given` holds the options from outside the file. They win over a JSON document's own."""
    started = time.perf_counter()
    reading = validated(Reading, {name: value for name, value in given.items() if name in Reading.model_fields})
    instance, embedded = read_instance(data, reading, settings)
    options = validated(Options, {**embedded, **given})
    if (options.time_limit or 0) > settings.max_time_limit:
        raise Invalid(
            f"Option time_limit is {options.time_limit:g}, above this service's limit of "
            f"{settings.max_time_limit:g} seconds (SETCOVER_MAX_TIME_LIMIT)."
        )
    question = ask(instance, options)
    summary = instance.summary()
    summary.notes += question.notes
    return Submission(question, summary, round(1000 * (time.perf_counter() - started), 3))
