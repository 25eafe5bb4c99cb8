"""Whole runs against brute force, from the JSON to the verified result."""

import json
import math
from typing import get_args

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from service.errors import Invalid
from service.schemas.options import Algorithm
from tests.support.cases import COSTS, HARD, INPUTS, cases, random_case, read, solve
from worker.solver.algorithms import EffortParams
from worker.solving import Solving, answer_at_once

ALGORITHMS = get_args(Algorithm)
PROVERS = ("auto", "exact")
some_sets = st.sets(st.integers(0, 15), max_size=3)


def fixed_sets(case, required, forbidden):
    sets = set(range(len(case.sets)))
    return {"required": sorted(required & sets), "forbidden": sorted(forbidden & sets - required)}


def check_cheapest(case, result, algorithm, need, fixed):
    optimum = float(case.optimum(need, **fixed))
    covered = case.covered(result.cover)
    assert len(covered) == result.covered >= need
    assert set(fixed["required"]) <= set(result.cover)
    assert not set(fixed["forbidden"]) & set(result.cover)
    assert result.cost == float(case.cost(result.cover))
    assert (result.lower_bound or 0) <= optimum * (1 + 1e-15)
    assert result.optimal or algorithm not in PROVERS
    if result.optimal:
        assert result.cost == pytest.approx(optimum, rel=1e-15, abs=0)
        assert (result.lower_bound, result.gap) == (result.cost, 0)
    for s in set(result.cover) - set(fixed["required"]):
        assert len(case.covered(set(result.cover) - {s})) < need, f"set {s} is redundant"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(case=cases(), required=some_sets, forbidden=some_sets)
def test_a_cover_is_valid_irredundant_and_honest(algorithm, case, required, forbidden):
    fixed = fixed_sets(case, required, forbidden)
    coverable = case.covered(set(range(len(case.sets))) - set(fixed["forbidden"]))
    if "hc" in algorithm:
        effort = {"iterations": 5}
    else:
        effort = {}
    result = solve(case.document, algorithm=algorithm, skip_uncoverable=True, **fixed, **effort)
    check_cheapest(case, result, algorithm, len(coverable), fixed)
    assert set(result.uncovered) == set(range(case.elements)) - coverable


@pytest.mark.parametrize("kind", COSTS)
def test_problems_that_survive_the_reductions_are_proven(kind):
    for seed in range(8):
        case = random_case(seed, 30, 13, (3, 4), COSTS[kind])
        check_cheapest(case, solve(case.document), "auto", 13, {"required": [], "forbidden": []})


@pytest.mark.parametrize("algorithm", [*PROVERS, "greedy"])
@given(case=cases(), percent=st.integers(0, 100), required=some_sets, forbidden=some_sets)
def test_min_coverage(algorithm, case, percent, required, forbidden):
    fixed = fixed_sets(case, required, forbidden)
    need = math.ceil(percent * case.elements / 100)
    options = {"algorithm": algorithm, "min_coverage": percent / 100, **fixed}
    if max(map(len, case.selections(**fixed))) < need:
        with pytest.raises(Invalid, match="forbidden"):
            solve(case.document, **options)
    else:
        check_cheapest(case, solve(case.document, **options), algorithm, need, fixed)


@pytest.mark.parametrize("algorithm", [*PROVERS, "greedy"])
@given(case=cases(), affordable=st.sets(st.integers(0, 15), max_size=5), required=some_sets, forbidden=some_sets)
def test_budget(algorithm, case, affordable, required, forbidden):
    fixed = fixed_sets(case, required, forbidden)
    budget = float(case.cost({*fixed["required"], *(s for s in affordable if s < len(case.sets))}))
    selections = case.selections(**fixed)
    most = max(len(union) for union, cost in selections.items() if float(cost) <= budget)
    result = solve(case.document, algorithm=algorithm, budget=budget, **fixed)
    assert result.cost == float(case.cost(result.cover)) <= budget * (1 + 1e-15)
    assert set(fixed["required"]) <= set(result.cover)
    assert result.lower_bound is None
    assert result.covered == len(case.covered(result.cover))
    if algorithm in PROVERS or result.optimal:
        assert (result.covered_bound, result.gap, result.optimal) == (result.covered, 0, True)
        assert result.covered >= most  # More only by sets whose cost lies beyond the budget's 15th digit.
    if algorithm in PROVERS:
        assert result.cost == pytest.approx(float(case.optimum(result.covered, **fixed)))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(case=cases(costs=["whole"]))
