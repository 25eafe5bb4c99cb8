import csv
import io

import requests

from benchmarks.generate import rail_like
from tests.support.cases import HARD, INPUTS, TINY
from tests.support.stack import Client, eventually

TOWNS = (INPUTS / "formats/towns.csv").read_bytes()


def table(reply):
    return list(csv.reader(io.StringIO(reply.body.decode("utf-8-sig"))))


def test_a_kept_instance_is_asked_in_several_ways(service):
    created = requests.post(
        f"{service.url}/v1/instances?radius=10&weight_column=population", files={"file": ("towns.csv", TOWNS)}
    )
    kept, path = created.json(), created.headers["Location"]
    assert [column["role"] for column in kept.pop("table")["columns"]] == ["set", "lat", "lon", "weight"]
    assert (created.status_code, kept["name"]) == (201, "towns.csv")
    assert service.call("GET", path).json.items() >= kept.items()
    assert kept["id"] in [each["id"] for each in service.call("GET", "/v1/instances").json["instances"]]

    by_query = service.solve(None, instance=kept["id"], budget=2)
    by_body = service.solve({"options": {"instance": kept["id"], "curve": 10, "name": "Trade-off"}})
    assert (by_query["name"], by_query["result"]["covered_weight"], by_body["name"]) == ("towns.csv", 3900, "Trade-off")
    assert [(point["size"], point["optimal"]) for point in by_body["result"]["curve"]] == [
        (n, True) for n in (1, 2, 3, 4)
    ]
    assert service.call("GET", path).json["expires_at"] > kept["expires_at"]

    rows = table(service.call("GET", f"/v1/jobs/{by_body['id']}/elements.csv", answer=0))
    assert rows[0] == ["element", "weight", "demand", "given", "covered", "sets"]
    assert [row[:2] for row in rows[1:] if row[5]] == [["Dene", "2500"], ["Eyot", "80"]]
    assert service.call("GET", f"/v1/jobs/{by_body['id']}/cover.csv", answer=4).status == 404
    assert service.call("GET", f"{path}/sets", search="BE").json == {"sets": ["Beck", "Combe"], "total": 2}
    assert service.call("GET", f"{path}/points").json["sets"]["y"][:2] == [47, 47.05]

    for body, options in ((None, {"required": "Nowhere"}), (None, {"radius": 5}), (TINY, {})):
        assert service.call("POST", "/v1/jobs", body, instance=kept["id"], **options).status == 422
    assert [service.call(method, path).status for method in ("DELETE", "GET", "DELETE")] == [204, 404, 404]
    assert service.call("POST", "/v1/jobs", instance=kept["id"]).status == 404


def test_one_copy_serves_every_job_and_outlives_its_deletion(stack):
    stack.store()
    service = stack.api(api_keys="mine,theirs")
    service.key, stranger = "mine", Client(service.port, "theirs")
    kept = service.call("POST", "/v1/instances", rail_like(200_000)).json["id"]
    assert [stranger.call(method, f"/v1/instances/{kept}").status for method in ("GET", "DELETE")] == [404, 404]
    assert stranger.call("POST", "/v1/jobs", instance=kept).status == 404

    size = stack.redis.hstrlen(
        f"setcover:snapshot:{stack.redis.hget(f'setcover:instance:{kept}', 'snapshot').decode()}", "instance"
    )
    jobs = [service.submit(None, instance=kept, algorithm="greedy", required=[number]) for number in (1, 2, 3, 0)]
    assert sum(stack.redis.memory_usage(key, 0) for key in stack.redis.keys("setcover:*")) < 1.5 * size
    assert service.call("DELETE", f"/v1/instances/{kept}").status == 204
    stack.worker()
    *solved, refused = (service.finish(job["id"]) for job in jobs)
    assert [number in job["result"]["cover"] for number, job in enumerate(solved, 1)] == [True] * 3
    assert (refused["error"]["status"], "numbered 1 to" in refused["error"]["detail"]) == (422, True)
    assert stack.redis.keys("setcover:instance*") + stack.redis.keys("setcover:snapshot*") == []


def test_a_curve_is_published_as_it_improves(service):
    job_id = service.submit(HARD.document, curve=5, time_limit=4)["id"]
    points = eventually(lambda: len(curve := (service.job(job_id)["result"] or {}).get("curve", [])) == 5 and curve)
    assert [len(HARD.covered(point["cover"])) for point in points] == [point["covered"] for point in points]
    result = service.cancel(job_id)["result"]
    assert (result["stop_reason"], result["cover"]) == ("cancelled", result["curve"][-1]["cover"])


def test_a_result_that_could_be_too_large_is_refused_at_once(service):
    reply = service.call("POST", "/v1/jobs", {"sets": [[e] for e in range(6000)]}, solutions=1000)
    assert (reply.status, "at most 833" in reply.json["detail"]) == (422, True)


def test_a_question_without_an_answer_fails_and_names_the_conflict(service):
    sets = {"Ann": ["oak"], "Bo": ["elm"], "Cy": ["fir"], "Di": ["fir"]}
    groups = [
        {"name": "north", "sets": ["Ann", "Bo"], "at_most": 1},
        {"name": "south", "sets": ["Cy", "Di"], "at_most": 1},
    ]
    job = service.solve({"sets": sets, "groups": groups})
    assert (job["status"], job["result"], job["error"]["type"]) == ("failed", None, "urn:setcover:infeasible")
    assert [name in job["error"]["detail"] for name in ("oak", "elm", "north", "fir", "south")] == [True] * 3 + [
        False
    ] * 2
    late = service.solve(HARD.document, max_sets=22, time_limit=0.3)["error"]
    assert (late["type"], "max_sets=22" in late["detail"]) == ("urn:setcover:no-cover-found", True)
