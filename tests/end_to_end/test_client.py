import numpy as np
import pandas as pd
import polars as pl
import pytest
import setcover_client
from scipy import sparse
from setcover_client import Client, DoubtWarning, NoAnswer, Refused, Unavailable

from tests.support.cases import HARD, INPUTS, TINY
from tests.support.stack import ROOT, eventually

MATRIX = np.array([[1, 1, 0], [0, 1, 0], [0, 0, 1]])
PAIRS = {"shop": [10, 10, 20, 30], "ware": ["a, b", "nut", "nut", "c"]}


@pytest.fixture
def client(service):
    return Client(service.url)


@pytest.mark.parametrize(
    ("data", "keywords", "cover", "uncovered"),
    [
        ({"a": [1, 2], "b": [2]}, {}, ["a"], []),
        ({"sets": [1, 2], "b": [2]}, {}, ["sets"], []),
        ({"sets": {"a": [1, 2], "b": [2]}, "options": {"required": ["b"]}}, {}, ["a", "b"], []),
        ([{1, 2}, (2,), [3]], {"costs": np.array([1, 1, 5]), "budget": 2}, [0], [3]),
        (
            {1: [(0, 1)], "1": ["(0, 1)"], (2, 3): [None]},
            {"forbidden": [(2, 3)], "skip_uncoverable": True},
            [1, "1"],
            [None],
        ),
        (
            {7: {1: 2.5}, 8: {1: 1, 2: 1}},
            {"demands": {1: 2, 2: 0}, "groups": [{"sets": [7, 8], "at_most": 1}]},
            [7],
            [],
        ),
        (MATRIX, {"weights": [1, 1, 5], "budget": 1}, [2], [0, 1]),
        (MATRIX.astype(bool), {"required": np.array([1])}, [0, 1, 2], []),
        (sparse.csc_array(MATRIX), {"budget": 1}, [0], [2]),
        (sparse.csr_matrix(MATRIX * 2), {"amount_column": "cells", "demand": 2, "budget": 1}, [0], [2]),
        (pd.DataFrame(MATRIX), {"budget": 1}, [0], [2]),
        (pd.DataFrame(MATRIX, ["x", "y", "z"], ["p", "q", "r"]), {"budget": 1, "transpose": False}, ["x"], ["r"]),
        (pd.DataFrame(PAIRS), {"forbidden": [30], "skip_uncoverable": True}, [10], ["c"]),
        (pl.DataFrame({"set": [1.5, 2.5], "elements": [[1, 2], [3]], "cost": [1, 9]}), {"budget": 1}, [1.5], [3]),
        (INPUTS / "lists.csv", {}, ["Corvo"], []),
    ],
)
def test_names_come_back_in_the_types_that_went_in(client, data, keywords, cover, uncovered):
    result = client.solve(data, **keywords)
    assert (repr(result.cover), repr(result.uncovered), result.optimal) == (repr(cover), repr(uncovered), True)


def test_tables_go_beside_a_file(client):
    demands = pd.read_csv(INPUTS / "formats/parts_demands.csv")
    assert (
        client.solve(INPUTS / "formats/parts.csv", sets=INPUTS / "formats/parts_suppliers.csv", elements=demands).cost
        == 13
    )


def test_an_upload_is_asked_again(client):
    sites = client.upload(INPUTS / "formats/towns.csv", radius=10, weight_column="population")
    assert [point.covered_weight for point in sites.solve(curve=20).curve][:2] == [2580, 3900]
    assert len(client.instance(sites.id).solve(solutions=2).solutions) == 2
    sites.delete()
    with pytest.raises(Refused, match="no instance"):
        sites.solve()


def test_a_job_shows_its_best_and_is_cancelled(client, capsys):
    job = client.submit(HARD.sets * 3, time_limit=600)  # Large enough to be compressed.
    assert eventually(job.best).stop_reason is None
    with pytest.raises(TimeoutError):
        job.wait(0.5, progress=True)
    assert "cover 300 elements" in capsys.readouterr().err
    assert (job.cancel().covered, client.job(job.id).status) == (300, "cancelled")


def test_a_doubt_is_a_refusal_with_choices_and_a_warning_without_strict(client):
    file = INPUTS / "tables/one_each_spaces.csv"
    with pytest.raises(Refused, match="Pass layout='lists', separator='space'") as refusal:
        client.solve(file)
    assert (refusal.value.code, refusal.value.doubts[0].choices) == ("ambiguous", refusal.value.choices)
    assert client.solve(file, **refusal.value.choices[0].options).doubts == []

    with pytest.warns(DoubtWarning, match="First aid") as caught:
        guessed = client.solve(file, strict=False)
    assert (caught[0].filename, caught[0].message.choices) == (__file__, guessed.doubts[0].choices)


def test_a_question_without_an_answer_says_why(client):
    with pytest.raises(NoAnswer, match="At least 2 sets"):
        client.solve(TINY, max_sets=1)


def test_a_documents_rules_and_the_keywords_add_up(client):
    document = {"sets": {"a": [1], "b": [1], "c": [1]}, "costs": [1, 2, 3], "options": {"forbidden": ["a"]}}
    assert client.solve(document, forbidden="b").cover == ["c"]
    assert client.solve(document, forbidden=None).cover == ["b"]
    assert client.solve_many([document], forbidden=["b"])[0].cover == ["c"]


def test_every_public_name_is_documented():
    assert [name for name in setcover_client.__all__ if f"`{name}" not in (ROOT / "client/README.md").read_text()] == []


PLACES = {"name": ["Ely", "Ely", "Hove"], "lat": [52.4, 39.2, 39.21], "lon": [0.3, -114.9, -114.9], "cost": [1, 5, 2]}
GRID = {"site": ["a", "b", "c"], "x1": [1, 0, 1], "x2": [0, 1, 1], "x3": [0, 0, 1]}


