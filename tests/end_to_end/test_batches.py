"""Many questions on a catalogue that changes, and the time and room that they are given."""

import json
from datetime import datetime

from tests.support.cases import HARD, TINY
from tests.support.stack import eventually

SHOP = {
    "sets": {"north": {"bolt": 1, "pin": 4}, "south": {"bolt": 5, "nut": 1}, "east": {"bolt": 1}},
    "costs": {"north": 2, "south": 1, "east": 3},
}
ROUTES = ("jobs", "validate", "instances")
CHANGES = {
    "universe": ["bolt", "nut"],
    "demands": {"bolt": 3},
    "sets": {"north": {"bolt": 2, "pin": None}, "west": ["nut"], "south": None},
    "costs": {"west": 7},
}


def keep(service, document, **options):
    reply = service.call("POST", "/v1/instances", document, **options)
    assert reply.status == 201, reply.body
    return reply.json


def batch(service, questions, headers=None, **options):
    return service.call("POST", "/v1/batches", {"questions": questions, "options": options}, headers)


def seconds(document, start, end):
    return (datetime.fromisoformat(document[end]) - datetime.fromisoformat(document[start])).total_seconds()


def test_changes_hold_for_one_job_or_make_a_new_instance(service):
    shop = keep(service, SHOP)["id"]
    request = CHANGES | {"options": {"instance": shop}}
    job, newer = service.solve(request), keep(service, request)
    assert (job["result"]["cover"], job["result"]["positions"]) == (["north", "east", "west"], [0, 2, 3])
    assert (job["has_changes"], job["batch"], job["answers"], job["result"]["shortfalls"]) == (True, None, None, None)
    for summary in (job["instance"], newer["instance"], service.call("POST", "/v1/validate", request).json):
        assert (summary["sets"], summary["elements"], summary["entries"]) == (3, 2, 3)
    assert service.solve(None, instance=shop)["result"]["cover"] == ["north", "south"]

    assert service.call("DELETE", f"/v1/instances/{shop}").status == 204
    assert service.solve(None, instance=newer["id"])["result"]["positions"] == [0, 1, 2]
    assert [service.call("POST", f"/v1/{route}", request).status for route in ROUTES] == [404] * 3
    assert {service.call("POST", "/v1/jobs", {"universe": ["cog"]}, instance=shop).status for _ in range(4)} == {404}
    refusal = service.call("POST", "/v1/jobs", {"demands": {"nut": 2}}, instance=newer["id"]).json
    assert refusal["shortfalls"] == [{"element": "nut", "demand": 2, "available": 1}]


def test_what_lay_outside_the_first_universe_can_be_asked_for(service):
    shop = keep(service, SHOP | {"universe": ["nut"]})
    covers = [service.solve(body, instance=shop["id"])["result"]["cover"] for body in (None, {"universe": ["pin"]})]
    assert (shop["instance"]["elements"], covers) == (1, [["south"], ["north"]])


def test_a_removed_set_leaves_the_lists_that_came_with_its_instance(service):
    shop, removal = keep(service, SHOP, forbidden=["east", "north"])["id"], {"sets": {"east": None, "north": None}}
    newer = keep(service, removal, instance=shop)["id"]
    (answer,) = service.finish(batch(service, [removal], instance=shop).json["id"])["answers"]
    for asked in (answer, service.solve(removal, instance=shop), service.solve(None, instance=newer)):
        assert asked["result"]["cover"] == ["south"]
    assert service.solve(removal, instance=shop, forbidden="east")["result"]["cover"] == ["south"]
    assert service.call("POST", "/v1/jobs", removal, instance=shop, required="east").status == 422


def test_a_retried_batch_finds_its_job_after_its_instance_has_gone(service):
    shop, key = keep(service, SHOP)["id"], {"Idempotency-Key": "orders of monday"}
    first = batch(service, [{}, {"options": {"instance": ""}}], key, instance=shop).json["id"]
    assert "Option instance" in service.finish(first)["answers"][1]["error"]["detail"]
    service.call("DELETE", f"/v1/instances/{shop}")
    assert batch(service, [{}, {"options": {"instance": ""}}], key, instance=shop).json["id"] == first
    assert batch(service, [{}], key, instance=shop).status == 404


def test_a_column_called_instance_names_no_kept_one(service):
    lines = (
        b'{"instance": "small", "zone": "a"}\n{"instance": "large", "zone": "a"}\n{"instance": "large", "zone": "b"}'
    )
    assert service.solve(lines, set_column="instance", element_column="zone")["result"]["cover"] == ["large"]


def test_each_question_of_a_batch_gets_what_it_would_get_alone(service):
    shop, other = keep(service, SHOP)["id"], keep(service, TINY)["id"]
    questions = [
        {"universe": ["pin"], "options": {"name": "order 1"}},
        CHANGES | {"options": {"solutions": 3}},
        {"universe": ["nut"], "demands": {"nut": 2}},
        {"universe": ["nut"], "demands": {"nut": 2}, "options": {"cap_demands": False, "name": "short"}},
        {"universe": ["nut"], "demands": {"nut": float("nan")}},
        {"univers": ["nut"]},
        {"options": {"time_limit": -1}},
        {"options": {"instance": "gone"}},
        {"options": {"instance": other}},
        TINY | {"options": {"instance": None}},
        {"sets": [[1]], "costs": [-1], "options": {"instance": None}},
    ]
    shared, key = {"instance": shop, "cap_demands": True}, {"Idempotency-Key": "a batch"}
    job = service.finish(batch(service, questions, key, **shared, name="Monday").json["id"])
    assert (job["status"], job["name"], job["result"]) == ("succeeded", "Monday", None)
    assert job["batch"] == {"questions": 11, "answered": 5, "failed": 6}
    assert [answer["name"] for answer in job["answers"][:4]] == ["order 1", None, None, "short"]
    for question, answer in zip(questions, job["answers"], strict=True):
        alone = service.call("POST", "/v1/jobs", question | {"options": shared | question.get("options", {})}, wait=30)
        expected = (alone.json["result"] | {"history": []}, None) if alone.status == 200 else (None, alone.json)
        assert (answer["result"], answer["error"]) == expected

    listed = next(each for each in service.call("GET", "/v1/jobs", limit=1000).json["jobs"] if each["id"] == job["id"])
    assert (listed["batch"], "answers" in listed) == (job["batch"], False)
    assert batch(service, questions, key, **shared, name="Monday").json == job
    assert batch(service, questions[1:], key, **shared, name="Monday").status == 409


