"""Pack a request on kept instances: check it against them, and reckon the room that its answers need."""

import json
import time
from collections.abc import Callable
from functools import cache
from typing import Any

from service.errors import Invalid, SetCoverError
from service.formats.json_changes import Excerpt, changed, excerpt_for
from service.model.footprint import Footprint
from service.model.packed_input import PackedInstance, PackedJob, PackedQuestion
from service.model.question import ask
from service.runtime.settings import MIB
from service.schemas.instance import InstanceSummary, KeptInstance
from service.schemas.options import Options
from service.schemas.reading import Reading
from service.store.catalogues import Catalogues
from service.store.instances import InstanceRecord, Instances
from service.submission import checked_options

CHECKED_AT_ONCE = 8 * MIB  # A question without changes on a larger instance is checked by the worker.
NO_INSTANCE = InstanceSummary(format="batch", elements=0, sets=0, entries=0, weighted=False, notes=[])

Find = Callable[[str], InstanceRecord]


class KeptRequest:
    def __init__(self, instances: Instances, catalogues: Catalogues) -> None:
        self._instances, self._catalogues, self._settings = instances, catalogues, instances.store.settings
        self._started = time.perf_counter()
        self._get = cache(instances.get)  # A batch names few instances, and each many times.

    def as_job(self, given: dict[str, Any], changes: bytes, is_submitted: bool) -> PackedJob:
        """The store refuses a job whose instance has gone, which saves asking it beforehand."""
        find = self._instances.recall if is_submitted else self._get
        options, record = self._options(given, find)
        options, kept = _less_removed_sets(options, given, changes), record.described
        try:
            summary, footprint = self._checked(options, changes, record)
        except Invalid:
            self._get(kept.id)  # That it has gone would be the first thing to know.
            raise
        question = PackedQuestion(options.as_json(), b"", kept.id, changes, room=footprint.outcome_bytes(options))
        return PackedJob([question], options, summary, options.name or kept.name, self._elapsed_ms())

    def as_instance(self, given: dict[str, Any], changes: bytes, new_id: str) -> PackedInstance:
        options, (kept, *_) = self._options(given, self._get, is_to_be_kept=True)
        options = _less_removed_sets(options, given, changes)
        catalogue = changed(self._catalogues.get(kept.id), json.loads(changes or b"{}"), self._settings)
        summary = _summary(excerpt_for(catalogue, {}, options, self._settings), kept.instance)
        own = options.model_copy(update={"instance": None})
        packed = PackedInstance.of(catalogue, own, summary, options.name or kept.name)
        self._catalogues.add(new_id, catalogue, len(packed.data))  # Questions and further changes will follow.
        return packed

    def as_batch(self, given: dict[str, Any], questions: list[PackedQuestion]) -> PackedJob:
        """Workers find the faults of its questions: here that would take as long, and in one process."""
        options, summary, name = checked_options(given, self._settings), NO_INSTANCE, None
        if options.instance:
            options, (kept, *_) = self._options(given, self._get)
            summary, name = kept.instance, kept.name

        @cache
        def known(given: bytes) -> tuple[Options, bytes, Footprint]:
            own, (kept, footprint, _) = self._options(json.loads(given), self._get)
            return own, own.as_json(), footprint or measured(kept.id)

        @cache
        def measured(instance_id: str) -> Footprint:
            return Footprint.of(self._catalogues.get(instance_id).instance)

        def completed(question: PackedQuestion) -> PackedQuestion:
            try:
                its_given = question.options
                own, question.options, footprint = known(its_given)
                if own.required or own.forbidden:
                    own = _less_removed_sets(own, json.loads(its_given), question.changes)
                    question.options = own.as_json()
                if own.solutions or own.curve:  # A rough bound would be multiplied by their number.
                    footprint = Footprint.of(self._excerpt(own, question.changes).instance)
                    footprint.check(own, self._settings)
                elif question.changes:
                    footprint = footprint.after(json.loads(question.changes))
            except SetCoverError as error:
                return PackedQuestion.refused(question.name, error)
            question.room = footprint.answer_bytes(own)
            return question

        packed = [completed(question) if question.kept else question for question in questions]
        return PackedJob(packed, options, summary, options.name or name, self._elapsed_ms(), is_batch=True)

    def _options(
        self, given: dict[str, Any], find: Find, is_to_be_kept: bool = False
    ) -> tuple[Options, InstanceRecord]:
        """The request's options over those that came with its instance, and that instance."""
        own = checked_options(given, self._settings, is_to_be_kept)
        record = find(own.instance or "")
        _check_reading(own, record.described)
        inherited = {name: value for name, value in record.described.options.items() if is_to_be_kept or name != "ttl"}
        return checked_options(inherited | given, self._settings, is_to_be_kept) if inherited else own, record

    def _checked(self, options: Options, changes: bytes, record: InstanceRecord) -> tuple[InstanceSummary, Footprint]:
        summary, footprint = record.described.instance, record.footprint
        if changes or footprint is None or record.stored_bytes <= CHECKED_AT_ONCE:
            excerpt = self._excerpt(options, changes)
            summary = _summary(excerpt, summary) if changes else summary
            if notes := ask(excerpt.instance, options).notes:
                summary = summary.model_copy(update={"notes": summary.notes + notes})
            if changes or footprint is None or excerpt.positions is not None:
                footprint = Footprint.of(excerpt.instance)
        footprint.check(options, self._settings)
        return summary, footprint

    def _excerpt(self, options: Options, changes: bytes) -> Excerpt:
        catalogue = self._catalogues.get(options.instance or "")
        return excerpt_for(catalogue, json.loads(changes or b"{}"), options, self._settings)

    def _elapsed_ms(self) -> float:
        return round(1000 * (time.perf_counter() - self._started), 3)


def _less_removed_sets(options: Options, given: dict[str, Any], changes: bytes) -> Options:
    """A set that is removed leaves the lists that came with its instance."""
    inherited = [rule for rule in ("required", "forbidden") if getattr(options, rule) and rule not in given]
    if not inherited or not isinstance(sets := json.loads(changes or b"{}").get("sets"), dict):
        return options
    removed = {name for name, members in sets.items() if members is None}
    staying = {rule: [name for name in getattr(options, rule) if str(name) not in removed] for rule in inherited}
    return options.model_copy(update=staying)


def _check_reading(own: Options, kept: KeptInstance) -> None:
    for option in sorted(own.model_fields_set & Reading.model_fields.keys() - {"strict"}):
        as_read = Reading.model_validate({option: kept.options[option]} if option in kept.options else {})
        if getattr(own, option) != getattr(as_read, option):
            raise Invalid(f"Option {option} says how to read a file, and instance {kept.id} is read. Upload it again.")
    if "strict" in own.model_fields_set and own.strict and (doubts := kept.instance.doubts):
        raise Invalid(f"{doubts[0].detail} With strict=true, upload it again and say which.", doubts[0].choices)


def _summary(excerpt: Excerpt, kept: InstanceSummary) -> InstanceSummary:
    """Of the whole changed instance. How its file was read stays as it was."""
    as_read = {field: getattr(kept, field) for field in ("notes", "doubts", "reading", "unused_numbers")}
    return excerpt.instance.summary().model_copy(update=as_read | {"sets": excerpt.sets})
