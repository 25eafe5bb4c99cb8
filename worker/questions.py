"""A job's questions, loaded and checked one at a time."""

import json
import threading
from functools import partial

import numpy as np
from cachetools import LRUCache

from service.errors import SetCoverError
from service.formats.json_patch import parse_patch
from service.model import ask_only
from service.model.catalogue import Catalogue
from service.model.footprint import Footprint
from service.model.given import Given, options_on
from service.model.packed_input import CHUNK_QUESTIONS, PackedQuestion, Source
from service.model.question import CheckedQuestion, ask, changed_for, prepare
from service.model.stored_form import from_bytes
from service.schemas.options import Options
from service.schemas.problem import ProblemDetails
from service.store.attempts import Assignment, Attempt
from service.store.catalogues import Catalogues
from service.store.connection import Stale
from worker.retry import retry

CACHED_OPTIONS = 16  # The questions of a batch mostly have the same ones.


class Refused(SetCoverError):
    """The API found the fault, and stored it with the question."""

    def __init__(self, text: bytes) -> None:
        super().__init__("The question was refused.")
        self._text = text

    @property
    def problem(self) -> ProblemDetails:
        return ProblemDetails.model_validate_json(self._text)


class Questions:
    def __init__(
        self, attempt: Attempt, assignment: Assignment, catalogues: Catalogues, stopping: threading.Event
    ) -> None:
        self._attempt = attempt
        self._shared = assignment.shared
        self._catalogues = catalogues
        self._stopping = stopping
        self._settings = attempt.store.settings
        self._given = Given(json.loads(self._shared.options), self._shared.lifted)
        self._chunk = 0, assignment.first_chunk
        self._latest: tuple[str, Catalogue] | None = None
        self._options = LRUCache[tuple[str, bytes], tuple[Options, frozenset[str]]](CACHED_OPTIONS)

    def packed(self, index: int) -> PackedQuestion | None:
        """Return a question as it is stored, or None if the job has ended meanwhile."""
        number, place = divmod(index, CHUNK_QUESTIONS)
        if self._chunk[0] != number:
            load = partial(self._attempt.load_chunk, number)
            self._chunk = number, retry(self._attempt, "load the questions", load, self._stopping)
        questions = self._chunk[1]
        return questions[place] if questions else None

    def raise_any_refusal(self, packed: PackedQuestion) -> None:
        error = packed.error or (packed.kept and self._shared.sources[packed.kept].error)
        if error:
            raise Refused(error)

    def checked(self, packed: PackedQuestion) -> CheckedQuestion:
        if not packed.kept:
            question = ask(from_bytes(packed.instance), Options.model_validate(json.loads(packed.options)))
            if packed.positions is not None:
                question.positions = np.frombuffer(packed.positions, "<i8")
            return question

        source = self._shared.sources[packed.kept]
        patch = parse_patch(packed.changes, self._settings)[0] if packed.changes else None
        options, lifted = self._options_of(packed, source)
        if self._shared.is_ask_only:
            ask_only.check_request(json.loads(source.options), patch, options)
        catalogue = self._catalogue(packed.kept, source)
        question = prepare(changed_for(catalogue, patch, lifted, options, self._shared.is_ask_only), options)
        if options.solutions or options.curve:
            Footprint.of(question.instance).check(options, self._settings)
        return question

    def _options_of(self, packed: PackedQuestion, source: Source) -> tuple[Options, frozenset[str]]:
        """Return a question's options over the job's and the instance's, and the kept rules that it lifts."""
        key = packed.kept, packed.options
        if key not in self._options:
            kept = json.loads(source.options)
            given = self._given.overlaid(json.loads(packed.options))
            options = options_on(kept, given, self._settings)
            self._options[key] = options, given.lifted
        return self._options[key]

    def _catalogue(self, reference: str, source: Source) -> Catalogue:
        assert source.version
        if not self._latest or self._latest[0] != reference:
            load = partial(self._catalogues.get, source.version)
            try:
                self._latest = reference, retry(self._attempt, "load the instance", load, self._stopping)
            except Stale:
                raise SetCoverError(
                    f"The store has lost version {source.version.number} of instance {reference}, perhaps by eviction."
                ) from None
        return self._latest[1]