def test_a_fault_in_one_questions_text_costs_the_others_nothing(service):
    faulty = [
        '{"sets": {"a": [1], "a": [2]}}',
        '{"sets": [["\\ud800"]]}',
        "7",
        '{"options": {"ttl": 5}}',
        "[" * 20 + "]" * 20,
    ]
    body = f'{{"questions": [{", ".join(faulty)}, {json.dumps(TINY)}]}}'.encode()
    *refused, answered = service.finish(service.call("POST", "/v1/batches", body).json["id"])["answers"]
    words = ["repeats a key", "surrogate", "must be an object", "for the whole batch", "nested"]
    assert [word in answer["error"]["detail"] for word, answer in zip(words, refused, strict=True)] == [True] * 5
    assert answered["result"]["cost"] == 2


def test_a_fault_of_the_whole_batch_is_refused(service):
    for status, body in (
        (400, b'{"questions": ['),
        (422, b'{"questions": [], "questions": []}'),
        (422, {"question": []}),
        (422, {"questions": {}}),
        (422, {"questions": [], "options": {"ttl": 10**9}}),
        (404, {"questions": [], "options": {"instance": "gone"}}),
        (413, {"questions": [{}] * 10_001}),
    ):
        assert service.call("POST", "/v1/batches", body).status == status, body
    assert service.finish(batch(service, []).json["id"])["answers"] == []


def test_small_questions_come_first_and_the_hard_ones_share_the_deadline(service):
    questions = [HARD.document, TINY, HARD.document, TINY]
    job_id = batch(service, questions, time_limit=600).json["id"]
    eventually(lambda: service.job(job_id)["batch"]["answered"] == 2)
    job = service.cancel(job_id)
    assert (job["status"], job["answers"][2], job["answers"][3]["result"]["cost"]) == ("cancelled", None, 2)

    answers = service.finish(batch(service, questions, time_limit=600, deadline=4).json["id"])["answers"]
    assert [answer["result"]["stop_reason"] for answer in answers] == ["deadline", "optimal"] * 2


def test_questions_that_only_look_small_leave_time_for_the_easy_ones_after_them(service):
    kept = keep(service, HARD.document)["id"]
    questions = [{"universe": list(range(150))}] * 120 + [{"universe": [1, 2]}] * 5
    answers = service.finish(batch(service, questions, instance=kept, deadline=4).json["id"])["answers"]
    assert [answer["result"] and answer["result"]["optimal"] for answer in answers[120:]] == [True] * 5


def test_a_long_reply_is_streamed_and_can_be_paged(service):
    names = [f"{number} {'x' * 2000}" for number in range(7)]
    kept = keep(service, {"sets": {name: [number] for number, name in enumerate(names)}})["id"]
    questions = [{"universe": [number % 8]} for number in range(800)]
    path = f"/v1/jobs/{service.finish(batch(service, questions, instance=kept).json['id'])['id']}"
    reply = service.call("GET", path)
    answers = reply.json["answers"]
    assert (reply.headers["Content-Length"], reply.json["batch"]["failed"]) == (None, 100)
    assert [answer["result"] and answer["result"]["cover"][0] for answer in answers] == [*names, None] * 100
    for offset, limit in ((0, 1), (250, 10), (790, 100), (800, 5)):
        page = service.call("GET", f"{path}/answers", offset=offset, limit=limit).json
        assert page == {"total": 800, "answers": answers[offset : offset + limit]}

    single = service.solve(TINY)
    page = service.call("GET", f"/v1/jobs/{single['id']}/answers").json
    assert (page["total"], page["answers"][0]["result"]) == (1, single["result"])


def test_an_answer_keeps_the_doubts_of_its_question(service):
    marks = {"sets": [[1, 0, 1], [0, 1, 1]]}
    kept = keep(service, marks, strict="false")
    questions = [marks | {"options": {"strict": False}}, {"options": {"instance": kept["id"]}}, marks, TINY]
    own, on_kept, refused, clean = service.finish(batch(service, questions).json["id"])["answers"]
    assert own["doubts"] == on_kept["doubts"] == refused["error"]["doubts"] == kept["instance"]["doubts"] != []
    assert (clean["doubts"], clean["instance_version"], on_kept["instance_version"]) == ([], None, 1)


def test_a_ttl_ends_a_job_and_an_instance_early(service):
    shop = keep(service, SHOP, ttl=60)
    job, lasting = (service.solve(None, instance=shop["id"], **options) for options in ({"ttl": 1}, {}))
    assert round(seconds(shop, "created_at", "expires_at")) == 60
    assert [round(seconds(each, "finished_at", "expires_at")) for each in (job, lasting)] == [1, 7 * 24 * 3600]
    eventually(lambda: service.call("GET", f"/v1/jobs/{job['id']}").status == 404)
    assert "SETCOVER_RESULT_TTL" in service.call("POST", "/v1/jobs", TINY, ttl=10**7).json["detail"]
