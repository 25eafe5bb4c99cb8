"""The OpenAPI description, made from the Pydantic models. `make openapi` writes it to openapi.yaml."""

import json
from functools import lru_cache

import yaml
from pydantic.json_schema import models_json_schema

from service import __version__
from service.api.openapi.parts import PROBLEMS, Schemas, problem_code, problem_reply
from service.api.openapi.paths import paths
from service.api.openapi.webhook import webhooks
from service.schemas.event import JobEvent
from service.schemas.instance import InstanceList, Points, SetNames, Validation
from service.schemas.job import AnswerPage, Health, Job, JobList
from service.schemas.requests import BatchDocument, InstanceDocument, PatchDocument
from service.schemas.result import ChosenSets


@lru_cache(4)
def openapi_json(prefix: str = "") -> str:
    sent = (InstanceDocument, PatchDocument, BatchDocument)
    returned = (Job, JobList, AnswerPage, ChosenSets, Health, InstanceList, SetNames, Points, Validation, JobEvent)
    template = "#/components/schemas/{model}"
    _, schemas = models_json_schema(
        [(model, "validation") for model in (*sent, *returned)], ref_template=template, schema_generator=Schemas
    )
    description = "Find the cheapest few sets that cover everything, with a bound on how far from optimal they are."
    document = {
        "openapi": "3.1.0",
        "info": {"title": "setcover", "version": __version__, "description": description},
        **({"servers": [{"url": prefix}]} if prefix else {}),
        "paths": paths(),
        "webhooks": webhooks(),
        "components": {
            "schemas": schemas["$defs"] | {"ProblemCode": problem_code()},
            "responses": {f"Problem{status}": problem_reply(status) for status in PROBLEMS},
            "securitySchemes": {
                "key": {
                    "type": "http",
                    "scheme": "bearer",
                    "description": "One of SETCOVER_API_KEYS or _ASK_KEYS, if any are set.",
                }
            },
        },
    }
    return json.dumps(document)


@lru_cache(4)
def openapi_yaml(prefix: str = "") -> str:
    return yaml.safe_dump(json.loads(openapi_json(prefix)), sort_keys=False, width=120)
