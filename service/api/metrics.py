"""The store's counts as Prometheus metrics."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from service.schemas.job import ENDED
from service.schemas.problem import CODES
from service.store.metrics import MICROSECONDS, Metrics

QUESTION_OUTCOMES = ("optimal", "unproven", "no_answer", "refused", "late", "error")
JOB_BUCKETS = 23  # Powers of two, from 1 ms to 70 minutes.
REQUEST_BUCKETS = 18  # From 1 ms to two minutes.
POWERS = 64  # No duration is counted under a higher one.


class MetricsCollector(Collector):
    def __init__(self, metrics: Metrics) -> None:
        self._metrics = metrics

    def collect(self) -> Iterator[Metric]:
        yield from self._gauges()
        yield from self._counters()
        yield self._job_seconds("wait", "From acceptance to the first start.")
        yield self._job_seconds("solve", "Of the attempt that ended the job.")
        yield self._request_seconds()

    def _gauges(self) -> Iterator[Metric]:
        metrics = self._metrics
        for name, description, value in (
            ("queue_depth", "Jobs that wait for a worker.", metrics.queued),
            ("oldest_waiting_job_seconds", "Since it was accepted; 0 if none waits.", metrics.oldest_queued_seconds),
            ("jobs_running", "Jobs that a worker has.", metrics.running),
            ("workers", "Warm workers, busy or idle.", metrics.workers),
            ("store_bytes", "Memory that the store uses.", metrics.store_bytes),
            ("store_reserved_bytes", "Reserved for results that are to come.", self._count("reserved_bytes")),
            ("store_limit_bytes", "Used and reserved bytes at which jobs are refused.", metrics.store_limit_bytes),
        ):
            yield GaugeMetricFamily(f"setcover_{name}", description, value)

    def _counters(self) -> Iterator[Metric]:
        for name, description, field in (
            ("jobs_submitted", "Jobs accepted.", "submitted"),
            ("jobs_recovered", "Jobs queued again after a worker died.", "recovered"),
            ("instance_loads", "Times that a kept instance was not in a process's memory.", "instance_loads"),
        ):
            yield CounterMetricFamily(f"setcover_{name}", description, self._count(field))
        yield self._counter_by("outcome", ENDED, "jobs_ended", "Jobs that reached a final state.", "")
        yield self._counter_by("outcome", QUESTION_OUTCOMES, "questions", "Questions, single or batched.", "questions:")
        yield self._counter_by("outcome", ("delivered", "failed"), "webhooks", "Tries to deliver one.", "webhook_")
        # The usual statuses are there from the start, so that an alert sees their first rise.
        statuses = sorted({*self._fields_after("http:"), *map(str, CODES), "500"})
        yield self._counter_by("status", statuses, "http_errors", "Refusals and errors, by status.", "http:")

    def _counter_by(self, label: str, values: Iterable[str], name: str, description: str, prefix: str) -> Metric:
        family = CounterMetricFamily(f"setcover_{name}", description, labels=[label])
        for value in values:
            family.add_metric([value], self._count(prefix + value))
        return family

    def _job_seconds(self, name: str, description: str) -> Metric:
        seconds = self._count(f"{name}:sum") / 1000
        return HistogramMetricFamily(f"setcover_{name}_seconds", description, self._buckets(name, JOB_BUCKETS), seconds)

    def _request_seconds(self) -> Metric:
        description = "From a request's arrival to the start of its reply, with any wait."
        family = HistogramMetricFamily("setcover_request_seconds", description, labels=["route"])
        routes = {field.rpartition(":")[0] for field in self._fields_after("request:")}
        for route in sorted(routes | {"/v1/jobs"}):
            seconds = self._count(f"request:{route}:sum") / MICROSECONDS
            family.add_metric([route], self._buckets(f"request:{route}", REQUEST_BUCKETS), seconds)
        return family

    def _buckets(self, name: str, number: int) -> list[tuple[str, float]]:
        totals = list(accumulate(self._count(f"{name}:{power}") for power in range(POWERS)))
        buckets = [(str(2**power / 1000), totals[power]) for power in range(number)]
        return [*buckets, ("+Inf", totals[-1])]

    def _fields_after(self, prefix: str) -> list[str]:
        return [field.removeprefix(prefix) for field in self._metrics.counts if field.startswith(prefix)]

    def _count(self, field: str) -> float:
        return self._metrics.counts.get(field, 0)