def test_a_valid_initial_cover_is_never_lost(algorithm, case):
    best = solve(case.document)
    assume(best.cover)
    assert solve(case.document, algorithm=algorithm, initial=best.cover, iterations=0).cost == best.cost


def test_an_initial_cover_may_be_stale_and_partial():
    document = {"sets": {"a": [1, 2], "b": [2, 3], "c": [3]}, "costs": {"a": 1, "b": 2, "c": 1}}
    assert solve(document, initial=["gone", "b"], forbidden=["c"]).cover == ["a", "b"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("document", [{"sets": []}, {"sets": [[]]}, {"sets": [[1]], "universe": []}], ids=str)
def test_nothing_to_cover_gives_an_empty_cover(algorithm, document):
    result = solve(document, algorithm=algorithm)
    assert (result.cover, result.cost, result.optimal) == ([], 0, True)


def test_costs_add_up_as_they_were_typed():
    result = solve({"sets": [[1], [2], [3]], "costs": [0.1, 0.2, 5]}, budget=0.3)
    assert (result.cover, result.cost) == ([0, 1], 0.3)


def test_the_largest_costs_add_up_as_typed_and_fit_a_budget():
    assert solve({"sets": [[1], [2], [3], [4]], "costs": [1e100] * 4}, budget=3e100).cost == 3e100


def test_the_gap_is_the_share_of_the_cost_that_the_bound_leaves_open():
    result = solve(HARD.document, iterations=30_000)
    assert not result.optimal
    assert 0 < result.lower_bound < result.cost
    assert result.gap == (result.cost - result.lower_bound) / result.cost
    costs = [step.cost for step in result.history]
    assert costs == sorted(set(costs), reverse=True)
    assert costs[-1] == result.cost


def test_an_initial_answer_at_the_budget_is_never_lost():
    document = json.loads((INPUTS / "solver/initial_at_budget.json").read_text())
    covered = {e for s in document["options"]["initial"] for e in document["sets"][s]}
    assert solve(document, iterations=0).covered >= len(covered) == 177


def test_sets_that_the_budget_cannot_buy_change_nothing():
    document = json.loads((INPUTS / "solver/unaffordable_sets.json").read_text())
    dear = [s for s, cost in enumerate(document["costs"]) if cost > document["options"]["budget"]]
    assert solve(document, iterations=10_000).cover == solve(document, iterations=10_000, forbidden=dear).cover


@pytest.mark.parametrize(("file", "cost"), [("free_set", 229), ("copies_and_solutions", 22)])
def test_a_proof_is_of_the_cover_that_is_returned(file, cost):
    result = solve((INPUTS / f"claims/{file}.json").read_bytes())
    assert (result.cost, result.optimal) == (cost, True)


def test_a_proven_list_lacks_no_answer():
    result = solve((INPUTS / "claims/missing_solution.json").read_bytes(), time_limit=60)
    assert result.solutions_proven
    assert ["s3", "s6", "s7"] in [solution.cover for solution in result.solutions]


@pytest.mark.parametrize("kind", COSTS)
def test_small_questions_are_answered_at_once_as_the_search_answers_them(kind):
    for seed in range(6):
        case = random_case(seed, 30, 12, (2, 5), COSTS[kind])
        options = {"demand": 1 + seed % 2, "skip_uncoverable": True, "forbidden": [seed]}
        result = answer_at_once(read(case.document, **options).question).result
        assert result.optimal
        assert result.cost == pytest.approx(solve(case.document, **options).cost, rel=1e-14)


def test_a_hard_question_goes_on_from_the_small_searchs_best_cover():
    question = read(random_case(1, 150, 150, (7, 9)).document, iterations=3000).question
    start = answer_at_once(question)
    assert not start.is_final
    assert start.result.cover == answer_at_once(question).result.cover
    result = Solving(question, 60, start=start).outcome().result
    assert (result.history[0].phase, result.history[0].cost) == ("wfc", start.result.cost)


@pytest.mark.parametrize("case", json.loads((INPUTS / "solver/cases.json").read_text()), ids=lambda case: case["file"])
def test_what_highs_proves_at_once_is_proven_with_no_options(case, monkeypatch):
    # A busy machine must not matter.
    monkeypatch.setattr("worker.solver.algorithms.PARAMS", EffortParams(least_highs_seconds=60))
    monkeypatch.setattr("worker.asking.AUTO_SECONDS", 60)
    result = solve((INPUTS / "solver" / case["file"]).read_bytes()).model_dump()
    assert {field: result[field] for field in case.keys() - {"file"}} | {"file": case["file"]} == case