@pytest.mark.parametrize("index", [None, [7, 7, 3, 1]], ids=["polars", "pandas"])
@pytest.mark.parametrize(
    ("columns", "options", "rows"),
    [
        (PAIRS, {"set_column": "shop", "element_column": "ware"}, [0, 1, 3]),
        (PAIRS, {"set_column": "shop", "element_column": "ware", "transpose": True}, [1, 2, 3]),
        ({"set": ["a", "b", "c"], "elements": [["x"], ["x", "y"], ["z"]]}, {}, [1, 2]),
        ({"elements": [["x"], ["x", "y"], ["z"]]}, {"row_names": False, "element_column": "elements"}, [1, 2]),
        (GRID, {}, [2]),
        (PLACES, {"radius": 5}, [0, 2]),
    ],
)
def test_select_gives_the_rows_of_the_chosen_sets(client, index, columns, options, rows):
    length = len(next(iter(columns.values())))
    if index:
        frame = pd.DataFrame(columns, index[:length])
    else:
        frame = pl.DataFrame(columns)
    result = client.solve(frame, **options)
    assert result.select(frame).equals(frame.iloc[rows] if index else frame[rows])
    assert client.solve(frame, **result.reading).cover == result.cover


def test_select_gives_columns_where_they_are_the_sets_and_refuses_another_frame(client):
    frame = pd.DataFrame(GRID).set_index("site")
    assert list(client.solve(frame, transpose=True).select(frame).columns) == ["x1", "x2"]
    with pytest.raises(ValueError, match="frame that was sent"):
        client.solve(frame).select(frame.head(2))


@pytest.mark.parametrize(
    ("data", "keywords", "cover"),
    [
        ([["a", "b"], ["b", "c"]], {"costs": {"a": 1, "b": 5, "c": 2}}, ["a", "c"]),
        ([[7, 8], [8, 9]], {"costs": {7: 1, 8: 5, 9: 2}, "universe": [7, 8, 9]}, [7, 9]),
        ({7: [7, 8], 8: [8, 9]}, {"costs": [1, 5, 2], "universe": [7, 8, 9]}, [7, 9]),
        ({"matrix": [[1, 1, 0], [0, 1, 1]], "universe": [*"abc"]}, {"costs": {"a": 1, "b": 5, "c": 2}}, ["a", "c"]),
        (np.array([[1, 1, 0], [0, 1, 1]]), {"costs": {"a": 1, "b": 5, "c": 2}, "universe": [*"abc"]}, ["a", "c"]),
    ],
)
def test_with_transpose_costs_name_the_new_sets(client, data, keywords, cover):
    result = client.solve(data, transpose=True, **keywords)
    assert (result.cover, result.cost) == (cover, 3)


def test_named_costs_do_not_fit_a_list_of_sets(client):
    with pytest.raises(ValueError, match="go by their positions"):
        client.solve([["a"], ["b"]], costs={"a": 1, "b": 2})


def test_copies_and_limits_are_keywords(client):
    sets = {"big": {"work": 3, "power": 2}, "small": {"work": 1}}
    result = client.solve(sets, demands={"work": 8, "power": 0}, limits={"power": 2}, copies={"big": 3, "small": 9})
    assert (result.cover, result.counts, result.positions, result.share) == (["big", "small"], [1, 5], [0, 1], 1)


def test_a_local_service_lives_as_long_as_its_block(monkeypatch):
    monkeypatch.setenv("SETCOVER_API_PROCESSES", "1")
    with Client.local(workers=1) as client:
        assert client.solve(TINY).optimal
    with pytest.raises(Unavailable):
        client.solve(TINY, deadline=0.01)


def test_a_sorted_series_of_costs_goes_by_its_index(client):
    assert client.solve([["x", "y"], ["x"], ["y"]], costs=pd.Series([5, 1, 1]).sort_values()).cover == [1, 2]


def test_records_in_memory(client):
    envelope = {"data": [{"id": "north", "has": ["x"]}, {"id": "south", "has": ["x", "y"]}]}
    assert client.solve(envelope, records="data", set_column="id", element_column="has").cover == ["south"]


def test_a_sparse_matrix_of_counts_with_demands_gets_a_doubt(client):
    counts = sparse.csr_array([[2, 1], [1, 1], [1, 0]])
    with pytest.warns(DoubtWarning, match="counts"):
        client.solve(counts, demands=[2, 1], strict=False)
    with pytest.raises(Refused) as refusal:
        client.solve(counts, demands=[2, 1])
    assert [client.solve(counts, demands=[2, 1], **choice.options).size for choice in refusal.value.choices] == [1, 2]


@pytest.mark.parametrize("said", [{"set_column": "Shop"}, {"row_names": False}])
def test_select_counts_rows_whose_names_do_not_tell_them_apart_less_the_skipped_ones(client, said):
    frame = pd.DataFrame(
        {"Shop": ["Acme", "Acme", "Ives"], "Parts": [["p", "r"], ["p", "q"], ["r"]], "Price": [0, 3, 5]}
    )
    options = said | {"element_column": "Parts", "cost_column": "Price"}
    first = client.solve(frame, skip_rows=[2], **options)
    for result in (first, client.solve(frame, **first.reading), client.solve(frame, skip_where=["Price=0"], **options)):
        assert result.select(frame).equals(frame.iloc[1:])


def test_select_finds_the_columns_of_a_wide_matrix(client):
    frame = pd.DataFrame({"species": ["Bufo", "Rana"]} | {f"Plot {plot}.": [1, int(plot == 7)] for plot in range(200)})
    assert list(client.solve(frame, transpose=True).select(frame).columns) == ["species", "Plot 7."]
