"""From uploaded files and their options to a question that a solver can answer."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from service.choices import Trials
from service.errors import Ambiguous, Invalid, SetCoverError, validated
from service.formats import read_instance
from service.formats.source import Source
from service.model.instance import Instance
from service.model.packed_input import Footprint, PackedInput
from service.model.question import Question, ask
from service.model.stored_form import to_bytes
from service.runtime.settings import Settings
from service.schemas.instance import InstanceSummary, other_readings
from service.schemas.options import Options
from service.schemas.reading import Reading
from service.schemas.table import TableView

NEEDED_TO_READ = {*Reading.model_fields, "unicost", "forbidden"}  # The last two excuse costs that are missing.


@dataclass(frozen=True)
class Submission:
    instance: Instance  # As it was read.
    options: Options
    asked: Question | None  # None for an instance that is only kept.
    summary: InstanceSummary
    parse_ms: float
    view: Callable[[], TableView | None]

    @property
    def question(self) -> Question:
        assert self.asked
        return self.asked

    def packed(self, file_name: str | None) -> PackedInput:
        data = to_bytes(self.instance)
        footprint = Footprint.of(self.instance, len(data))
        return PackedInput(data, self.options, self.summary, self.parse_ms, self.options.name or file_name, footprint)


def read_submission(
    data: bytes,
    given: Mapping[str, Any],
    settings: Settings,
    tables: Mapping[str, bytes] | None = None,
    has_question: bool = True,
) -> Submission:
    """`given` holds the options from outside the file, which win over a JSON document's own.

    `tables` are the files `sets` and `elements`. Unless it `has_question`, the instance need not have a cover.
    """
    started = time.perf_counter()
    source = Source(data, settings, {name: Source(table, settings) for name, table in (tables or {}).items()})

    def read(more: Mapping[str, Any]) -> tuple[Instance, Options, Question | None]:
        instance, options = _read(source, {**given, **more})
        try:
            return instance, options, ask(instance, options) if has_question else None
        except SetCoverError as error:  # Another reading may have an answer.
            error.choices[:0] = other_readings(instance.doubts)
            raise

    trials = Trials(lambda more: read(more)[0], len(data))
    try:
        instance, options, question = read({})
    except SetCoverError as error:
        error.table = source.findings.view()
        error.choices = trials.that_work(error.choices)
        raise
    view, summary = source.findings.view, instance.summary()
    summary.doubts = trials.that_matter(instance)
    if summary.doubts and options.strict:
        refusal = Ambiguous(f"{summary.doubts[0].detail} With strict=true, say which.", summary.doubts[0].choices)
        refusal.table = view()
        raise refusal
    if question:
        summary.notes = summary.notes + question.notes
    return Submission(instance, options, question, summary, round(1000 * (time.perf_counter() - started), 3), view)


def checked_options(given: Mapping[str, Any], settings: Settings) -> Options:
    options = validated(Options, given)
    for option, unit in (("time_limit", " seconds"), ("threads", "")):
        if (value := getattr(options, option) or 0) > (limit := getattr(settings, f"max_{option}")):
            raise Invalid(
                f"Option {option} is {value:g}, above this service's limit of {limit:g}{unit} "
                f"(SETCOVER_MAX_{option.upper()})."
            )
    return options


def _read(source: Source, given: Mapping[str, Any]) -> tuple[Instance, Options]:
    early = {name: value for name, value in given.items() if name in NEEDED_TO_READ}
    instance, embedded = read_instance(source, validated(Options, early))
    options = checked_options({**embedded, **given}, source.settings)
    if options.instance:
        raise Invalid("Option instance names a kept instance, so the request must hold no file.")
    return instance, options
