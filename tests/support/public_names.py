"""The names that users' programs rely on. `make public-names` adds new ones to the committed list, and removes none."""

import inspect
import json
import re
from pathlib import Path

import setcover_client

from service.api.metrics import MetricsCollector
from service.api.openapi import openapi_json
from service.cli import main
from service.runtime.settings import Settings
from service.store.metrics import Metrics

LIST = Path(__file__).parents[1] / "data/public-names.txt"


def listed_names():
    return set(LIST.read_text().splitlines())


def public_names():
    document = json.loads(openapi_json())
    settings = (f"setting SETCOVER_{name.upper()}" for name in Settings.model_fields)
    return {*_routes(document), *_fields(document), *_flags(), *settings, *_metrics(), *_client()}


def _routes(document):
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield f"route {route} {operation['operationId']}"
            for parameter in operation.get("parameters", []):
                yield f"parameter {route} {parameter['name']}"


def _fields(document):
    """The options are the fields of `Options`."""
    for model, schema in document["components"]["schemas"].items():
        yield from (f"value {model} {value}" for value in _values(schema))
        for name, field in schema.get("properties", {}).items():
            yield f"field {model}.{name}"
            yield from (f"value {model}.{name} {value}" for value in _values(field))


def _values(schema):
    yield from schema.get("enum", [schema["const"]] if "const" in schema else [])
    for part in schema.get("anyOf", [schema["items"]] if "items" in schema else []):
        yield from _values(part)


def _flags():
    for name, command in main.commands.items():
        yield f"command {name}"
        for parameter in command.params:
            flags = (*parameter.opts, *parameter.secondary_opts)
            yield from (f"flag {name} {flag}" for flag in flags if flag.startswith("-"))


def _metrics():
    for family in MetricsCollector(Metrics()).collect():
        for sample in family.samples:
            yield " ".join(["metric", sample.name, *sample.labels])


def _client():
    for name in setcover_client.__all__:
        yield f"client {name}"
        kind = getattr(setcover_client, name)
        if not inspect.isclass(kind):
            continue
        for base in (base for base in kind.__mro__ if base.__module__.startswith("setcover_client")):
            attributes = re.findall(r"\bself\.(\w+)", inspect.getsource(base))
            for member in {*vars(base), *inspect.get_annotations(base), *attributes}:
                if not member.startswith("_") or (name, member) == ("Client", "__init__"):
                    yield f"client {name}.{member}"
                    yield from (f"client {name}.{member}({word}=)" for word in _keywords(getattr(kind, member, None)))


def _keywords(method):
    parameters = inspect.signature(method).parameters.values() if inspect.isroutine(method) else []
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    return [each.name for each in parameters if each.kind in named and each.name != "self"]


if __name__ == "__main__":
    LIST.write_text("".join(f"{name}\n" for name in sorted(listed_names() | public_names())))
