"""The web page, the interactive docs, and the description that they are made from."""

from pathlib import Path

import flask_swagger_ui
from flask import Blueprint, Response, current_app, request, send_from_directory

from service.api.openapi import openapi_json, openapi_yaml

SWAGGER_UI = Path(flask_swagger_ui.__file__).parent / "dist"

routes = Blueprint("pages", __name__)


@routes.get("/")
def home() -> Response:
    return _page("index.html")


@routes.get("/docs")
def docs() -> Response:
    return _page("docs.html")


@routes.get("/docs/<name>")
def docs_asset(name: str) -> Response:
    return send_from_directory(SWAGGER_UI, name)


@routes.get("/openapi.yaml")
def description() -> Response:
    return Response(openapi_yaml(request.script_root), mimetype="application/yaml")


@routes.get("/openapi.json")
def description_as_json() -> Response:
    return Response(openapi_json(request.script_root), mimetype="application/json")


def _page(name: str) -> Response:
    """Its links are relative to a base, which is the proxy's prefix if there is one."""
    text = (Path(current_app.root_path) / "static" / name).read_text(encoding="utf-8")
    if request.script_root:
        base = f'<head>\n  <base href="{request.script_root}/">'
    else:
        base = "<head>"
    return Response(text.replace("<head>", base), mimetype="text/html")
