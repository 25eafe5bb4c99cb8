"""The OpenAPI description, made from the Pydantic models. `make openapi` writes it to openapi.yaml."""

import json
from functools import cache
from typing import Any

import yaml
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from service import __version__
from service.api.problems import HEADERS, MEDIA_TYPE
from service.schemas.job import ChosenSets, Health, InstanceSummary, Job, JobList, Problem
from service.schemas.options import Options
from service.schemas.requests import LONGEST_IDEMPOTENCY_KEY, InstanceDocument, ListQuery, SetsQuery, WaitQuery

Document = dict[str, Any]

PROBLEMS = {
    400: "The file cannot be read.",
    401: "The key is missing or unknown.",
    403: "A page of another origin called a service without keys.",
    404: "The job is unknown or has expired, or has no cover.",
    409: "The Idempotency-Key was used for another request.",
    413: "The request is above a size limit.",
    414: "The URL is too long. Send long lists of sets in the body.",
    422: "The instance or an option is invalid, or an element cannot be covered.",
    429: "The queue or the store is full.",
    503: "The store is unavailable, or no worker listens.",
}
JSON_EXAMPLES = {
    "names": {
        "sets": {"north": ["a", "b"], "south": ["b", "c"], "all": ["a", "b", "c"]},
        "costs": {"north": 2, "south": 1.5, "all": 4},
    },
    "positions": {"sets": [[1, 4], [1, 2, 3], [2, 3, 5], [3, 4]]},
    "budget": {"sets": {"east": ["a", "b", "c"], "west": ["d", "e"], "hill": ["f"]}, "options": {"budget": 2}},
}
CSV_EXAMPLE = 'supplier,parts,price\nAcme,"bolt, nut",16\nBrill,washer,24\nCorvo,"bolt, nut, washer",32\n'
TEXT, BINARY = {"type": "string"}, {"type": "string", "format": "binary"}


