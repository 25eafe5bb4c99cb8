import numpy as np
import pytest

from tests.support.cases import TINY, read
from worker.results import WrongAnswer, verified
from worker.solver.config import Answer, Improvement


def answer(sets, steps=1):
    history = [Improvement(step, 1000.0 - step, 5, 5, None, "test") for step in range(steps)]
    return Answer(np.array(sets, np.uint32), None, None, False, "completed", history)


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


def test_a_long_history_is_thinned_but_keeps_its_ends():
    history = verified(read(TINY).question, answer([0, 2], steps=900)).result.history
    assert (len(history), history[0].ms, history[-1].ms) == (200, 0, 899)
