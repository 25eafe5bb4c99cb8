"""The /v1 routes."""

import hashlib
import json
import re

from flask import Blueprint, Response, g, request, url_for

from service.api.context import context, reply
from service.api.upload import LARGE_BYTES, Upload, received, single_values
from service.errors import Invalid, validated
from service.model.cover_table import chosen_sets, cover_csv
from service.runtime.webhook_urls import allowed_webhook
from service.schemas.job import ENDED, Job
from service.schemas.requests import LONGEST_IDEMPOTENCY_KEY, ListQuery, SetsQuery, WaitQuery
from service.store.jobs import Idempotency, Jobs
from service.submission import Submission, read_submission

CANCEL_WAIT_SECONDS = 5

routes = Blueprint("jobs", __name__, url_prefix="/v1")


@routes.url_value_preprocessor
def _note_job_id(_endpoint: str | None, values: dict[str, str] | None) -> None:
    if values and re.fullmatch("[0-9a-f]{32}", values.get("job_id", "")):
        g.job_id = values["job_id"]


@routes.post("/jobs")
def submit() -> Response:
    job_id, repeated, wait = _accept()
    g.job_id = job_id
    job = _wait_for(job_id, wait)
    response = reply(job, 200 if wait and job.status in ENDED else 202)
    response.location = url_for(".get", job_id=job_id)
    if repeated:
        response.headers["Idempotent-Replayed"] = "true"
    return response


@routes.post("/validate")
def validate() -> Response:
    with received() as upload:
        return reply(_read(upload)[0].summary)


@routes.get("/jobs")
def page() -> Response:
    query = validated(ListQuery, single_values(request.args))
    return reply(_jobs().page(query.status, query.limit, query.cursor))


@routes.get("/jobs/<job_id>")
def get(job_id: str) -> Response:
    return reply(_wait_for(job_id, validated(WaitQuery, single_values(request.args)).wait))


@routes.post("/jobs/<job_id>/cancel")
def cancel(job_id: str) -> Response:
    _jobs().cancel(job_id)
    return reply(_wait_for(job_id, CANCEL_WAIT_SECONDS))


@routes.delete("/jobs/<job_id>")
def delete(job_id: str) -> Response:
    _jobs().delete(job_id)
    return Response(status=204)


@routes.get("/jobs/<job_id>/cover.csv")
def cover(job_id: str) -> Response:
    table = cover_csv(_jobs().chosen(job_id))
    return Response(table, mimetype="text/csv", headers={"Content-Disposition": 'attachment; filename="cover.csv"'})


@routes.get("/jobs/<job_id>/sets")
def sets(job_id: str) -> Response:
    query = validated(SetsQuery, single_values(request.args))
    return reply(chosen_sets(_jobs().chosen(job_id), query.offset, query.limit))


def _jobs() -> Jobs:
    return Jobs(context().store, g.owner)


def _wait_for(job_id: str, seconds: float) -> Job:
    jobs = _jobs()
    context().endings.wait(job_id, lambda: jobs.status(job_id) in ENDED, seconds)
    return jobs.get(job_id)


def _read(upload: Upload) -> tuple[Submission, float]:
    """The submission, and how long the client wants to wait for it."""
    settings, options = context().settings, dict(upload.options)
    wait = validated(WaitQuery, {"wait": options.pop("wait", 0)}).wait
    submission = read_submission(upload.data, options, settings)
    if (url := submission.question.options.webhook) is not None:
        allowed_webhook(url, settings.webhook_hosts)
    return submission, wait


def _accept() -> tuple[str, bool, float]:
    """Store the job. The file is out of memory again before the client starts to wait."""
    jobs, key = _jobs(), request.headers.get("Idempotency-Key")
    if key and len(key) > LONGEST_IDEMPOTENCY_KEY:
        raise Invalid(f"The Idempotency-Key is longer than {LONGEST_IDEMPOTENCY_KEY} characters.")
    with received() as upload:
        if len(upload.data) > LARGE_BYTES and not key:  # Refuse before parsing. A retry must find its job, even so.
            jobs.check_room()
        submission, wait = _read(upload)
        options, idempotency = submission.question.options, None
        if key:
            fingerprint = hashlib.sha256(json.dumps(options.model_dump(exclude_defaults=True), sort_keys=True).encode())
            fingerprint.update(upload.data)
            idempotency = Idempotency(key, fingerprint.hexdigest())
        return *jobs.submit(
            submission.question.instance, options, submission.summary, submission.parse_ms, idempotency
        ), wait
