import csv
import gzip
import io
import json
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import ANY

import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from tests.support.cases import HARD, INPUTS, TINY
from tests.support.stack import eventually


def test_a_job_from_acceptance_to_deletion(service):
    accepted = service.call("POST", "/v1/jobs", TINY)
    assert (accepted.status, accepted.headers["Location"]) == (202, f"/v1/jobs/{accepted.json['id']}")
    job = service.finish(accepted.json["id"])
    assert (job["status"], job["attempts"], job["error"]) == ("succeeded", 1, None)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"] < job["expires_at"]
    assert job["instance"] == {
        "format": "json",
        "elements": 5,
        "sets": 4,
        "entries": 10,
        "weighted": False,
        "notes": [],
        "sample": [{"set": name, "cost": 1, "elements": ANY} for name in TINY["sets"]],
        "doubts": [],
        "has": [],
        "unused_numbers": [],
        "reading": {"format": "json", "guess": False},
        "total_weight": None,
        "tables": [],
    }
    assert job["options"] == {"algorithm": "auto", "seed": 0}
    assert 0 < job["timings"]["solve_ms"] < job["timings"]["total_ms"]
    assert (job["result"]["cover"], job["result"]["stop_reason"]) == (["S1", "S3"], "optimal")
    assert service.cancel(job["id"]) == job
    path = accepted.headers["Location"]
    assert [service.call(method, path).status for method in ("DELETE", "GET", "DELETE")] == [204, 404, 404]


def test_a_file_comes_raw_gzipped_chunked_or_in_a_form(service):
    data, url = (INPUTS / "lists.csv").read_bytes(), f"{service.url}/v1/jobs?wait=60"
    replies = [
        requests.post(url, data, headers={"Content-Type": "application/x-www-form-urlencoded"}),
        requests.post(url, gzip.compress(data), headers={"Content-Encoding": "gzip"}),
        requests.post(url, iter([data[:9], data[9:]])),
        requests.post(url, files={"file": ("a.csv.gz", gzip.compress(data))}),
        requests.post(url, files={"file": (None, data)}),
    ]
    assert [(reply.status_code, reply.json()["result"]["cover"]) for reply in replies] == [(200, ["Corvo"])] * 5


def test_the_query_wins_over_the_form_and_the_form_over_the_file(service):
    document = TINY | {"options": {"seed": 1, "algorithm": "wfc", "prune": False}}
    form = {"seed": 2, "algorithm": "tabu", "required": ["S2", "S4"]}
    job = requests.post(f"{service.url}/v1/jobs?seed=3", form, files={"file": json.dumps(document)}).json()
    assert job["options"] == {"seed": 3, "algorithm": "tabu", "prune": False, "required": ["S2", "S4"]}


@pytest.mark.parametrize(
    ("method", "path", "headers", "status", "named"),
    [
        ("GET", "/v2", {}, 404, "/docs"),
        pytest.param("POST", "/v1/jobs?" + "initial=S1&" * 1000, {}, 414, "in the body", id="long URL"),
        ("PUT", "/v1/jobs", {}, 405, "method"),
        ("GET", "/v1/jobs/nobody", {}, 404, "nobody"),
        ("GET", "/v1/jobs/nobody?wait=61", {}, 422, "wait"),
        ("GET", "/v1/jobs?status=done", {}, 422, "succeeded"),
        ("POST", "/v1/jobs?seed=1&seed=2", {}, 422, "more than once"),
        ("POST", "/v1/jobs?webhook=http://127.0.0.1/", {}, 422, "SETCOVER_WEBHOOK_HOSTS"),
        ("POST", "/v1/validate?forbidden=S3", {}, 422, "this element: 5"),
        ("POST", "/v1/jobs", {"Content-Type": "multipart/form-data; boundary=b"}, 400, "form"),
    ],
)
def test_an_error_is_a_problem_document(service, method, path, headers, status, named):
    reply = service.call(method, path, TINY if method == "POST" else None, headers)
    assert (reply.status, reply.json["status"], reply.headers["Content-Type"]) == (
        status,
        status,
        "application/problem+json",
    )
    assert named in reply.json["detail"]


def test_the_cover_as_a_table_keeps_names_as_text(service):
    job = service.solve({"sets": {"=1+1": [1, 2], 'Süd; "a"\nb': [2, 3, 4]}, "costs": {"=1+1": 1.5, 'Süd; "a"\nb': 2}})
    table = service.call("GET", f"/v1/jobs/{job['id']}/cover.csv").body
    assert table.startswith(b"\xef\xbb\xbfset,cost,covers,only_covers\r\n")
    assert list(csv.reader(io.StringIO(table.decode())))[1:] == [
        ["'=1+1", "1.5", "2", "1"],
        ['Süd; "a"\nb', "2", "3", "2"],
    ]
    second = service.call("GET", f"/v1/jobs/{job['id']}/sets", offset=1).json
    assert (second["total"], [(s["elements"], s["only_elements"]) for s in second["sets"]]) == (
        2,
        [([2, 3, 4], [3, 4])],
    )


