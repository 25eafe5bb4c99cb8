"""Every route."""

from service.api.openapi.parts import (
    TEXT,
    Document,
    header,
    instance_body,
    json_body,
    operation,
    query_parameters,
    reply,
)
from service.schemas.instance import InstanceList, KeptInstance, Points, SetNames, Validation
from service.schemas.job import Health, Job, JobList
from service.schemas.options import Options
from service.schemas.requests import (
    LONGEST_IDEMPOTENCY_KEY,
    AnswerQuery,
    BatchDocument,
    ListQuery,
    PageQuery,
    SearchQuery,
    SetsQuery,
    WaitQuery,
)
from service.schemas.result import ChosenSets

BATCH_EXAMPLE = {"questions": [{"sets": {"north": ["a", "b"], "south": ["b"]}}, {"sets": [[1, 2], [2, 3]]}]}


def paths() -> Document:
    any_job, one_job = (401, 403, 503), (401, 403, 404, 503)
    job_id = {"name": "id", "in": "path", "required": True, "schema": TEXT}
    key = header(
        "Idempotency-Key", "Requests with one key make one job.", schema=TEXT | {"maxLength": LONGEST_IDEMPOTENCY_KEY}
    )
    wait = query_parameters(WaitQuery)
    location = {"headers": {"Location": {"schema": TEXT, "required": True}}}
    traceparent = header("traceparent", "The W3C trace that the job's log lines, spans and webhook belong to.")
    submitting = [wait[0] | {"example": 10}, *query_parameters(Options), key, traceparent]
    refusals = (*one_job, 400, 408, 409, 413, 414, 422, 429)
    accepted = {
        200: reply("The job ended within `wait`.", Job) | location,
        202: reply("The job was accepted.", Job) | location,
    }
    job, healthy = {200: reply("The job.", Job)}, {200: reply("It is.", Health)}
    return {
        "/v1/jobs": {
            "post": operation(
                "submit_job",
                "Submit an instance",
                accepted,
                refusals,
                parameters=submitting,
                requestBody=instance_body(),
            ),
            "get": operation(
                "list_jobs",
                "List jobs, newest first",
                {200: reply("A page.", JobList)},
                (*any_job, 422),
                parameters=query_parameters(ListQuery),
            ),
        },
        "/v1/batches": {
            "post": operation(
                "submit_batch",
                "Submit many questions as one job",
                accepted,
                refusals,
                parameters=submitting,
                requestBody=json_body(BatchDocument, example=BATCH_EXAMPLE),
            )
        },
        "/v1/jobs/{id}": {
            "get": operation("get_job", "Get a job, or wait for it", job, (*one_job, 422), parameters=[job_id, *wait]),
            "delete": operation(
                "delete_job",
                "Stop a job and forget it",
                {204: {"description": "It is gone."}},
                one_job,
                parameters=[job_id],
            ),
        },
        "/v1/jobs/{id}/cancel": {
            "post": operation("cancel_job", "Stop a job and keep its best cover", job, one_job, parameters=[job_id])
        },
        **{
            f"/v1/jobs/{{id}}/{name}.csv": {
                "get": operation(
                    f"get_{name}_csv",
                    f"The {name} as a table",
                    {200: {"description": f"A row for each {row}.", "content": {"text/csv": {"schema": TEXT}}}},
                    (*one_job, 422),
                    parameters=[job_id, *query_parameters(AnswerQuery)],
                )
            }
            for name, row in (("cover", "chosen set"), ("elements", "element"))
        },
        "/v1/jobs/{id}/map.geojson": {
            "get": operation(
                "get_map",
                "For points on the globe: the chosen sets and every element, as GeoJSON",
                {200: {"description": "Points.", "content": {"application/geo+json": {"schema": {"type": "object"}}}}},
                (*one_job, 422),
                parameters=[job_id, *query_parameters(AnswerQuery)],
            )
        },
        "/v1/jobs/{id}/sets": {
            "get": operation(
                "get_chosen_sets",
                "The chosen sets, with what each covers",
                {200: reply("A page.", ChosenSets)},
                (*one_job, 422),
                parameters=[job_id, *query_parameters(SetsQuery)],
            )
        },
        "/v1/instances": {
            "post": operation(
                "keep_instance",
                "Read an instance and keep it, to ask about it often",
                {201: reply("It is kept.", KeptInstance) | location},
                (*one_job, 400, 408, 413, 414, 422, 429),
                parameters=[*query_parameters(Options), key],
                requestBody=instance_body(),
            ),
            "get": operation(
                "list_instances",
                "List kept instances, newest first",
                {200: reply("A page.", InstanceList)},
                (*any_job, 422),
                parameters=query_parameters(PageQuery),
            ),
        },
        "/v1/instances/{id}": {
            "get": operation(
                "get_instance", "Get a kept instance", {200: reply("It.", KeptInstance)}, one_job, parameters=[job_id]
            ),
            "delete": operation(
                "delete_instance",
                "Forget an instance; its jobs go on",
                {204: {"description": "It is gone."}},
                one_job,
                parameters=[job_id],
            ),
        },
        "/v1/instances/{id}/sets": {
            "get": operation(
                "search_instance_sets",
                "Find sets by name",
                {200: reply("The closest names.", SetNames)},
                (*one_job, 422),
                parameters=[job_id, *query_parameters(SearchQuery)],
            )
        },
        "/v1/instances/{id}/points": {
            "get": operation(
                "get_instance_points", "Its coordinates", {200: reply("They.", Points)}, one_job, parameters=[job_id]
            )
        },
        "/v1/validate": {
            "post": operation(
                "validate",
                "See how an instance is read, without solving it",
                {200: reply("How it was read.", Validation)},
                (*one_job, 400, 408, 413, 414, 422, 429),
                parameters=query_parameters(Options),
                requestBody=instance_body(),
            )
        },
        "/healthz": {"get": operation("healthz", "Is this process alive?", healthy, ())},
        "/readyz": {"get": operation("readyz", "Could a job be read, stored and solved now?", healthy, (503,))},
        "/metrics": {
            "get": operation(
                "metrics",
                "Prometheus metrics",
                {200: {"description": "Of the whole service.", "content": {"text/plain": {"schema": TEXT}}}},
                (503,),
            )
        },
    }
