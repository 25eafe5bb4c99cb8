import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from flask import Flask
from jsonschema import Draft202012Validator

from service.api import instances, jobs, operations
from service.api.openapi import openapi_json
from tests.support.public_names import listed_names, public_names
from tests.support.stack import ROOT

DESCRIPTION = json.loads(openapi_json())
TOOLS = Path(sys.executable).parent
GENERATED_CLIENT = """
import sys
from client import Client
from client.api.jobs import get_job, submit_job
from client.models import InstanceDocument

service = Client(sys.argv[1])
job = submit_job.sync(client=service, body=InstanceDocument(sets=[[1, 2], [2], [3]]), required=["1"])
print(get_job.sync(job.id, client=service, wait=60).result.cover)
"""
TYPESCRIPT_PROGRAM = """
import createClient from "openapi-fetch";
import type { paths } from "./schema.js";

declare const process: { argv: string[] };
const client = createClient<paths>({ baseUrl: process.argv[2] });
const params = { query: { wait: 60 } };
const solved = await client.POST("/v1/jobs", { params, body: { sets: [[1, 2], [2]], options: { time_limit: 5 } } });
const refused = await client.POST("/v1/jobs", { params, body: { sets: [[1]], universe: [1, 2] } });
console.log(JSON.stringify([solved.data?.result?.cover, refused.error?.code]));
"""


def run(*command, cwd):
    path = {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, cwd=cwd, env=os.environ | path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_committed_description_is_the_served_one(service):
    assert service.call("GET", "/openapi.yaml").body == (ROOT / "openapi.yaml").read_bytes(), "run `make openapi`"


def test_every_route_is_described():
    app = Flask(__name__, static_folder=None)
    for module in (jobs, instances, operations):
        app.register_blueprint(module.routes)
    served = set()
    for rule in app.url_map.iter_rules():
        choice = re.search(r"<any\((.*)\):\w+>", rule.rule)
        paths = [rule.rule.replace(choice[0], word) for word in choice[1].split(", ")] if choice else [rule.rule]
        methods = rule.methods - {"HEAD", "OPTIONS"}
        served |= {(method.lower(), re.sub(r"<\w+>", "{id}", path)) for path in paths for method in methods}
    assert served == {(method, path) for path, methods in DESCRIPTION["paths"].items() for method in methods}


def every_schema():
    def with_parts(schema):
        yield schema
        parts = [schema.get("items"), schema.get("additionalProperties"), *schema.get("properties", {}).values()]
        for part in (*parts, *schema.get("anyOf", []), *schema.get("prefixItems", [])):
            if isinstance(part, dict):
                yield from with_parts(part)

    operations = [operation for methods in DESCRIPTION["paths"].values() for operation in methods.values()]
    parameters = [parameter["schema"] for operation in operations for parameter in operation.get("parameters", [])]
    return [
        part for schema in (*DESCRIPTION["components"]["schemas"].values(), *parameters) for part in with_parts(schema)
    ]


def test_schemas_use_only_keywords_of_json_schema_and_numbers_have_64_bits():
    annotations = {"title", "description", "examples", "x-default"}
    assert {word for schema in every_schema() for word in schema} <= {*Draft202012Validator.VALIDATORS, *annotations}
    numbers = [schema for schema in every_schema() if schema.get("type") in ("number", "integer")]
    assert {(each["type"], each.get("format")) for each in numbers} == {("number", "double"), ("integer", "int64")}


@pytest.mark.parametrize(
    ("option", "good", "bad"), [("time_limit", 0.5, -5), ("max_gap", 1, 1.5), ("copies", 0, -1), ("seed", 0, 2**63)]
)
def test_the_description_refuses_what_the_service_refuses(option, good, bad):
    validator = Draft202012Validator(DESCRIPTION | {"$ref": "#/components/schemas/Options"})
    assert (validator.is_valid({option: good}), validator.is_valid({option: bad})) == (True, False)


def test_the_description_and_the_manual_list_the_same_codes():
    cells = re.findall(r"(?m)^\| [\d, ]+ \| (.*?) \|", (ROOT / "docs/integration.md").read_text())
    assert set(re.findall(r"\w+", " ".join(cells))) == set(DESCRIPTION["components"]["schemas"]["ProblemCode"]["enum"])


def test_public_names_are_only_ever_added():
    assert sorted(listed_names() - public_names()) == [], "users' programs rely on these"
    assert sorted(public_names() - listed_names()) == [], "run `make public-names`"


def test_schemathesis_finds_no_server_error_and_no_departure(stack):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,"
    checks += "response_schema_conformance,use_after_free,ensure_resource_availability"
    effort = (
        ["--max-examples", "200"]
        if os.environ.get("THOROUGH")
        else ["--max-examples", "10", "--phases", "examples,fuzzing"]
    )
    flags = [
        "--url",
        stack.up(max_time_limit=1).url,
        "--checks",
        checks,
        *effort,
        "--seed",
        "1",
        "--suppress-health-check",
        "all",
    ]
    assert "passed" in run("schemathesis", "run", ROOT / "openapi.yaml", *flags, cwd=stack.folder)


def test_a_generated_client_solves_a_job(service, tmp_path):
    flags = ["--path", ROOT / "openapi.yaml", "--meta", "none", "--output-path", "client"]
    run("openapi-python-client", "generate", *flags, cwd=tmp_path)
    assert run(sys.executable, "-c", GENERATED_CLIENT, service.url, cwd=tmp_path) == "[0, 1, 2]\n"


def test_a_generated_typescript_client_compiles_and_solves_a_job(service, tmp_path, program):
    packages = ["openapi-typescript@7", "openapi-fetch@0.14", "typescript@5"]
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "main.ts").write_text(TYPESCRIPT_PROGRAM)
    run(program("npm"), "install", "--no-audit", "--no-fund", "--prefer-offline", *packages, cwd=tmp_path)
    run("node_modules/.bin/openapi-typescript", ROOT / "openapi.yaml", "--output", "schema.d.ts", cwd=tmp_path)
    flags = ["--strict", "--skipLibCheck", "--target", "es2022", "--module", "nodenext"]
    run("node_modules/.bin/tsc", *flags, "main.ts", cwd=tmp_path)
    assert run("node", "main.js", service.url, cwd=tmp_path) == '[[0],"infeasible"]\n'
