"""Kept instances in this process."""

import json
import time

from service.formats.json_patch import parse_patch
from service.model import ask_only
from service.model.changes import apply
from service.model.document import document_json
from service.model.given import Given, options_on
from service.model.packed_input import PackedQuestion, Shared
from service.model.patch import RULE_OPTIONS, Patch
from service.model.question import changed_for, prepare
from service.model.snapshot import Snapshot
from service.runtime.settings import Settings
from service.store.attempts import Assignment
from service.submission import read_submission
from tests.support.cases import TINY
from worker.answer import Timing, answer
from worker.writer import Writer

SETTINGS = Settings()


def kept(document, **options):
    text = document if isinstance(document, bytes) else json.dumps(document).encode()
    return compacted(read_submission(text, options, SETTINGS, has_question=False).as_catalogue())


def compacted(catalogue):
    return Snapshot.of(catalogue).catalogue()


def stored_patch(changes):
    patch, options = parse_patch(json.dumps(changes).encode(), SETTINGS)
    patch = patch or Patch()
    patch.rules = {rule: options[rule] or [] for rule in RULE_OPTIONS if rule in options}
    return patch


def changed(catalogue, changes):
    return apply(catalogue, stored_patch(changes), is_stored=True)


def exported(catalogue):
    return json.loads(b"".join(document_json(catalogue, {})))


def checked(catalogue, changes, is_ask_only=False, **values):
    given = Given.of(values)
    options = options_on({}, given, SETTINGS)
    patch = parse_patch(json.dumps(changes).encode(), SETTINGS)[0]
    if is_ask_only:
        ask_only.check_request({}, patch, options)
    return prepare(changed_for(catalogue, patch, given.lifted, options, is_ask_only), options)


def answered(question):
    return answer(question, Timing(started=time.perf_counter(), longest=60, pause=1), on_progress=lambda _: None)


def asked(catalogue, changes, **values):
    return answered(checked(catalogue, changes, **values))


def finish_with_tiny(attempt):
    """Ends an attempt as a worker would, and returns the store's verdict."""
    assignment = Assignment(1, False, Shared(), [], set(), 0, None, 0)
    writer = Writer(attempt, assignment, time.perf_counter())
    writer.add(0, PackedQuestion(), asked(kept(TINY), {}))
    return writer.write("succeeded")