def test_polling_shows_progress_and_stopping_frees_the_worker(stack):
    service = stack.up()
    first, waiting, deleted = (service.submit(HARD.document, time_limit=600)["id"] for _ in range(3))
    so_far = service.running(first)["result"]
    assert (len(HARD.covered(so_far["cover"])), so_far["stop_reason"]) == (300, None)

    never_started = service.cancel(waiting)
    assert (never_started["status"], never_started["result"], never_started["attempts"]) == ("cancelled", None, 0)
    assert service.call("GET", f"/v1/jobs/{waiting}/cover.csv").status == 404

    job = service.cancel(first)
    assert (job["status"], job["result"]["stop_reason"]) == ("cancelled", "cancelled")
    assert job["result"]["cost"] <= so_far["cost"]
    assert len(HARD.covered(job["result"]["cover"])) == 300

    service.running(deleted)
    assert service.call("DELETE", f"/v1/jobs/{deleted}").status == 204
    assert service.solve(TINY)["status"] == "succeeded"


def test_the_list_the_metrics_and_the_logs_agree(stack):
    service = stack.up(workers=2, api_processes=2)
    ids = [service.solve(TINY, seed=seed)["id"] for seed in range(5)]
    ids.append(service.call("POST", "/v1/jobs?time_limit=600", HARD.document, {"X-Request-ID": "mine"}).json["id"])
    service.running(ids[-1])
    service.call("POST", "/v1/validate", TINY)

    first = service.call("GET", "/v1/jobs", limit=4).json
    rest = service.call("GET", "/v1/jobs", limit=4, cursor=first["next"]).json
    assert ([job["id"] for job in first["jobs"] + rest["jobs"]], rest["next"]) == (ids[::-1], None)
    assert (rest["jobs"][0]["result"]["cost"], "cover" in rest["jobs"][0]["result"]) == (2, False)
    assert [job["id"] for job in service.call("GET", "/v1/jobs", status="running").json["jobs"]] == ids[-1:]

    def scrape():
        families = text_string_to_metric_families(service.call("GET", "/metrics").body.decode())
        return {"/".join([s.name[9:], *s.labels.values()]): s.value for family in families for s in family.samples}

    eventually(lambda: scrape()["workers"] == 2)
    expected = {"queue_depth": 0, "jobs_running": 1, "jobs_submitted_total": 6, "jobs_ended_total/succeeded": 5}
    expected |= {"wait_seconds_count": 6, "solve_seconds_count": 5, "solve_seconds_bucket/65.536": 5}
    assert all(expected.items() <= scrape().items() for _ in range(6))

    lines = [json.loads(line) for line in stack.logs().splitlines() if line.startswith("{")]
    assert {line["job_id"] for line in lines if line.get("request_id") == "mine"} == {ids[-1]}
    assert {line["job_id"] for line in lines if line["message"] == "job started"} == set(ids)


def test_an_idempotency_key_makes_one_job(service):
    def post(document=TINY, **query):
        return service.call("POST", "/v1/jobs", document, {"Idempotency-Key": "order 17"}, **query)

    with ThreadPoolExecutor(16) as pool:
        replies = list(pool.map(lambda _: post(), range(16)))
    (job_id,) = {reply.json["id"] for reply in replies}
    assert sum("Idempotent-Replayed" not in reply.headers for reply in replies) == 1
    assert (post(wait=60).json["id"], service.finish(job_id)["attempts"]) == (job_id, 1)
    assert (post({"sets": [[1]]}).status, post(seed=1).status) == (409, 409)


def test_the_map_is_geojson_with_each_elements_nearest_set(service):
    towns = b"town,lat,lon,cost\nA,0,179.9,1\nB,0,-179.9,5\nC,60,10,9\n"
    job = service.solve(towns, radius="30 km", budget=1)
    features = service.call("GET", f"/v1/jobs/{job['id']}/map.geojson").json["features"]
    assert [feature["geometry"]["coordinates"] for feature in features] == [
        [179.9, 0],
        [179.9, 0],
        [-179.9, 0],
        [10, 60],
    ]
    assert features[0]["properties"] == {"role": "set", "name": "A", "cost": 1}
    across = {"role": "element", "name": "B", "covered": True, "nearest": "A", "distance_km": 22.239}
    assert (features[2]["properties"], features[3]["properties"]["covered"]) == (across, False)
    assert service.call("GET", f"/v1/jobs/{service.solve(TINY)['id']}/map.geojson").status == 422


def test_the_downloads_show_counts_and_limits(service):
    document = {"sets": {"a": {"x": 2, "y": 1}}, "demands": {"x": 5}, "limits": {"y": 3}}
    path = f"/v1/jobs/{service.solve(document, copies=4)['id']}"
    cover, elements = (
        service.call("GET", f"{path}/{name}.csv").body.decode("utf-8-sig") for name in ("cover", "elements")
    )
    assert cover.splitlines() == ["set,count,cost,covers,only_covers,total_cost", '"a",3,1,2,2,3']
    assert elements.splitlines()[1:] == ['"x",1,5,"",6,1,"a"', '"y",1,1,3,3,1,"a"']
