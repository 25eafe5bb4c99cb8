"""Bounds on their way into the client's units."""

import numpy as np

from tests.support.cases import read
from worker.asking import question_for_solver
from worker.results import SAME_FIGURE
from worker.solver.model.copies import Cover
from worker.solver.questions.setup import Setup


def setup_and_selections(document, *covers):
    setup = Setup(question_for_solver(read(document).question))
    return setup, [setup.selection_of(Cover.of(np.array(cover, np.uint32))) for cover in covers]


def test_a_cheaper_cover_does_not_lower_an_open_bound_nor_reach_it():
    setup, (dear, cheap) = setup_and_selections({"sets": [["a"], ["a"]], "costs": [1e6 / 3, 1]}, [0], [1])
    bound = 1 - 1e-14
    assert setup.lower_bound(dear, bound, 0) == setup.lower_bound(cheap, bound, 0) < 1 - SAME_FIGURE
    assert setup.lower_bound(cheap, 1, 0) == setup.lower_bound(dear, 1, 0.5) == 1


def test_a_fuller_cover_does_not_raise_an_open_bound_nor_reach_it():
    document = {"sets": [["a"], ["b"]], "weights": {"a": 1 / 7, "b": 1 / 3}, "options": {"budget": 1}}
    setup, (light, heavy) = setup_and_selections(document, [0], [1])
    bound = heavy.uncovered - 1
    assert setup.most_covered(light, bound) == setup.most_covered(heavy, bound) > (1 + SAME_FIGURE) / 3
    assert setup.most_covered(heavy, heavy.uncovered) == 1 / 3
