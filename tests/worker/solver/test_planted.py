"""No bound, proof or conflict may contradict a cover that is known to exist. These questions do reach HiGHS."""

import json
import math
import os
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.generate import document
from benchmarks.proofs import instances
from tests.support.cases import read
from tests.support.planted import Planted, planted_question
from worker.asking import effort_for_solver, question_for_solver
from worker.solver import solve

QUESTIONS = 5000 if os.environ.get("THOROUGH") else 28
# HiGHS calls two of these infeasible, and a cover of the third optimal that is not.
MISLEADING = sorted((Path(__file__).parents[2] / "data" / "planted").glob("*.json"))
ALL_BUT_HIGHS = frozenset(
    "sprint reductions relaxation branch-and-bound local-search group-swaps "
    "wfc-hc wfc-bits wfc-bit-repairs wfc-regions wfc-rins".split()
)


def check_claims(planted, **effort):
    question = read(planted.document).question
    answer = solve(question_for_solver(question), replace(effort_for_solver(question.options, math.inf), **effort))
    is_infeasible = answer.best is None and answer.conflict.is_proven
    if "groups" in planted.document:
        assert answer.best is None
        assert not is_infeasible or 1 in answer.conflict.limits
    elif answer.best is None:
        assert not is_infeasible
    elif question.options.budget is not None:
        assert answer.best.most_covered is None or answer.best.most_covered >= planted.covered_weight * (1 - 1e-15)
    else:
        assert answer.best.lower_bound is None or answer.best.lower_bound <= planted.cost * (1 + 1e-15)


@pytest.mark.parametrize("seed", range(QUESTIONS))
def test_no_claim_contradicts_the_planted_cover(seed):
    without = ALL_BUT_HIGHS if seed % 2 else frozenset()
    check_claims(planted_question(seed), iterations=6000, seed=seed, without=without)


@pytest.mark.parametrize("path", MISLEADING, ids=lambda path: path.stem)
def test_the_false_claims_of_highs_are_not_passed_on(path):
    case = json.loads(path.read_text())
    planted = Planted(case["question"], case["planted"])
    check_claims(planted, iterations=30_000, without=ALL_BUT_HIGHS)
    check_claims(planted, iterations=20, algorithm="exact")


def test_a_bound_beyond_the_cutoff_is_a_proof_before_highs_has_finished():
    parts = next(parts for name, *parts in instances() if name == "sites 2700, 90%")
    question = read(document(*parts)).question
    answer = solve(question_for_solver(question), effort_for_solver(question.options, math.inf))
    assert (answer.stop_reason, answer.best.lower_bound) == ("optimal", 4746)