class _Schemas(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> Any:
        """An option that is left out has no value; "null" would be sent as one."""
        described = super().default_schema(schema)
        if described.get("default") in (None, []):
            described.pop("default", None)
        return described


def _ref(model: type[BaseModel]) -> Document:
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def _parameters(model: type[BaseModel]) -> list[Document]:
    parameters = []
    for name, schema in model.model_json_schema(schema_generator=_Schemas)["properties"].items():
        description = schema.pop("description")
        schema.update(next((choice for choice in schema.pop("anyOf", []) if choice.get("type") != "null"), {}))
        if "default" in schema:  # Clients would send it, and the query string would then overrule the body.
            description += f" Default: {json.dumps(schema.pop('default'))}."
        if schema.get("type") == "array":
            schema["items"] = TEXT
        parameters.append({"name": name, "in": "query", "description": description, "schema": schema})
    return parameters


def _reply(description: str, model: type[BaseModel]) -> Document:
    return {"description": description, "content": {"application/json": {"schema": _ref(model)}}}


def _problem(status: int) -> Document:
    headers = {name: {"schema": TEXT, "required": True} for name in HEADERS.get(status, {})}
    content = {MEDIA_TYPE: {"schema": _ref(Problem)}}
    return {"description": PROBLEMS[status], "content": content} | ({"headers": headers} if headers else {})


def _operation(
    name: str, summary: str, replies: dict[int, Document], problems: tuple[int, ...], **rest: Any
) -> Document:
    responses = replies | {status: {"$ref": f"#/components/responses/Problem{status}"} for status in sorted(problems)}
    tag = "jobs" if 401 in problems else "operations"
    security: Document = {"security": [{}, {"key": []}]} if 401 in problems else {}
    return {
        "operationId": name,
        "summary": summary,
        "tags": [tag],
        **security,
        **rest,
        "responses": {str(k): v for k, v in responses.items()},
    }


def _instance_body() -> Document:
    form = {"type": "object", "properties": {"file": BINARY}, "required": ["file"]}
    return {
        "description": "JSON, or a file in any format, plain or gzipped. In a form, options may be fields too.",
        "required": True,
        "content": {
            "application/json": {
                "schema": _ref(InstanceDocument),
                "examples": {k: {"value": v} for k, v in JSON_EXAMPLES.items()},
            },
            "text/csv": {"schema": TEXT, "example": CSV_EXAMPLE},
            "application/octet-stream": {"schema": BINARY},
            "multipart/form-data": {"schema": form},
        },
    }


def _paths() -> Document:
    any_job, one_job = (401, 403, 503), (401, 403, 404, 503)
    job_id = {"name": "id", "in": "path", "required": True, "schema": TEXT}
    key = {
        "name": "Idempotency-Key",
        "in": "header",
        "description": "Requests with one key make one job.",
        "schema": TEXT | {"maxLength": LONGEST_IDEMPOTENCY_KEY},
    }
    wait = _parameters(WaitQuery)
    location = {"headers": {"Location": {"schema": TEXT, "required": True}}}
    accepted = {
        200: _reply("The job ended within `wait`.", Job) | location,
        202: _reply("The job was accepted.", Job) | location,
    }
    job, healthy = {200: _reply("The job.", Job)}, {200: _reply("It is.", Health)}
    return {
        "/v1/jobs": {
            "post": _operation(
                "submit_job",
                "Submit an instance",
                accepted,
                (*any_job, 400, 409, 413, 414, 422, 429),
                parameters=[wait[0] | {"example": 10}, *_parameters(Options), key],
                requestBody=_instance_body(),
            ),
            "get": _operation(
                "list_jobs",
                "List jobs, newest first",
                {200: _reply("A page.", JobList)},
                (*any_job, 422),
                parameters=_parameters(ListQuery),
            ),
        },
        "/v1/jobs/{id}": {
            "get": _operation("get_job", "Get a job, or wait for it", job, (*one_job, 422), parameters=[job_id, *wait]),
            "delete": _operation(
                "delete_job",
                "Stop a job and forget it",
                {204: {"description": "It is gone."}},
                one_job,
                parameters=[job_id],
            ),
        },
        "/v1/jobs/{id}/cancel": {
            "post": _operation("cancel_job", "Stop a job and keep its best cover", job, one_job, parameters=[job_id])
        },
        "/v1/jobs/{id}/cover.csv": {
            "get": _operation(
                "get_cover_csv",
                "The cover as a table",
                {200: {"description": "A row for each set.", "content": {"text/csv": {"schema": TEXT}}}},
                one_job,
                parameters=[job_id],
            )
        },
        "/v1/jobs/{id}/sets": {
            "get": _operation(
                "get_chosen_sets",
                "The chosen sets, with what each covers",
                {200: _reply("A page.", ChosenSets)},
                (*one_job, 422),
                parameters=[job_id, *_parameters(SetsQuery)],
            )
        },
        "/v1/validate": {
            "post": _operation(
                "validate",
                "See how an instance is read, without solving it",
                {200: _reply("How it was read.", InstanceSummary)},
                (400, 401, 403, 413, 414, 422, 429),
                parameters=_parameters(Options),
                requestBody=_instance_body(),
            )
        },
        "/healthz": {"get": _operation("healthz", "Is this process alive?", healthy, ())},
        "/readyz": {"get": _operation("readyz", "Does the store answer, and a warm worker listen?", healthy, (503,))},
        "/metrics": {
            "get": _operation(
                "metrics",
                "Prometheus metrics",
                {200: {"description": "Of the whole service.", "content": {"text/plain": {"schema": TEXT}}}},
                (503,),
            )
        },
    }


@cache
def openapi_json() -> str:
    models = (InstanceDocument, Job, JobList, ChosenSets, Health)
    template = "#/components/schemas/{model}"
    _, schemas = models_json_schema(
        [(model, "validation") for model in models], ref_template=template, schema_generator=_Schemas
    )
    description = "Find the cheapest few sets that cover everything, with a bound on how far from optimal they are."
    document = {
        "openapi": "3.1.0",
        "info": {"title": "setcover", "version": __version__, "description": description},
        "paths": _paths(),
        "components": {
            "schemas": schemas["$defs"],
            "responses": {f"Problem{status}": _problem(status) for status in PROBLEMS},
            "securitySchemes": {
                "key": {"type": "http", "scheme": "bearer", "description": "One of SETCOVER_API_KEYS, if any are set."}
            },
        },
    }
    return json.dumps(document)


@cache
def openapi_yaml() -> str:
    return yaml.safe_dump(json.loads(openapi_json()), sort_keys=False, width=120)


if __name__ == "__main__":
    print(openapi_yaml(), end="")
