"""From uploaded files and their options to a question that a solver can answer."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from service.choices import Trials, refusal_for, table_view
from service.errors import Invalid, SetCoverError, validated
from service.formats import read_instance, without_roles
from service.formats.source import Source
from service.model.attributes import set_rules
from service.model.catalogue import Catalogue
from service.model.document import rule_lists
from service.model.footprint import Footprint
from service.model.given import Given, checked_options
from service.model.instance import Instance
from service.model.packed_input import PackedJob, PackedQuestion, PackedQuestions, checked_value
from service.model.patch import RULE_OPTIONS, Patch
from service.model.question import CheckedQuestion, ask
from service.model.stored_form import to_bytes
from service.runtime.settings import Settings
from service.schemas.instance import InstanceSummary, other_readings
from service.schemas.options import Options
from service.schemas.problem import DOUBTS
from service.schemas.reading import Reading
from service.schemas.table import TableView

# A demand makes counts look like amounts, and the last two excuse costs that are missing.
NEEDED_TO_READ = {*Reading.model_fields, "demand", "unicost", "forbidden"}
QUICK_ENTRIES = 1_000_000  # Loading more than this takes a quick try's whole time.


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
        question = packed_question(self.instance, self.options, settings, in_batch)
        question.name = name
        question.doubts = DOUBTS.dump_json(self.summary.doubts)
        return question

    def as_job(self, name: str | None, settings: Settings) -> PackedJob:
        questions = PackedQuestions.of([self.as_question(name, settings)])
        is_small = self.summary.entries <= QUICK_ENTRIES
        return PackedJob(questions, self.options, self.summary, name, self.parse_ms, is_small)

    def as_catalogue(self) -> Catalogue:
        """Return the instance to keep, with the rules of the options added to those of the file."""
        catalogue = Catalogue.of(self.instance)
        own = rule_lists(catalogue)
        rules = {option: [*own.get(option, ()), *getattr(self.options, option)] for option in RULE_OPTIONS}
        set_rules(catalogue, Patch(rules=rules, absent_sets=self.instance.absent_sets), is_stored=True)
        return catalogue


def packed_question(instance: Instance, options: Options, settings: Settings, in_batch: bool) -> PackedQuestion:
    """Pack a question that brings its instance along."""
    footprint = Footprint.of(instance)
    footprint.check(options, settings)
    outside = instance.outside
    if outside and outside.limits is None and "extras" not in options.minimize:
        instance = replace(instance, outside=None)
    reserved_bytes = footprint.answer_bytes(options) if in_batch else footprint.outcome_bytes(options)
    return PackedQuestion(options.as_json(), checked_value(to_bytes(instance)), reserved_bytes=reserved_bytes)


def read_submission(
    data: bytes,
    given: Mapping[str, Any],
    settings: Settings,
    tables: Mapping[str, bytes] | None = None,
    has_question: bool = True,
    strict_by_default: bool = True,
    charsets: Mapping[str, str] | None = None,
) -> Submission:
    """`given` holds the options from outside the file, which win over a JSON document's own.

    `tables` are the files `sets` and `elements`. Unless it `has_question`, the instance need not have a cover.
    Unless it is `strict_by_default`, a file with doubts is refused only if the option strict is given.
    `charsets` are those that the request declared, by field.
    """
    started = time.perf_counter()
    charsets = charsets or {}
    side_tables = {name: Source(table, settings, charset=charsets.get(name)) for name, table in (tables or {}).items()}
    source = Source(data, settings, side_tables, charsets.get("file"))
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


def _read(source: Source, given: Mapping[str, Any], is_to_be_kept: bool) -> tuple[Instance, Options]:
    early = {name: value for name, value in Given.of(given).values.items() if name in NEEDED_TO_READ}
    instance, embedded = read_instance(source, validated(Options, early))
    options = checked_options(Given.of(embedded, given).values, source.settings, is_to_be_kept)
    if options.instance:
        raise Invalid("Option instance names a kept instance, so the request can hold only changes to it, as JSON.")
    return instance, options
