"""Health checks and metrics. They need no key, and say nothing about any job."""

import tempfile

from flask import Blueprint, Response, current_app
from prometheus_client import generate_latest

from service.api.context import context, reply
from service.api.metrics import MetricsCollector
from service.errors import Misconfigured, Unavailable
from service.schemas.job import Health
from service.store.connection import StoreError
from service.store.metrics import read_metrics
from service.store.requirements import check_rights, lasting_fault
from service.store.workers import count_workers

PROBE_BYTES = 65536  # A temporary folder with less free space than this counts as full.

routes = Blueprint("operations", __name__)


@routes.get("/healthz")
def healthz() -> Response:
    return reply(Health())


@routes.get("/readyz")
def readyz() -> Response:
    """Try each thing that a job passes through."""
    with tempfile.TemporaryFile() as upload:
        upload.write(bytes(PROBE_BYTES))
    context().readers.check_ready()
    try:
        check_rights(context().store)
    except Misconfigured as error:
        raise Unavailable(str(error)) from None
    except StoreError as error:
        fault = lasting_fault(error)
        if fault:
            raise Unavailable(str(fault)) from None
        raise
    if not count_workers(context().store):
        raise Unavailable("No worker is listening. One that has just started may still be compiling.")
    return reply(Health())


@routes.get("/metrics")
def metrics() -> Response:
    current_app.extensions["metrics"].flush()
    text = generate_latest(MetricsCollector(read_metrics(context().store)))
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")
