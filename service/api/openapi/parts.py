"""The pieces that the routes are described with."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from service.api.openapi.codes import statuses_by_code
from service.api.problems import HEADERS, MEDIA_TYPE
from service.schemas.problem import ProblemDetails
from service.schemas.reading import Reading
from service.schemas.requests import InstanceDocument

Document = dict[str, Any]

PROBLEMS = {
    400: "The file cannot be read.",
    401: "The key is missing or unknown.",
    403: "The key may only ask; or a service without keys was called from another origin, or not as localhost.",
    404: "The job or instance is unknown or has expired, or lacks what is asked for.",
    408: "The body fell silent before its end.",
    409: "The Idempotency-Key was used for another request, or `add` would take an amount below 0.",
    412: "The instance's version is not what If-Match or If-None-Match asks for.",
    413: "The request is above a size limit.",
    414: "The URL is too long. Send long lists of sets in the body.",
    422: "The instance or an option is invalid, or the question has no answer.",
    429: "The queue or the store is full.",
    503: "The store is unavailable, the file could not be read for now, or no worker listens.",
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
TEXT = {"type": "string"}
BINARY = {"type": "string", "format": "binary"}
BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
FORMATS = {"number": "double", "integer": "int64"}  # Without them, generators take 32 bits, and round costs.


class Schemas(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def normalize_name(self, name: str) -> str:
        return super().normalize_name(name).replace(ProblemDetails.__name__, "Problem")

    def generate_inner(self, schema: Any) -> Any:
        """Pydantic leaves its own words for the bounds of a type that has a validator."""
        described = super().generate_inner(schema)
        for word in [word for word in BOUNDS if word in described]:
            described[BOUNDS[word]] = described.pop(word)
        kind = described.get("type")
        if kind in tuple(FORMATS):
            described["format"] = FORMATS[kind]
        return described

    def default_schema(self, schema: Any) -> Any:
        """Defaults stand in `x-default`. Generators make a field with a `default` required, or send it unasked."""
        described = super().default_schema(schema)
        default = described.pop("default", None)
        if default not in (None, [], ""):
            described["x-default"] = default
        return described


def _ref(model: type[BaseModel]) -> Document:
    return {"$ref": f"#/components/schemas/{Schemas().normalize_name(model.__name__)}"}


def query_parameters(model: type[BaseModel]) -> list[Document]:
    parameters = []
    for name, schema in model.model_json_schema(schema_generator=Schemas)["properties"].items():
        description = schema.pop("description")
        kinds = [kind for kind in schema.pop("anyOf", []) if kind.get("type") != "null"]
        if kinds:
            schema.update(kinds[0] if len(kinds) == 1 else {"anyOf": kinds})
        if "x-default" in schema:
            description += f" Default: {json.dumps(schema.pop('x-default'))}."
        if name in ("required", "forbidden", "initial"):
            schema["items"] = TEXT
        # The page puts these beside the file.
        if name in Reading.model_fields:
            kind = {"x-reading": True}
        else:
            kind = {}
        parameters.append({"name": name, "in": "query", "description": description, "schema": schema} | kind)
    return parameters


def reply(description: str, model: type[BaseModel]) -> Document:
    return {"description": description, "content": {"application/json": {"schema": _ref(model)}}}


def problem_reply(status: int) -> Document:
    headers = {name: {"schema": TEXT, "required": True} for name in HEADERS.get(status, {})}
    content = {MEDIA_TYPE: {"schema": _ref(ProblemDetails)}}
    codes = ", ".join(f"`{code}`" for code, its_status in statuses_by_code().items() if its_status == status)
    description = f"{PROBLEMS[status]} Codes: {codes}."
    return {"description": description, "content": content} | ({"headers": headers} if headers else {})


def problem_code() -> Document:
    """`Problem.code` stays a plain string, so that a generated client can read a code that is added later."""
    description = "What `code` may be in a problem. A later release may add more."
    return TEXT | {"description": description, "enum": list(statuses_by_code())}


def header(name: str, description: str, **more: Any) -> Document:
    return {"name": name, "in": "header", "description": description, "schema": TEXT} | more


def json_body(model: type[BaseModel], **more: Any) -> Document:
    return {"required": True, "content": {"application/json": {"schema": _ref(model)} | more}}


def operation(
    name: str, summary: str, replies: dict[int, Document], problems: tuple[int, ...], **rest: Any
) -> Document:
    responses = replies | {status: {"$ref": f"#/components/responses/Problem{status}"} for status in sorted(problems)}
    if 401 not in problems:
        tag = "operations"
    elif "instance" in name:
        tag = "instances"
    else:
        tag = "jobs"
    security: Document = {"security": [{}, {"key": []}]} if 401 in problems else {}
    return {
        "operationId": name,
        "summary": summary,
        "tags": [tag],
        **security,
        **rest,
        "responses": {str(k): v for k, v in responses.items()},
    }


def instance_body() -> Document:
    form = {"type": "object", "properties": dict.fromkeys(("file", "sets", "elements"), BINARY), "required": ["file"]}
    return {
        "description": "JSON, or a file in any format, plain or gzipped. In a form, options may be fields too. "
        "With the option `instance`, nothing, or JSON with changes to that instance.",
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
