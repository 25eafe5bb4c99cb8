"""docs/catalogues.md and its example do what they show, and the client's side of it."""

import sys

import pytest
from setcover_client import Client, NoAnswer, Refused, Shortfall

from tests.end_to_end.test_docs import blocks, output
from tests.support.cases import TINY


def test_the_pages_commands_print_what_it_shows(service, program):
    program("jq")
    script = "".join(blocks("docs/catalogues.md", "sh"))
    shown = [line.removeprefix("# ") for line in script.splitlines() if line.startswith("# ")]
    assert output(["sh", "-ec", script], url=service.url).splitlines() == shown


def test_the_shop_prints_what_the_page_shows(service):
    command, *shown = blocks("docs/catalogues.md", "console")[0].splitlines()
    assert output([sys.executable, command.split()[-1]], url=service.url).splitlines() == shown


def test_changes_and_their_answers_keep_the_types_of_names(service):
    bolt, nut = ("bolt", 8), ("nut", 8)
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
    questions = [{(number,): [1], "dear": [1, 2]} for number in range(40)]
    *answers, on_kept, faulty = client.solve_many([*questions, kept, {"sets": [[1]], "costs": [-1]}], budget=1)
    assert (on_kept.cover, faulty.question, faulty.code) == (["S3"], 41, "invalid")
    assert [answer.cover for answer in answers] == [["dear"]] * 40
    assert len({answer.job["id"] for answer in answers}) > 8
    assert [answer.cover for answer in client.solve_many(questions, forbidden=["dear"], skip_uncoverable=True)] == [
        [(number,)] for number in range(40)
    ]
    assert (client.job(on_kept.job["id"]).answers()[-1].code, client.solve_many([])) == ("invalid", [])


def test_a_list_for_elements_is_explained(service):
    client = Client(service.url)
    for ask in (lambda **keywords: client.solve(TINY, **keywords), client.upload(TINY).solve):
        with pytest.raises(TypeError, match="pass universe="):
            ask(elements=[1, 2])
