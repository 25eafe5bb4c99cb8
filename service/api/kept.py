"""Pack a request on kept instances: a question, a batch, a change, or a changed copy."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import msgspec

from service.api.requests import ParsedRequest, RequestInfo
from service.errors import Busy, Invalid, NotFound
from service.formats.checks import check_sizes
from service.model import ask_only
from service.model.catalogue import Catalogue
from service.model.changes import apply
from service.model.document import rule_lists, summary_of
from service.model.footprint import ERROR_BYTES, Footprint
from service.model.given import Given, checked_options, options_on
from service.model.packed_input import PackedJob, PackedQuestion, PackedQuestions, Shared, Source
from service.model.patch import RULE_OPTIONS, Patch
from service.model.question import CheckedQuestion, changed_for, prepare
from service.model.snapshot import LoggedChange, Snapshot
from service.schemas.instance import InstanceSummary
from service.schemas.options import BATCH_OPTIONS, Options
from service.schemas.problem import DOUBTS
from service.store.catalogues import Catalogues
from service.store.connection import Stale
from service.store.instances import Head, Instances, PackedInstance
from service.submission import QUICK_ENTRIES, packed_question

CUT_AT_ONCE = 200_000  # Entries. A larger question is cut and checked by its worker alone.
SENT_ALONG = 20_000  # Entries. So small a cut goes with its job, and the worker needs no catalogue.
QUICK_CATALOGUE_ENTRIES = 2 * QUICK_ENTRIES  # The quick lane loads a catalogue once, and then keeps it.
BYTES_PER_ENTRY = 4  # At least, in a stored instance.
MOST_TRIES = 5  # A version goes when it is compacted or replaced, which is rare.
JOB_OPTIONS = (*BATCH_OPTIONS, "name")  # Copied from a question to its deduction, `ttl` would delete the stock.
NO_INSTANCE = InstanceSummary(format="batch", elements=0, sets=0, entries=0, weighted=False, notes=[])

Packed = TypeVar("Packed")

# For work that takes a whole catalogue's memory once more.
whole_catalogue_turns = threading.Semaphore(2)


def on_latest_version(work: Callable[[], Packed]) -> Packed:
    """Do the work again if the version that it found has gone meanwhile."""
    for _ in range(MOST_TRIES):
        with suppress(Stale):
            return work()
    raise Busy("The instance is being replaced faster than it can be read. Try again shortly.")


def kept_options(options: Options) -> dict[str, Any]:
    """Return the options that stay with an instance. Its rules are in its catalogue."""
    return options.model_dump(mode="json", exclude_unset=True, exclude_none=True, exclude={"instance", *RULE_OPTIONS})


class KeptRequests:
    def __init__(self, instances: Instances, catalogues: Catalogues, info: RequestInfo) -> None:
        self._instances = instances
        self._catalogues = catalogues
        self._info = info
        self._settings = instances.store.settings
        self._started = time.perf_counter()

    def pack_large(self, parsed: ParsedRequest) -> PackedJob | PackedInstance:
        """Pack a large patch, in a child process."""
        if self._info.purpose == "change":
            return on_latest_version(lambda: self.change(parsed, is_large=True))
        if self._info.purpose == "instance":
            return on_latest_version(lambda: self.copy(parsed))
        return on_latest_version(lambda: self.job(parsed, is_large=True))

    def job(self, parsed: ParsedRequest, is_large: bool = False) -> PackedJob:
        """Check a question, unless that would take the API long: then its worker does."""
        head, options = self._head_and_options(parsed)
        must_check = self._info.purpose == "validation"
        summary = head.summary
        is_unchanged_and_large = parsed.patch is None and summary.entries > CUT_AT_ONCE
        if not (must_check or is_large) and (is_unchanged_and_large or not self._fits_cache(head)):
            return self._job_on(head, options, parsed, summary, _stored_footprint(head))

        catalogue = self._catalogues.get(head.version)
        changed = changed_for(catalogue, parsed.patch, parsed.given.lifted, options, self._info.caller.is_ask_only)
        if is_large:
            self._check_sizes(changed)
        entries = changed.count_entries()
        if entries <= CUT_AT_ONCE:
            question = prepare(changed, options)
        elif must_check:
            with whole_catalogue_turns:
                question = prepare(changed, options)
        else:
            return self._job_on(head, options, parsed, summary_of(changed, summary), _stored_footprint(head))

        assert question.original
        summary = _summary_of_cut(question, changed, summary, parsed.patch)
        if entries > SENT_ALONG or question.holdings:
            return self._job_on(head, options, parsed, summary, Footprint.of(question.original))
        assert question.positions is not None
        packed = packed_question(question.original, options, self._settings, in_batch=False)
        packed.positions = question.positions.astype("<i8").tobytes()
        packed.instance_version = head.version.number
        return self._single(packed, head, options, parsed, summary)

    def batch(self, parsed: ParsedRequest) -> PackedJob:
        """Note the version of each instance. The workers check the questions, as that is most of the work."""
        assert parsed.questions
        reference = parsed.given.values.get("instance")
        heads = {}
        summary = NO_INSTANCE
        if reference:
            head, options = self._head_and_options(parsed)
            heads[reference] = head
            summary = head.summary
        else:
            options = checked_options(parsed.given.values, self._settings)
        own = heads.get(reference)

        sources = {}
        for other in parsed.questions.kept:
            try:
                heads[other] = heads.get(other) or self._instances.head(other)
                sources[other] = _source(heads[other])
            except NotFound as error:
                sources[other] = Source(error=error.problem.model_dump_json().encode())
        has_small_instances = parsed.questions.largest_instance_bytes <= BYTES_PER_ENTRY * QUICK_ENTRIES
        return PackedJob(
            parsed.questions,
            options,
            summary,
            options.name or (own.name if own else None),
            self._elapsed_ms(),
            is_small=has_small_instances and all(map(self._is_quick_to_load, heads.values())),
            is_batch=True,
            shared=self._shared(parsed.given.for_each_question(), sources),
            instance_version=own.version.number if own else None,
            instance_keys=[head.version.instance for head in heads.values()],
        )

    def change(self, parsed: ParsedRequest, is_large: bool = False) -> PackedInstance:
        """Work out a change in place, on the latest version."""
        if parsed.given.values.get("instance") not in (None, self._info.target):
            raise Invalid("A change is to the instance in its path, so the option instance cannot name another.")
        for option in JOB_OPTIONS:
            if parsed.patch and parsed.given.values.get(option) is not None:
                raise Invalid(
                    f"Option {option} would not apply to this change, but stay with the instance. "
                    "If that is meant, send it in a patch that has only options."
                )
        head = self._instances.begin_change(self._info.target, parsed.write)
        catalogue = self._catalogues.get(head.version)
        patch, changed, packed = self._changed(head, catalogue, parsed)
        packed = packed._replace(based_on=head.version)
        if changed.rules is not catalogue.rules or head.options.keys() & RULE_OPTIONS:  # The latter before format 5.
            packed = packed._replace(rules=rule_lists(changed))
        if is_large:
            return packed._replace(content=Snapshot.of(changed))
        return packed._replace(content=LoggedChange.of(parsed.text, patch, catalogue, changed), catalogue=changed)

    def copy(self, parsed: ParsedRequest) -> PackedInstance:
        """Make a new instance from a kept one and changes."""
        head = self._instances.head(checked_options(parsed.given.values, self._settings, True).instance or "")
        with whole_catalogue_turns:
            _, changed, packed = self._changed(head, self._catalogues.get(head.version), parsed)
            return packed._replace(content=Snapshot.of(changed), rules=rule_lists(changed))

    def _changed(
        self, head: Head, catalogue: Catalogue, parsed: ParsedRequest
    ) -> tuple[Patch, Catalogue, PackedInstance]:
        """Apply a change to be stored, whose lists of rules replace the kept ones. The caller packs its content."""
        options = options_on(head.options, parsed.given, self._settings, is_to_be_kept=True)
        rules = {option: getattr(options, option) for option in RULE_OPTIONS if option in parsed.given.values}
        patch = replace(parsed.patch or Patch(), rules=rules)
        changed = apply(catalogue, patch, is_stored=True)
        self._check_sizes(changed)
        summary = head.summary
        if not (patch.only_sets_amounts and changed.has_same_shape(catalogue)):
            summary = summary_of(changed, summary)
        packed = PackedInstance(LoggedChange(), summary, kept_options(options), None, options.name or head.name)
        return patch, changed, packed

    def _check_sizes(self, catalogue: Catalogue) -> None:
        entries = int(catalogue.entries.counts.entries.sum())
        check_sizes(
            self._settings, sets=catalogue.sets.live_count, elements=catalogue.elements.live_count, entries=entries
        )

    def _head_and_options(self, parsed: ParsedRequest) -> tuple[Head, Options]:
        given = parsed.given
        reference = given.values["instance"]
        if not isinstance(reference, str):
            checked_options(given.values, self._settings)
        head = self._instances.head(reference)
        options = options_on(head.options, given, self._settings)
        if self._info.caller.is_ask_only:
            ask_only.check_request(head.options, parsed.patch, options)
        if head.summary.doubts and options.strict and "strict" in given.values:
            doubt = head.summary.doubts[0]
            raise Invalid(f"{doubt.detail} With strict=true, upload it again and say which.", doubt.choices)
        return head, options

    def _fits_cache(self, head: Head) -> bool:
        return head.memory_bytes <= self._settings.instance_cache_bytes

    def _is_quick_to_load(self, head: Head) -> bool:
        return self._fits_cache(head) and head.summary.entries <= QUICK_CATALOGUE_ENTRIES

    def _job_on(
        self, head: Head, options: Options, parsed: ParsedRequest, summary: InstanceSummary, footprint: Footprint | None
    ) -> PackedJob:
        """Pack a job whose worker cuts the question from its own copy of the catalogue."""
        reference = parsed.given.values["instance"]
        reserved_bytes = ERROR_BYTES
        if footprint:
            footprint.check(options, self._settings)
            reserved_bytes = footprint.outcome_bytes(options)
        packed = PackedQuestion(kept=reference, changes=parsed.text, reserved_bytes=reserved_bytes)
        job = self._single(packed, head, options, parsed, summary)
        shared = self._shared(parsed.given, {reference: _source(head)})
        return job._replace(shared=shared, is_small=job.is_small and self._is_quick_to_load(head))

    def _single(
        self, packed: PackedQuestion, head: Head, options: Options, parsed: ParsedRequest, summary: InstanceSummary
    ) -> PackedJob:
        return PackedJob(
            PackedQuestions.of([packed]),
            options,
            summary,
            options.name or head.name,
            self._elapsed_ms(),
            is_small=summary.entries <= QUICK_ENTRIES,
            has_changes=parsed.patch is not None,
            instance_version=head.version.number,
            instance_keys=[head.version.instance],
        )

    def _shared(self, given: Given, sources: dict[str, Source]) -> Shared:
        return Shared(msgspec.json.encode(given.values), given.lifted, sources, self._info.caller.is_ask_only)

    def _elapsed_ms(self) -> float:
        return round(1000 * (time.perf_counter() - self._started), 3)


def _source(head: Head) -> Source:
    options = {name: value for name, value in head.options.items() if name not in RULE_OPTIONS}
    return Source(head.version, msgspec.json.encode(options), DOUBTS.dump_json(head.summary.doubts))


def _stored_footprint(head: Head) -> Footprint | None:
    """It is that of the snapshot. An answer that has outgrown it gets more bytes when it is written."""
    return Footprint.from_json(head.footprint) if head.footprint else None


def _summary_of_cut(
    question: CheckedQuestion, changed: Catalogue, kept: InstanceSummary, patch: Patch | None
) -> InstanceSummary:
    """Describe the whole changed instance. How its file was read stays as it was."""
    assert question.original
    if patch is None:
        return kept.model_copy(update={"notes": kept.notes + question.notes})
    summary = question.original.summary()
    summary.sets = changed.sets.live_count
    summary.notes = kept.notes + question.notes
    summary.doubts = kept.doubts
    summary.reading = kept.reading
    summary.unused_numbers = kept.unused_numbers
    return summary
