"""Health checks and metrics. They need no key, and say nothing about any job."""

import tempfile
from collections.abc import Iterator
from itertools import accumulate

from flask import Blueprint, Response
from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from service.api.context import context, reply
from service.errors import Misconfigured, Unavailable
from service.schemas.job import ENDED, Health
from service.schemas.problem import CODES
from service.store.census import Census, count_workers, take_census
from service.store.connection import StoreError
from service.store.requirements import check_rights, lasting_fault

BUCKETS = 23  # Powers of two, from 1 ms to 70 minutes.
PROBE_BYTES = 65536  # A temporary folder with less room than this counts as full.

routes = Blueprint("operations", __name__)


@routes.get("/healthz")
def healthz() -> Response:
    return reply(Health())


@routes.get("/readyz")
def readyz() -> Response:
    """Tries each thing that a job passes through."""
    with tempfile.TemporaryFile() as upload:
        upload.write(bytes(PROBE_BYTES))
    context().readers.check_ready()
    try:
        check_rights(context().store)
    except (Misconfigured, StoreError) as error:
        if fault := error if isinstance(error, Misconfigured) else lasting_fault(error):
            raise Unavailable(str(fault)) from None
        raise
    if not count_workers(context().store):
        raise Unavailable("No worker is listening. One that has just started may still be compiling.")
    return reply(Health())


@routes.get("/metrics")
def metrics() -> Response:
    context().error_counts.flush()
    text = generate_latest(_CensusCollector(take_census(context().store)))
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")


class _CensusCollector(Collector):
    def __init__(self, census: Census) -> None:
        self.census = census

    def collect(self) -> Iterator[Metric]:
        census, count = self.census, self._count
        yield GaugeMetricFamily("setcover_queue_depth", "Jobs that wait for a worker.", census.queued)
        yield GaugeMetricFamily("setcover_jobs_running", "Jobs that a worker has.", census.running)
        yield GaugeMetricFamily("setcover_workers", "Warm workers, busy or idle.", census.workers)
        yield GaugeMetricFamily("setcover_store_bytes", "Memory that the store uses.", census.store_bytes)
        yield GaugeMetricFamily(
            "setcover_store_reserved_bytes", "Set aside for results that are to come.", count("reserved_bytes")
        )
        yield GaugeMetricFamily(
            "setcover_store_limit_bytes", "Used and reserved bytes at which jobs are refused.", census.store_limit_bytes
        )
        yield self._errors()
        yield CounterMetricFamily("setcover_jobs_submitted", "Jobs accepted.", count("submitted"))
        yield CounterMetricFamily(
            "setcover_jobs_recovered", "Jobs queued again after a worker died.", count("recovered")
        )
        yield self._outcomes("setcover_jobs_ended", "Jobs that reached a final state.", "", ENDED)
        yield self._outcomes("setcover_webhooks", "Tries to deliver a webhook.", "webhook_", ("delivered", "failed"))
        yield self._durations("wait", "From acceptance to the first start.")
        yield self._durations("solve", "Of the attempt that ended the job.")

    def _count(self, name: str) -> float:
        return self.census.counts.get(name, 0)

    def _errors(self) -> Metric:
        """The usual statuses are there from the start, so that an alert sees their first rise."""
        family = CounterMetricFamily("setcover_http_errors", "Refusals and errors, by status.", labels=["status"])
        counted = {name.removeprefix("http:") for name in self.census.counts if name.startswith("http:")}
        for status in sorted(counted | {*map(str, CODES), "500"}):
            family.add_metric([status], self._count(f"http:{status}"))
        return family

    def _outcomes(self, name: str, description: str, prefix: str, outcomes: tuple[str, ...]) -> Metric:
        family = CounterMetricFamily(name, description, labels=["outcome"])
        for outcome in outcomes:
            family.add_metric([outcome], self._count(prefix + outcome))
        return family

    def _durations(self, name: str, description: str) -> Metric:
        totals = list(accumulate(self._count(f"{name}:{power}") for power in range(64)))
        buckets = [(str(2**power / 1000), totals[power]) for power in range(BUCKETS)] + [("+Inf", totals[-1])]
        return HistogramMetricFamily(
            f"setcover_{name}_seconds", description, buckets, self._count(f"{name}:sum") / 1000
        )
