import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from tests.support.cases import NO_STOP, Case, cases, random_case
from tests.support.plain_wfc import plain_wfc
from worker.solver.paper import wfc
from worker.solver.paper.wfc import Wfc

S1, S2, S3, S4 = range(4)
PAPER_EXAMPLE = Case([[0, 3], [0, 1, 2], [1, 2, 4], [2, 3]], [1, 1, 1, 1])

begin = njit(lambda problem, wave: wfc.begin(problem, wave))
observe = njit(lambda wave: wfc.observe(wave))
propagate = njit(lambda problem, wave, s: wfc.propagate(problem, wave, s))


def conflicts_and_entropy(wave, sets):
    return [(wave.ranking.counted[s], wave.entropy[s]) for s in sets]


def test_the_papers_example_step_by_step():
    problem = PAPER_EXAMPLE.problem
    wave = Wfc(problem, 1.0).new_wave(1.0, None)
    assert conflicts_and_entropy(wave, [S1, S2, S3, S4]) == [(2, 2), (4, 3), (3, 3), (3, 2)]

    begin(problem, wave)  # Only S3 holds the fifth element.
    assert np.flatnonzero(wave.chosen).tolist() == [S3]
    assert conflicts_and_entropy(wave, [S1, S2, S4]) == [(2, 2), (1, 1), (1, 1)]

    # All three score 1. The lowest entropy leaves S2 and S4, and the paper's lot falls on S4.
    assert observe(wave) == S2
    propagate(problem, wave, S4)
    assert np.flatnonzero(wave.chosen).tolist() == [S1, S3]
    assert conflicts_and_entropy(wave, [S2]) == [(0, 0)]
    assert observe(wave) == -1


@given(cases(60, 30, ("equal", "whole")), st.sampled_from([(1.0, 1.0), (0.9, 2.0), (0.7, 1.3), (1.0, 0.0)]))
def test_the_tuned_pass_gives_the_plain_ones_cover(case, exponents):
    c, exp = exponents
    assert Wfc(case.problem, c).cover(exp, None, NO_STOP).tolist() == plain_wfc(case.problem, c, exp).tolist()


@pytest.mark.parametrize(
    "shape",
    [(2500, 300, (2, 9)), (9000, 600, (2, 9)), (50, 900, (500, 800))],
    ids=["lists and many blocks", "a ranking of several levels", "overlaps that pass a byte"],
)
def test_they_agree_on_every_way_through_the_tuned_pass(shape):
    problem = random_case(3, *shape).problem
    assert Wfc(problem, 1.0).cover(1.0, None, NO_STOP).tolist() == plain_wfc(problem, 1.0, 1.0).tolist()


def test_a_stopped_pass_still_covers_everything():
    case = random_case(4, 200, 80, (2, 9))
    cover = Wfc(case.problem, 1.0).cover(1.0, None, np.ones(1, np.uint8))
    assert len(case.covered(cover)) == 80
