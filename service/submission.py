"""From uploaded files and their options to a question that a solver can answer."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from service.choices import Trials, refusal_for, table_view
from service.errors import Invalid, SetCoverError, validated
from service.formats import read_instance, without_roles
from service.formats.source import Source
from service.model.catalogue import Catalogue
from service.model.footprint import Footprint
from service.model.instance import Instance
from service.model.packed_input import PackedInstance, PackedJob, PackedQuestion, checked_value
from service.model.question import CheckedQuestion, ask
from service.model.stored_form import to_bytes
from service.runtime.settings import Settings
from service.schemas.instance import InstanceSummary, other_readings
from service.schemas.options import Options
from service.schemas.reading import Reading
from service.schemas.table import TableView
from service.schemas.types import plain_number

# A demand makes counts look like amounts, and the last two excuse costs that are missing.
NEEDED_TO_READ = {*Reading.model_fields, "demand", "unicost", "forbidden"}


@dataclass(frozen=True)
class Submission:
    instance: Instance  # As it was read.
    options: Options
    asked: CheckedQuestion | None  # None for an instance that is only kept.
    summary: InstanceSummary
    parse_ms: float
    view: Callable[[], TableView | None]

    @property
    def question(self) -> CheckedQuestion:
        assert self.asked
        return self.asked

    def as_question(self, name: str | None, settings: Settings, in_batch: bool = False) -> PackedQuestion:
        footprint, options = Footprint.of(self.instance), self.options
        footprint.check(options, settings)
        room = footprint.answer_bytes(options) if in_batch else footprint.outcome_bytes(options)
        return PackedQuestion(options.as_json(), checked_value(to_bytes(self.instance)), name=name, room=room)

    def as_job(self, name: str | None, settings: Settings) -> PackedJob:
        return PackedJob([self.as_question(name, settings)], self.options, self.summary, name, self.parse_ms)

    def as_instance(self, name: str | None) -> PackedInstance:
        return PackedInstance.of(Catalogue.of(self.instance), self.options, self.summary, name)


def read_submission(
    data: bytes,
    given: Mapping[str, Any],
    settings: Settings,
    tables: Mapping[str, bytes] | None = None,
    has_question: bool = True,
    strict_by_default: bool = True,
) -> Submission:
    """`given` holds the options from outside the file, which win over a JSON document's own.

    `tables` are the files `sets` and `elements`. Unless it `has_question`, the instance need not have a cover.
    Unless it is `strict_by_default`, a file with doubts is refused only if the option strict is given.
    """
    started = time.perf_counter()
    source = Source(data, settings, {name: Source(table, settings) for name, table in (tables or {}).items()})
    if "roles" in given:
        given = without_roles(source, dict(given), NEEDED_TO_READ)

    def read(more: Mapping[str, Any]) -> tuple[Instance, Options, CheckedQuestion | None]:
        instance, options = _read(source, {**given, **more}, is_to_be_kept=not has_question)
        try:
            return instance, options, ask(instance, options) if has_question else None
        except SetCoverError as error:  # Another reading may have an answer.
            error.choices[:0] = other_readings(instance.doubts)
            raise

    trials = Trials(lambda more: read(more)[0], len(data))
    try:
        instance, options, question = read({})
    except SetCoverError as error:
        error.table = table_view(source.findings, given, [error.place])
        trials.keep_working_choices(error, source.findings.doubts)
        raise
    findings = source.findings  # Each trial replaces them.
    summary = instance.summary()
    summary.tables = list(source.tables)
    summary.doubts = trials.doubts_that_matter(instance)
    view = partial(table_view, findings, given, [doubt.place for doubt in summary.doubts])
    is_strict = options.strict and (strict_by_default or "strict" in options.model_fields_set)
    if summary.doubts and is_strict:
        raise refusal_for(summary.doubts, view())
    if question:
        summary.notes = summary.notes + question.notes
    return Submission(instance, options, question, summary, round(1000 * (time.perf_counter() - started), 3), view)


def checked_options(given: Mapping[str, Any], settings: Settings, is_to_be_kept: bool = False) -> Options:
    options = validated(Options, given)
    ttl = "instance_ttl" if is_to_be_kept and settings.instance_ttl else "result_ttl"
    for option, setting in (("time_limit", "max_time_limit"), ("threads", "max_threads"), ("ttl", ttl)):
        if (value := getattr(options, option) or 0) > (limit := getattr(settings, setting)):
            unit = "" if option == "threads" else " seconds"
            raise Invalid(
                f"{plain_number(min(value, 1e100))} is above this service's limit of {plain_number(limit)}{unit}.",
                advice=f"Lower the option {option}, or raise SETCOVER_{setting.upper()}.",
                mend_with=[option],
            )
    return options


def _read(source: Source, given: Mapping[str, Any], is_to_be_kept: bool) -> tuple[Instance, Options]:
    early = {name: value for name, value in given.items() if name in NEEDED_TO_READ}
    instance, embedded = read_instance(source, validated(Options, early))
    options = checked_options({**embedded, **given}, source.settings, is_to_be_kept)
    if options.instance:
        raise Invalid("Option instance names a kept instance, so the request can hold only changes to it, as JSON.")
    return instance, options
