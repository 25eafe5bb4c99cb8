import numpy as np
import pytest

from tests.support.cases import TINY, read
from worker.checking import WrongAnswer
from worker.results import Verifier
from worker.solver import Answer, Claim, Cover, Improvement


def cover(sets):
    return Cover(*np.unique(np.array(sets, np.uint32), return_counts=True))


def answer(sets, steps=1, listed=(), **bounds):
    history = [Improvement(step, 1000.0 - step, 5, 5, None, "test") for step in range(steps)]
    return Answer(Claim(cover(sets), **bounds), history, [Claim(cover(each)) for each in listed])


def verified(question, answer):
    return Verifier(question).verified(answer)


@pytest.mark.parametrize(
    ("sets", "options", "fault"),
    [
        ([0, 1], {}, "covers too few"),
        ([0, 2, 2], {}, "has a set too often"),
        ([0, 2], {"required": ["S2"]}, "lacks a required"),
        ([0, 2], {"forbidden": ["S1"]}, "holds a forbidden"),
        ([0, 2], {"budget": 1.99}, "more than the budget"),
        ([0], {"min_coverage": 0.5}, "covers too few"),
        ([0, 1, 2], {"demand": 2, "skip_uncoverable": True, "forbidden": [], "max_sets": 2}, "max_sets"),
        ([0, 2], {"demand": 2, "skip_uncoverable": True}, "covers too few"),
        ([0, 1, 2], {"disjoint": True}, "more than its demand"),
    ],
)
def test_a_wrong_answer_never_becomes_a_result(sets, options, fault):
    with pytest.raises(WrongAnswer, match=fault):
        verified(read(TINY, **options).question, answer(sets))


@pytest.mark.parametrize("limit", [{"at_most": 1}, {"at_least": 3}])
def test_nor_does_one_that_breaks_a_group(limit):
    with pytest.raises(WrongAnswer, match="group"):
        verified(read(TINY | {"groups": [{"sets": ["S1", "S2", "S3"]} | limit]}).question, answer([0, 2]))


def test_nor_does_one_that_passes_a_limit_outside_the_universe():
    with pytest.raises(WrongAnswer, match="outside the universe"):
        verified(read(TINY | {"universe": [1, 5], "limits": {"2": 1}}).question, answer([1, 2]))


@pytest.mark.parametrize(("amounts", "fault"), [([1, 1, 1, 1, 2], "more from a set"), ([1, 1, 1, 1, 0.5], "add up")])
def test_nor_does_a_wrong_allocation(amounts, fault, monkeypatch):
    monkeypatch.setattr("worker.checking.allocate", lambda *_: (np.arange(5), amounts))
    with pytest.raises(WrongAnswer, match=fault):
        verified(read(TINY, allocate=True).question, answer([0, 2]))


@pytest.mark.parametrize(
    ("options", "claimed", "fault"),
    [
        ({}, answer([0, 2], lower_bound=2.001), "less cost than its bound"),
        ({"minimize": ["size", "surplus"]}, answer([0, 2], bounds=[2, 1]), "less surplus than its bound"),
        ({"budget": 2}, answer([0, 2], most_covered=4), "covers more than its bound"),
        ({"solutions": 2}, answer([0, 1, 2], listed=[[0, 2]]), "not the best of its list"),
        ({"solutions": 2}, answer([0, 1, 2], listed=[[0, 1, 2], [0, 2]]), "out of order"),
        ({"solutions": 2}, answer([0, 2], listed=[[0, 2], [0, 2]]), "listed twice"),
        ({"curve": 3}, answer([0, 2], listed=[[0, 1, 3], [0, 2]]), "costs fall"),
    ],
)
def test_a_claim_that_its_figures_contradict_is_refused(options, claimed, fault):
    with pytest.raises(WrongAnswer, match=fault):
        verified(read(TINY, **options).question, claimed)


@pytest.mark.parametrize(("bound", "gap", "optimal"), [(None, None, False), (1.5, 0.25, False), (2, 0, True)])
def test_gap_and_optimal_follow_from_the_cover_and_the_bound(bound, gap, optimal):
    result = verified(read(TINY).question, answer([0, 2], lower_bound=bound)).result
    assert (result.lower_bound, result.gap, result.optimal) == (bound, gap, optimal)


def test_a_long_history_is_thinned_but_keeps_its_ends():
    history = verified(read(TINY).question, answer([0, 2], steps=900)).result.history
    assert (len(history), history[0].ms, history[-1].ms) == (200, 0, 899)
