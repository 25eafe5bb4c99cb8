"""Every earlier stored format, converted to today's when a record is first used. lua/upgrade.lua moves the keys.

An instance's bytes carry a version of their own: see model/stored_form.py.
"""

import json
from itertools import islice
from typing import Any

import msgspec

from service.model.attributes import set_rules
from service.model.catalogue import Catalogue, Listed
from service.model.document import rule_lists
from service.model.given import READING_OPTIONS
from service.model.name_table import NameTable
from service.model.packed_input import PackedQuestion, PackedQuestions, Shared, Source, Version
from service.model.patch import Patch
from service.model.snapshot import Snapshot
from service.model.stored_form import from_bytes
from service.schemas.instance import InstanceSummary
from service.schemas.job import BatchAnswer
from service.schemas.problem import ProblemDetails
from service.schemas.result import Result
from service.store import answers, records
from service.store.connection import Store, flatten, job_key

SNAPSHOT_FIELDS = ("universe", "options")  # What an instance had before format 5, beside its bytes.
OBSOLETE_JOB_FIELDS = ("instance", "changes", "questions", "cover", "pieces")
FIELDS_AT_ONCE = 1000  # A script takes about 8,000 arguments.


def is_outdated(record: records.Record) -> bool:
    return record["version"] is not None and int(record["version"]) < records.FORMAT_VERSION


def snapshot(record: records.Record) -> Snapshot:
    """Convert an instance of formats 2 to 4, whose rules stood among its options."""
    whole = from_bytes(record["instance"])
    catalogue = Catalogue.of_whole(whole)
    catalogue.has_costs |= whole.format in ("orlib", "rail")
    if len(whole.set_names) and type(whole.set_names[0]) is int:  # Numbered sets, of which some may be removed.
        catalogue.sets = NameTable(whole.set_names, first_number=0)
    universe = json.loads(record["universe"] or '"all"')
    catalogue.universe = (
        Listed(universe, catalogue.elements.find_all(universe)) if isinstance(universe, list) else universe
    )

    options = json.loads(record["options"])
    own = rule_lists(catalogue)
    required = [name for name in options.get("required", []) if catalogue.sets.find(name) >= 0]
    rules = {
        "required": own.get("required", []) + required,
        "forbidden": own.get("forbidden", []) + options.get("forbidden", []),
    }
    set_rules(catalogue, Patch(rules=rules, absent_sets=rules["forbidden"]), is_stored=True)
    return Snapshot.of(catalogue)


def job(store: Store, job_id: str) -> None:
    """Rewrite a job of formats 1 to 4. Several processes may do so at once."""
    record = {name.decode(): value for name, value in store.redis.hgetall(job_key(job_id)).items()}
    if not record or not is_outdated(record):
        return
    fields = _questions(record) | (_batch_answers(record) if "batch" in record else _single_answer(record))
    fields["summary"] = InstanceSummary.model_validate_json(record["summary"]).model_dump_json()
    if "error" in record:
        fields["error"] = ProblemDetails.model_validate_json(record["error"]).model_dump_json()

    remaining = iter(fields.items())
    while some := dict(islice(remaining, FIELDS_AT_ONCE)):
        store.change("upgrade_job", job_id, record["version"], "", *flatten(some))
    obsolete = " ".join([*OBSOLETE_JOB_FIELDS, *(name for name in record if name.startswith("answers:"))])
    store.change("upgrade_job", job_id, record["version"], obsolete, "version", records.FORMAT_VERSION)


def _questions(record: records.Record) -> dict[str, Any]:
    is_open = record["status"] in (b"queued", b"running")
    if "questions" in record and (is_open or "overdue" in record):
        questions = records.QUESTIONS.decode(record["questions"])
    elif is_open:
        kept = record.get("kept", b"").decode()
        instance = record.get("instance", b"")
        questions = [PackedQuestion(record["options"], instance, kept=kept, changes=record.get("changes", b""))]
    else:
        return {}
    sources = {}
    for question in questions:
        if question.kept:  # It has its instance's options already. Those for reading are compared with the kept ones.
            options = json.loads(question.options)
            as_read = msgspec.json.encode({name: options[name] for name in READING_OPTIONS & options.keys()})
            sources[question.kept] = Source(Version(question.kept, 0, question.kept, 1, question.kept), as_read)
    return records.question_fields(PackedQuestions.of(questions), Shared(sources=sources))


def _single_answer(record: records.Record) -> dict[str, Any]:
    if not record.get("result"):
        return {}
    result = Result.model_validate(json.loads(record["result"]) | json.loads(record["cover"]))
    return {"progress": result.model_dump_json()}


def _batch_answers(record: records.Record) -> dict[str, Any]:
    pieces = [record[f"answers:{number}"] for number in range(1, int(record.get("pieces", 0)) + 1)]
    fields = {}
    for index, document in enumerate(json.loads(b"[" + b",".join(pieces) + b"]")):
        answer = BatchAnswer.model_validate(document)
        letter = answers.REFUSED if answer.error else answers.UNPROVEN  # They are counted, so only failing matters.
        fields[answers.field_of(index)] = letter + answer.model_dump_json().encode()
    return fields
