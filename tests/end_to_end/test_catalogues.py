"""docs/catalogues.md does what it shows, and so does the client's side of it."""

import csv

import pytest
from setcover_client import NULL, AllocationRow, Client, Conflict, NoAnswer, Objective, Refused, Shortfall

from tests.end_to_end.test_docs import blocks, output
from tests.support.cases import TINY


def test_the_pages_commands_print_what_it_shows(service, program):
    program("jq")
    script = "".join(blocks("docs/catalogues.md", "sh"))
    shown = [line.removeprefix("# ") for line in script.splitlines() if line.startswith("# ")]
    assert output(["sh", "-ec", script], url=service.url).splitlines() == shown


def test_changes_and_their_answers_keep_the_types_of_names(service):
    bolt = ("bolt", 8)
    nut = ("nut", 8)
    stock = Client(service.url).upload({1: {bolt: 2}, 2: {bolt: 1, nut: 1}}, costs={1: 1, 2: 5})
    newer = stock.changed(sets={3: [nut], 2: None}, costs={3: 1})
    assert (newer.solve().cover, stock.solve().cover, stock.solve(universe=[bolt]).cover) == ([1, 3], [2], [1])

    order = {"universe": [bolt], "demands": {bolt: 4}}
    with pytest.raises(NoAnswer) as refusal:
        stock.solve(**order)
    capped, refused, unsendable, fixed = stock.solve_many(
        [order | {"cap_demands": True}, order, [bolt], {"options": {"required": [1]}}]
    )
    assert capped.shortfalls == refused.shortfalls == refusal.value.shortfalls == [Shortfall(bolt, 4, 3)]
    assert (type(unsendable), str(refused).startswith("Question 1: "), fixed.cover) == (Refused, True, [1, 2])


def test_none_removes_a_whole_field(service):
    stock = Client(service.url).upload({"a": ["x"], "b": ["x"]}, demands={"x": 2})
    assert (stock.solve().size, stock.solve(demands=None).size, stock.changed(demands=None).solve().size) == (2, 1, 1)


def test_many_questions_go_in_several_batches_and_come_back_in_order(service):
    client = Client(service.url)
    kept = {"universe": [5], "options": {"instance": client.upload(TINY).id}}
    questions = [{(number,): [1], "expensive": [1, 2]} for number in range(40)]
    *answers, on_kept, faulty = client.solve_many([*questions, kept, {"sets": [[1]], "costs": [-1]}], budget=1)
    assert (on_kept.cover, faulty.question, faulty.code) == (["S3"], 41, "invalid")
    assert [answer.cover for answer in answers] == [["expensive"]] * 40
    assert len({answer.job["id"] for answer in answers}) > 8
    assert [
        answer.cover for answer in client.solve_many(questions, forbidden=["expensive"], skip_uncoverable=True)
    ] == [[(number,)] for number in range(40)]
    assert (client.job(on_kept.job["id"]).answers()[-1].code, client.solve_many([])) == ("invalid", [])


def test_a_list_for_elements_is_explained(service):
    client = Client(service.url)
    for ask in (lambda **keywords: client.solve(TINY, **keywords), client.upload(TINY).solve):
        with pytest.raises(TypeError, match="pass universe="):
            ask(elements=[1, 2])


def test_a_named_instance_has_versions_and_refuses_what_does_not_fit(service):
    client = Client(service.url)
    bolt = ("bolt", 8)
    stock = client.put("versions", {1: {bolt: 2}, 2: {bolt: 3}}, costs={1: 1, 2: 5}, if_absent=True)
    first = stock.version
    other = client.instance("versions")
    assert stock.update(add={1: {bolt: -1}}, if_version=first).version == stock.version > first == other.version

    for stale in (
        lambda: other.update(costs={"1": 2}, if_version=other.version),
        lambda: other.delete(if_version=first),
        lambda: client.put("versions", TINY, if_version=first),
        lambda: client.put("versions", TINY, if_absent=True),
    ):
        with pytest.raises(Conflict) as conflict:
            stale()
        assert conflict.value.code == "version_mismatch"
    with pytest.raises(Conflict) as conflict:
        stock.update(add={1: {bolt: -2}, 2: {bolt: -1}})
    assert (conflict.value.code, conflict.value.shortfalls) == ("insufficient", [Shortfall(bolt, 2, 1, set=1)])

    other.refresh()
    assert (
        other.version == stock.version == stock.solve().instance_version == stock.solve_many([{}])[0].instance_version
    )
    for _ in range(2):
        stock.update(add={2: {bolt: -1}}, idempotency_key="order 7 ✓")
    assert stock.document()["sets"] == {"1": {str(bolt): 1}, "2": {str(bolt): 2}}


