"""The routes of jobs."""

import re

from flask import Blueprint, Response, g, request, url_for

from service.api.context import context, query, reply
from service.api.intake import check_webhook, idempotency_key, receive
from service.api.kept import KeptRequest
from service.api.parsing import ParsedRequest, Purpose
from service.errors import NotFound
from service.model.cover_map import map_geojson
from service.model.cover_table import chosen_sets, cover_csv, elements_csv
from service.model.packed_input import PackedJob
from service.schemas.instance import Validation
from service.schemas.job import ENDED
from service.schemas.requests import AnswerQuery, ListQuery, SetsQuery, WaitQuery
from service.store.instances import Instances
from service.store.jobs import Jobs

CANCEL_WAIT_SECONDS = 5
TABLES = {"cover": cover_csv, "elements": elements_csv}

routes = Blueprint("jobs", __name__, url_prefix="/v1")


@routes.url_value_preprocessor
def _note_job_id(_endpoint: str | None, values: dict[str, str] | None) -> None:
    if values and re.fullmatch("[0-9a-f]{32}", values.get("job_id", "")):
        g.job_id = values["job_id"]


@routes.post("/jobs")
def submit() -> Response:
    return _submit("job")


@routes.post("/batches")
def submit_batch() -> Response:
    return _submit("batch")


@routes.post("/validate")
def validate() -> Response:
    parsed = receive("validation")
    return reply(Validation(**dict(_packed(parsed, is_submitted=False).summary), table=parsed.table))


@routes.get("/jobs")
def page() -> Response:
    wanted = query(ListQuery)
    return reply(_jobs().page(wanted.status, wanted.limit, wanted.cursor))


@routes.get("/jobs/<job_id>")
def get(job_id: str) -> Response:
    return _wait_for(job_id, query(WaitQuery).wait)[1]


@routes.post("/jobs/<job_id>/cancel")
def cancel(job_id: str) -> Response:
    _jobs().cancel(job_id)
    return _wait_for(job_id, CANCEL_WAIT_SECONDS)[1]


@routes.delete("/jobs/<job_id>")
def delete(job_id: str) -> Response:
    _jobs().delete(job_id)
    return Response(status=204)


@routes.get("/jobs/<job_id>/<any(cover, elements):name>.csv")
def table(job_id: str, name: str) -> Response:
    answer = query(AnswerQuery).answer if "answer" in request.args else None  # Other parameters are ignored.
    text = TABLES[name](_jobs().outcome(job_id).sets_of(answer))
    return Response(text, mimetype="text/csv", headers={"Content-Disposition": f'attachment; filename="{name}.csv"'})


@routes.get("/jobs/<job_id>/map.geojson")
def geojson(job_id: str) -> Response:
    text = map_geojson(_jobs().outcome(job_id).sets_of(query(AnswerQuery).answer))
    headers = {"Content-Disposition": 'attachment; filename="map.geojson"'}
    return Response(text, mimetype="application/geo+json", headers=headers)


@routes.get("/jobs/<job_id>/sets")
def sets(job_id: str) -> Response:
    wanted = query(SetsQuery)
    return reply(chosen_sets(_jobs().outcome(job_id).sets_of(wanted.answer), wanted.offset, wanted.limit))


def _jobs() -> Jobs:
    return Jobs(context().store, g.owner)


def _wait_for(job_id: str, seconds: float) -> tuple[str, Response]:
    jobs = _jobs()
    context().endings.wait(job_id, lambda: jobs.is_open(job_id), seconds)
    status, job = jobs.get(job_id)
    return status, Response(job + b"\n", mimetype="application/json")


def _submit(purpose: Purpose) -> Response:
    job_id, repeated, wait = _accept(purpose)
    g.job_id = job_id
    status, response = _wait_for(job_id, wait)
    response.status_code = 200 if wait and status in ENDED else 202
    response.location = url_for(".get", job_id=job_id)
    if repeated:
        response.headers["Idempotent-Replayed"] = "true"
    return response


def _accept(purpose: Purpose) -> tuple[str, bool, float]:
    """Store the job. The file is out of memory again before the client starts to wait."""
    jobs, key = _jobs(), idempotency_key()
    # A full store refuses before the parsing. A retry must find its job, even so.
    parsed = receive(purpose, before_heavy_read=lambda: None if key else jobs.check_room())
    try:
        job = _packed(parsed, is_submitted=True)
    except NotFound:  # Its instance may have gone since the request that this one repeats.
        if key and (job_id := jobs.made_by(key, parsed.fingerprint)):
            return job_id, True, parsed.wait
        raise
    job_id, repeated = jobs.submit(job, key, parsed.fingerprint)
    if job.options.deadline:
        context().deadlines.expect(job.options.deadline)
    return job_id, repeated, parsed.wait


def _packed(parsed: ParsedRequest, is_submitted: bool) -> PackedJob:
    kept = KeptRequest(Instances(context().store, g.owner), context().catalogues)
    if isinstance(parsed.packed, PackedJob):
        job = parsed.packed
    elif parsed.questions is None:
        job = kept.as_job(parsed.given, parsed.changes, is_submitted)
    else:
        job = kept.as_batch(parsed.given, parsed.questions)
    check_webhook(job.options)
    return job
