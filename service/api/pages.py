"""The web page, the interactive docs, and the description that they are made from."""

from pathlib import Path

import flask_swagger_ui
from flask import Blueprint, Response, current_app, send_from_directory

from service.api.openapi import openapi_json, openapi_yaml

SWAGGER_UI = Path(flask_swagger_ui.__file__).parent / "dist"

routes = Blueprint("pages", __name__)


@routes.get("/")
def home() -> Response:
    return current_app.send_static_file("index.html")


@routes.get("/docs")
def docs() -> Response:
    return current_app.send_static_file("docs.html")


@routes.get("/docs/<name>")
def docs_asset(name: str) -> Response:
    return send_from_directory(SWAGGER_UI, name)


@routes.get("/openapi.yaml")
def description() -> Response:
    return Response(openapi_yaml(), mimetype="application/yaml")


@routes.get("/openapi.json")
def description_as_json() -> Response:
    return Response(openapi_json(), mimetype="application/json")