def test_a_document_has_its_own_version_whatever_the_instance_sees_later(service):
    client = Client(service.url)
    roles = client.put("read-twice", {"clerk": ["read"], "editor": ["read"], "viewer": ["read"]})
    first = roles.document()
    roles.update(forbidden=["clerk"], if_version=first.version)
    with pytest.raises(Conflict):
        roles.update(forbidden=["editor"], if_version=first.version)
    latest = client.instance("read-twice").update(forbidden=["clerk", "editor"])
    assert roles.document().version == roles.version == latest.version


def test_an_allocation_keeps_the_types_of_names_and_deducts_the_stock(service):
    client = Client(service.url)
    stock = client.put("allocated", {7: {1: 2, 2: 1}, 8: {1: 3}})
    result = stock.solve(universe={1: 5}, minimize=["size", "extras"], allocate=True)
    assert result.allocation == [AllocationRow(7, 1, 2), AllocationRow(8, 1, 3)]
    assert (result.objectives, result.extras) == ([Objective("size", 2, 2), Objective("extras", 1, 1)], [2])
    table = client.job(result.job["id"]).download("allocation.csv").decode("utf-8-sig")
    assert list(csv.reader(table.splitlines()))[1:] == [["7", "1", "2"], ["8", "1", "3"]]

    stock.update(add=result.deduction)
    stock.update(sets={"7": {"2": 4}})  # As the document spells them.
    assert stock.document()["sets"] == {"7": {"1": 0, "2": 4}, "8": {"1": 0}}


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("forbidden", ["cheap"]),
        ("required", ["safe"]),
        ("limits", {"risk": 0}),
        ("groups", [{"sets": ["cheap"], "at_most": 0}]),
    ],
)
def test_only_null_on_purpose_lifts_a_kept_rule(service, name, rule):
    sets = {"cheap": ["x", "risk"], "safe": ["x"]}
    roles = Client(service.url).put(f"kept-{name}", sets, costs=[1, 2], universe=["x"], **{name: rule})
    roles.update(**{name: None}, sets={"other": []}, costs={"other": 1})
    questions = [{name: None}, {"options": {"forbidden": None, "required": None}}, {name: NULL}]
    covers = [["safe"], ["safe"], ["cheap"]]
    assert [roles.solve(**question).cover for question in questions] == covers
    assert [answer.cover for answer in roles.solve_many(questions, forbidden=None, required=None)] == covers
    assert roles.update(**{name: NULL}).solve().cover == ["cheap"]


@pytest.mark.parametrize(
    ("data", "keywords"),
    [
        ([[1, 2], [2, 3], [3]], {"costs": [1, 2, 3], "forbidden": [1], "copies": [2, 1, 1], "demands": {1: 2}}),
        ({"a": ["x"]}, {"forbidden": ["z"], "limits": {"y": 0}, "absent": {"sets": ["z"], "elements": ["y"]}}),
        ({"a": {1: 2}, "b": [1, "x"], "c": ["x"]}, {"limits": {1: 2}, "groups": [{"sets": ["b"], "at_most": 0}]}),
    ],
)
def test_a_document_can_be_put_again(service, data, keywords):
    client = Client(service.url)
    original = client.upload(data, **keywords)
    copy = client.put("copy", original.document())
    assert copy.document() == original.document()
    assert copy.solve().cost == original.solve().cost


def test_a_batch_is_paged_and_its_answers_keep_their_doubts(service):
    counts = {"matrix": [[2, 1], [1, 1]], "demands": {"0": 2}}
    questions = [{"sets": {str(number): [1]}} for number in range(4)] + [counts]
    reply = service.call("POST", "/v1/batches", {"questions": questions, "options": {"strict": False}})
    job = Client(service.url).job(reply.json["id"])
    answers = job.answers()
    assert [len(answer.doubts) for answer in answers] == [0, 0, 0, 0, 1]
    assert job.page(offset=2, limit=2) == answers[2:4]
