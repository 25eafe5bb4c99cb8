"""The routes of jobs."""

import re
import time
from collections.abc import Iterator

from flask import Blueprint, Response, g, request

from service.api.context import context, query, reply
from service.api.intake import Read, bodiless_write, check_webhook, marked_if_replayed, receive, request_info
from service.api.kept import KeptRequests, on_latest_version
from service.api.requests import ParsedRequest, Purpose, RequestInfo
from service.errors import SetCoverError
from service.model.cover_map import map_geojson
from service.model.cover_table import allocation_csv, chosen_sets, cover_csv, elements_csv
from service.model.packed_input import PackedJob
from service.schemas.instance import Validation
from service.schemas.job import ENDED
from service.schemas.requests import WAIT_ENDS_SECONDS, AnswerQuery, AnswersQuery, ListQuery, SetsQuery, WaitQuery
from service.store.connection import Stale
from service.store.instances import Instances
from service.store.jobs import Jobs

CANCEL_WAIT_SECONDS = 5
TABLES = {"cover": cover_csv, "elements": elements_csv, "allocation": allocation_csv}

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
    info = request_info("validation")
    with receive(info) as read:
        parsed = read()
    job = on_latest_version(lambda: _packed(parsed, info))
    return reply(Validation(**dict(job.summary), table=parsed.table))


@routes.get("/jobs")
def page() -> Response:
    wanted = query(ListQuery)
    return reply(_jobs().page(wanted.status, wanted.limit, wanted.cursor))


@routes.get("/jobs/<job_id>")
def get(job_id: str) -> Response:
    return _wait_for(job_id, query(WaitQuery).wait)[1]


@routes.get("/jobs/<job_id>/answers")
def answers(job_id: str) -> Response:
    wanted = query(AnswersQuery)
    return _json(_jobs().answers(job_id, wanted.offset, wanted.limit))


@routes.post("/jobs/<job_id>/cancel")
def cancel(job_id: str) -> Response:
    is_replayed = _jobs().stop("cancel", job_id, bodiless_write().idempotency)
    return marked_if_replayed(_wait_for(job_id, CANCEL_WAIT_SECONDS)[1], is_replayed)


@routes.delete("/jobs/<job_id>")
def delete(job_id: str) -> Response:
    is_replayed = _jobs().stop("delete", job_id, bodiless_write().idempotency)
    return marked_if_replayed(Response(status=204), is_replayed)


@routes.get("/jobs/<job_id>/<any(cover, elements, allocation):name>.csv")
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
    return Jobs(context().store, g.caller.owner)


def _json(body: bytes | Iterator[bytes]) -> Response:
    return Response(body, content_type="application/json")


def _wait_for(job_id: str, seconds: float, is_new: bool = False) -> tuple[str, Response]:
    """Return the job's status and the reply, once it has ended or the time is over."""
    jobs = _jobs()
    seconds = min(seconds, g.started + WAIT_ENDS_SECONDS - time.perf_counter())
    context().listener.wait(job_id, lambda: jobs.is_open(job_id), seconds, is_new)
    status, body = jobs.get(job_id)
    return status, _json(body)


def _submit(purpose: Purpose) -> Response:
    jobs = _jobs()
    info = request_info(purpose)
    # A full store refuses before the parsing. A retry must find its job, even so.
    with receive(info, lambda: None if info.write.idempotency.key else jobs.check_capacity()) as read:
        job_id, is_replayed, wait = _accept(jobs, read, info)
    g.job_id = job_id
    status, response = _wait_for(job_id, wait, is_new=not is_replayed)
    response.status_code = 200 if wait and status in ENDED else 202
    response.headers["Location"] = f"{request.script_root}/v1/jobs/{job_id}"
    return marked_if_replayed(response, is_replayed)


def _accept(jobs: Jobs, read: Read, info: RequestInfo) -> tuple[str, bool, float]:
    """Store the job. Return its id, whether it is a replay, and how long to wait, without the file in memory."""
    parsed = read()

    def submit() -> tuple[str, bool]:
        nonlocal parsed
        job = _packed(parsed, info)
        try:
            accepted = jobs.submit(job, parsed.write.idempotency)
        except Stale:
            if parsed.packed:
                parsed = read()
            raise
        if job.options.deadline:
            context().deadlines.expect(job.options.deadline)
        return accepted

    try:
        job_id, is_replayed = on_latest_version(submit)
    except SetCoverError:  # Its instance may have changed or gone since the request that this one repeats.
        earlier = jobs.made_by(parsed.write.idempotency)
        if earlier is None:
            raise
        return earlier, True, parsed.wait
    return job_id, is_replayed, parsed.wait


def _packed(parsed: ParsedRequest, info: RequestInfo) -> PackedJob:
    if isinstance(parsed.packed, PackedJob):
        job = parsed.packed
    else:
        kept = KeptRequests(Instances(context().store, info.caller.instance_owner), context().catalogues, info)
        job = kept.batch(parsed) if parsed.questions else kept.job(parsed)
    check_webhook(job.options.webhook)
    return job
