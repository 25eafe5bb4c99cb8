"""What docs/running.md tells an operator to do, and to watch."""

import time

from prometheus_client.parser import text_string_to_metric_families

from tests.support.cases import TINY
from tests.support.stack import Client, eventually


def metric(service, name, **labels):
    families = text_string_to_metric_families(service.call("GET", "/metrics").body.decode())
    samples = [sample for family in families for sample in family.samples]
    return next((each.value for each in samples if each.name == f"setcover_{name}" and each.labels == labels), None)


def test_a_replaced_key_keeps_its_jobs(stack):
    stack.store()
    job_id = Client(stack.api(api_keys="old").port, "old").submit(TINY)["id"]
    port = stack.api(api_keys="new,other", replaced_keys="new:old").port
    statuses = [Client(port, key).call("GET", f"/v1/jobs/{job_id}").status for key in ("new", "other", "old")]
    assert statuses == [200, 404, 401]


def test_any_api_process_reports_the_oldest_job_and_the_requests_of_all(stack):
    stack.store()
    one = Client(stack.api(api_keys="one,other").port, "one")
    other = Client(stack.api(api_keys="one,other").port, "other")
    assert metric(other, "oldest_waiting_job_seconds") == 0

    started = time.monotonic()
    first = one.submit(TINY, wait=0.3)
    other.submit(TINY)
    assert 0.3 <= metric(other, "oldest_waiting_job_seconds") <= time.monotonic() - started
    one.cancel(first["id"])
    assert 0 < metric(other, "oldest_waiting_job_seconds") <= time.monotonic() - started - 0.29

    one.call("GET", "/no/such/route")
    eventually(lambda: metric(other, "request_seconds_count", route="unknown") == 1)
    assert metric(other, "http_errors_total", status="404") == 1
    assert metric(other, "request_seconds_count", route="/v1/jobs") == 2
    assert metric(other, "request_seconds_bucket", route="/v1/jobs", le="0.256") <= 1
    assert 0.3 <= metric(other, "request_seconds_sum", route="/v1/jobs") <= time.monotonic() - started


def test_each_question_is_counted_once_whether_single_or_batched(stack):
    stack.store()
    service = stack.api()
    infeasible = {"sets": {"A": [1]}, "universe": [1, 2]}
    malformed = {"sets": {"A": [1]}, "costs": {"A": -1}}
    late = service.submit(TINY, deadline=0.05)
    assert service.finish(late["id"])["status"] == "failed"
    stack.worker()
    for question in (TINY, infeasible, malformed):
        service.call("POST", "/v1/jobs", question, wait=20)
        service.call("POST", "/v1/validate", question)
    service.finish(service.call("POST", "/v1/batches", {"questions": [TINY, TINY, infeasible, malformed]}).json["id"])
    expected = {"optimal": 3, "unproven": 0, "no_answer": 2, "refused": 2, "late": 1, "error": 0}
    assert {outcome: metric(service, "questions_total", outcome=outcome) for outcome in expected} == expected
