"""Every route."""

from pydantic import BaseModel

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
from service.schemas.job import AnswerPage, Health, Job, JobList
from service.schemas.options import Options
from service.schemas.requests import (
    LONGEST_IDEMPOTENCY_KEY,
    AnswerQuery,
    AnswersQuery,
    BatchDocument,
    InstanceDocument,
    InstancesQuery,
    ListQuery,
    PatchDocument,
    SearchQuery,
    SetsQuery,
    WaitQuery,
)
from service.schemas.result import ChosenSets

BATCH_EXAMPLE = {"questions": [{"sets": {"north": ["a", "b"], "south": ["b"]}}, {"sets": [[1, 2], [2, 3]]}]}
PATCH_EXAMPLE = {"add": {"north": {"a": -1}}, "costs": {"south": 2}}
TABLES = {"cover": "chosen set", "elements": "element", "allocation": "set and element that it gives"}

# The statuses of the problems that a kind of route can have.
ANY_RECORD = (401, 403, 503)
ONE_RECORD = (*ANY_RECORD, 404)
WITH_BODY = (*ONE_RECORD, 400, 408, 409, 413, 414, 422, 429)

JOB_ID = {"name": "id", "in": "path", "required": True, "schema": TEXT}
INSTANCE_ID = JOB_ID | {"description": "An instance's id or name."}
KEY = header(
    "Idempotency-Key",
    "Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.",
    schema=TEXT | {"minLength": 1, "maxLength": LONGEST_IDEMPOTENCY_KEY},
)
CONDITIONS = [
    header("If-Match", 'Write only if the instance has this version, in quotes: `"7"`. `*` is any.'),
    header("If-None-Match", "With `*`, write only if there is no such instance."),
]
LOCATION = {"Location": {"schema": TEXT, "required": True}}
ETAG = {"ETag": {"description": "The version, in quotes.", "schema": TEXT, "required": True}}
GONE = {204: {"description": "It is gone."}}


def paths() -> Document:
    return _job_paths() | _result_paths() | _instance_paths() | _operation_paths()


def _job_paths() -> Document:
    (wait,) = query_parameters(WaitQuery)
    traceparent = header("traceparent", "The W3C trace that the job's log lines, spans and webhook belong to.")
    submitting = [wait | {"example": 10}, *query_parameters(Options), KEY, traceparent]
    accepted = {
        200: reply("The job ended within `wait`.", Job) | {"headers": LOCATION},
        202: reply("The job was accepted.", Job) | {"headers": LOCATION},
    }
    job = {200: reply("The job.", Job)}
    stopping = (*ONE_RECORD, 409, 422)
    return {
        "/v1/jobs": {
            "post": operation(
                "submit_job",
                "Submit an instance",
                accepted,
                WITH_BODY,
                parameters=submitting,
                requestBody=instance_body(),
            ),
            "get": operation(
                "list_jobs",
                "List jobs, newest first",
                {200: reply("A page.", JobList)},
                (*ANY_RECORD, 422),
                parameters=query_parameters(ListQuery),
            ),
        },
        "/v1/batches": {
            "post": operation(
                "submit_batch",
                "Submit many questions as one job",
                accepted,
                WITH_BODY,
                parameters=submitting,
                requestBody=json_body(BatchDocument, example=BATCH_EXAMPLE),
            )
        },
        "/v1/jobs/{id}": {
            "get": operation(
                "get_job", "Get a job, or wait for it", job, (*ONE_RECORD, 422), parameters=[JOB_ID, wait]
            ),
            "delete": operation("delete_job", "Stop a job and forget it", GONE, stopping, parameters=[JOB_ID, KEY]),
        },
        "/v1/jobs/{id}/cancel": {
            "post": operation(
                "cancel_job", "Stop a job and keep its best cover", job, stopping, parameters=[JOB_ID, KEY]
            )
        },
        "/v1/validate": {
            "post": operation(
                "validate",
                "See how an instance is read, without solving it",
                {200: reply("How it was read.", Validation)},
                WITH_BODY,
                parameters=query_parameters(Options),
                requestBody=instance_body(),
            )
        },
    }


def _result_paths() -> Document:
    def get(name: str, summary: str, found: Document, query: type[BaseModel]) -> Document:
        parameters = [JOB_ID, *query_parameters(query)]
        return {"get": operation(name, summary, {200: found}, (*ONE_RECORD, 422), parameters=parameters)}

    points = {"description": "Points.", "content": {"application/geo+json": {"schema": {"type": "object"}}}}
    routes = {
        "answers": get("get_answers", "A job's answers, page by page", reply("A page.", AnswerPage), AnswersQuery),
        "sets": get(
            "get_chosen_sets", "The chosen sets, with what each covers", reply("A page.", ChosenSets), SetsQuery
        ),
        "map.geojson": get(
            "get_map", "For points on the globe: the chosen sets and every element, as GeoJSON", points, AnswerQuery
        ),
    }
    for name, row in TABLES.items():
        table = {"description": f"A row for each {row}.", "content": {"text/csv": {"schema": TEXT}}}
        routes[f"{name}.csv"] = get(f"get_{name}_csv", f"The {name} as a table", table, AnswerQuery)
    return {f"/v1/jobs/{{id}}/{name}": route for name, route in routes.items()}


def _instance_paths() -> Document:
    def get(name: str, summary: str, found: Document) -> Document:
        return operation(name, summary, {200: found}, ONE_RECORD, parameters=[INSTANCE_ID])

    created = {201: reply("It is kept.", KeptInstance) | {"headers": LOCATION | ETAG}}
    described = reply("Its description.", KeptInstance) | {"headers": ETAG}
    writing = [INSTANCE_ID, KEY, *CONDITIONS]
    return {
        "/v1/instances": {
            "post": operation(
                "keep_instance",
                "Read an instance and keep it under a new id",
                created,
                WITH_BODY,
                parameters=[*query_parameters(Options), KEY],
                requestBody=instance_body(),
            ),
            "get": operation(
                "list_instances",
                "List kept instances, newest first",
                {200: reply("A page.", InstanceList)},
                (*ANY_RECORD, 422),
                parameters=query_parameters(InstancesQuery),
            ),
        },
        "/v1/instances/{id}": {
            "get": get("get_instance", "Get a kept instance", described),
            "put": operation(
                "put_instance",
                "Keep an instance under a name, or replace the one that has it",
                {200: described} | created,
                (*WITH_BODY, 412),
                parameters=[*writing, *query_parameters(Options)],
                requestBody=instance_body(),
            ),
            "patch": operation(
                "patch_instance",
                "Change an instance in place, all or nothing",
                {200: described},
                (*WITH_BODY, 412),
                parameters=writing,
                requestBody=json_body(PatchDocument, example=PATCH_EXAMPLE),
            ),
            "delete": operation(
                "delete_instance",
                "Forget an instance; its jobs go on",
                GONE,
                (*ONE_RECORD, 409, 412, 422),
                parameters=writing,
            ),
        },
        "/v1/instances/{id}/document": {
            "get": get(
                "get_instance_document",
                "The instance as JSON that can be posted again",
                reply("It, without any coordinates.", InstanceDocument) | {"headers": ETAG},
            )
        },
        "/v1/instances/{id}/sets": {
            "get": operation(
                "search_instance_sets",
                "Find sets by name",
                {200: reply("The closest names.", SetNames)},
                (*ONE_RECORD, 422),
                parameters=[INSTANCE_ID, *query_parameters(SearchQuery)],
            )
        },
        "/v1/instances/{id}/points": {"get": get("get_instance_points", "Its coordinates", reply("They.", Points))},
    }


def _operation_paths() -> Document:
    healthy = {200: reply("It is.", Health)}
    return {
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
