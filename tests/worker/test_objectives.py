"""Ranked objectives and allocation beyond what brute force reaches: huge numbers, large questions and restarts."""

import itertools
import random

import pytest

from service.errors import Infeasible
from service.model.cover_table import allocation_csv, chosen_sets, elements_csv
from tests.support.cases import COSTS, HARD, random_case, read
from tests.support.catalogues import asked, kept
from tests.support.stack import eventually
from worker.progress import is_no_worse
from worker.solving import Solving, answer_at_once

LISTS = (["size", "cost"], ["cost", "size"], ["extras", "cost"], ["surplus", "size"], ["shortfall", "surplus", "cost"])


def by_small_search(document, **options):
    outcome = answer_at_once(read(document, **options).question)
    assert outcome.is_final
    return outcome


def by_stages(document, **options):
    return Solving(read(document, **options).question, 60).outcome()


both_ways = pytest.mark.parametrize("answer", [by_small_search, by_stages])


def values(result):
    return [objective.value for objective in result.objectives]


@both_ways
@pytest.mark.parametrize(
    ("costs", "cover"),
    [
        ([0.1, 0.7, 0.8], [2]),
        ([0.1, 0.2, 0.3000001], [0, 1]),
        ([10**13, 10**13, 2 * 10**13 + 1], [0, 1]),
        ([3e99, 7e99, 1e100], [2]),
        ([1e-100, 2e-100, 3e-100], [2]),
        ([1 / 3, 2 / 3, 1], [2]),
    ],
    ids=str,
)
def test_the_second_objective_decides_only_between_equal_costs(answer, costs, cover):
    result = answer({"sets": [["a"], ["b"], ["a", "b"]], "costs": costs}, minimize=["cost", "size"]).result
    assert result.cover == cover
    assert result.optimal or answer is by_stages


@both_ways
def test_huge_amounts_have_an_exact_surplus(answer):
    sets = [{"a": 10**12 + 2}, {"a": 10**12 - 5}, {"a": 6}, {"a": 1e100}]
    result = answer({"sets": sets, "demands": {"a": 10**12}}, minimize=["surplus", "size"], allocate=True).result
    assert (result.cover, values(result)) == ([1, 2], [1, 2])
    assert [row.amount for row in result.allocation] == [10**12 - 5, 5]


@both_ways
def test_a_light_element_counts_beside_a_heavy_one(answer):
    document = {
        "sets": [["heavy"], {"light": 1}, {"light": 2}],
        "demands": {"light": 3},
        "weights": {"heavy": 1e9, "light": 1},
    }
    result = answer(document, minimize=["shortfall"], max_sets=2).result
    assert (result.cover, values(result)) == ([0, 2], [1 / 3])


@pytest.mark.parametrize("objectives", LISTS, ids="-".join)
def test_the_small_search_and_the_stages_prove_the_same(objectives):
    dice = random.Random(1)
    sets = [{e: dice.randint(1, 3) for e in dice.sample(range(20), 6)} for _ in range(24)]
    document = {"sets": sets, "costs": dice.choices(COSTS["decimal"], k=24), "universe": {str(e): 3 for e in range(10)}}
    options = {"minimize": objectives, "max_sets": 3 if "shortfall" in objectives else 12, "time_limit": 60}
    small = by_small_search(document, **options).result
    staged = by_stages(document, **options).result
    assert (values(staged), staged.optimal, small.optimal) == (values(small), True, True)


@pytest.mark.parametrize("objectives", LISTS, ids="-".join)
@pytest.mark.parametrize("effort", [{"time_limit": 600}, {}], ids=["goes on", "repeats"])
def test_a_large_question_keeps_its_answer_through_a_stop_and_a_restart(objectives, effort):
    document = random_case(3, 500, 300, (6, 9), COSTS["whole"]).document | {"universe": list(range(200))}
    options = {"minimize": objectives, "demand": 2} | ({"budget": 150} if "shortfall" in objectives else {})
    earlier = by_stages(document, iterations=6000, **options)
    assert earlier.result.stop_reason == "iterations"
    assert earlier.result.objectives[0].bound is not None

    again = Solving(read(document, **effort, **options).question, 600, earlier=earlier)
    again.stop.request("cancelled")
    result = again.outcome().result
    assert result.stop_reason == "cancelled"
    assert values(result) <= values(earlier.result)
    assert is_no_worse(again.question.options, result, earlier.result)


def test_a_second_objective_gets_its_turn_while_the_first_is_not_proven():
    costs = random.Random(0).choices(range(1, 100), k=len(HARD.sets))
    fewest, ranked = (
        by_stages(HARD.document | {"costs": costs}, minimize=objectives, iterations=iterations).result
        for objectives, iterations in ((["size"], 10_000), (["size", "cost"], 20_000))
    )
    assert (ranked.size, ranked.cost) < (fewest.size, fewest.cost)
    assert ranked.gap == pytest.approx(1 - ranked.objectives[0].bound / ranked.size)


def test_a_deadline_before_the_time_limit_leaves_the_second_objective_its_turn():
    solving = Solving(read(HARD.document, minimize=["size", "surplus"], time_limit=3000, deadline=1.5).question, 3000)
    try:
        eventually(lambda: (news := solving.so_far()) and news.result.objectives[1].bound is not None)
    finally:
        solving.stop.request("deadline")
    assert solving.outcome().result.stop_reason == "deadline"


def test_the_shortfall_of_a_large_plan_is_bounded_closely():
    dice = random.Random(0)
    sets = [{e: dice.random() for e in dice.sample(range(30), 5)} for _ in range(800)]
    document = {"sets": sets, "costs": [dice.uniform(1, 10) for _ in sets]}
    result = by_stages(document, minimize=["shortfall"], demand=15, budget=200, iterations=3000).result
    assert 0 < result.gap < 0.02


def test_extras_of_a_kept_instance_leave_out_the_universe():
    roles = {"viewer": ["get", "list"], "editor": ["get", "list", "set", "delete"], "setter": ["set", "list"]}
    outcome = asked(kept({"sets": roles}), {"universe": ["get", "set"]}, minimize=["extras", "size"])
    assert (outcome.result.cover, outcome.result.extras) == (["viewer", "setter"], ["list"])


def test_an_allocation_is_subtracted_as_typed_and_downloads_as_it_is_shown():
    document = {"sets": {"=north": {"oil": 0.1}, "south": {"oil": 0.25}}, "demands": {"oil": 0.3}}
    outcome = by_small_search(document, allocate=True)
    assert [(row.set, row.amount) for row in outcome.result.allocation] == [("=north", 0.05), ("south", 0.25)]
    lines = allocation_csv(outcome.chosen).decode("utf-8-sig").splitlines()
    assert lines == ["set,element,amount", '"\'=north","oil",0.05', '"south","oil",0.25']


def test_the_tables_and_the_curve_show_the_demands_that_were_asked():
    document = {
        "sets": {"early": ["dawn"], "mid": ["noon"]},
        "demands": {"dawn": 9, "noon": 2},
        "copies": {"early": 7, "mid": 3},
    }
    outcome = by_small_search(document, cap_demands=True, curve=2)
    assert elements_csv(outcome.chosen).decode().splitlines()[1] == '"dawn",1,9,7,0,"early"'
    assert chosen_sets(outcome.sets_of(1), 0, 9).uncovered == ["dawn"]
    last = outcome.result.curve[-1]
    assert (last.share, last.share_as_asked, last.covered_as_asked) == (1, 0.5, 1)


def test_falling_short_without_a_set_means_without_all_of_its_copies():
    sets = {"mid": ["noon", "tea"], "late": ["tea"]}
    outcome = by_small_search({"sets": sets, "demands": {"noon": 3, "tea": 2}}, copies="any", required=["late"])
    assert [each.only_elements for each in chosen_sets(outcome.chosen, 0, 9).sets] == [["noon", "tea"], []]


@both_ways
@pytest.mark.parametrize("options", [{}, {"minimize": ["extras"], "budget": 50}], ids=str)
def test_a_conflict_names_only_the_rules_that_it_needs(answer, options):
    sets = {
        "a": ["read", "audit"],
        "b": ["write", "audit"],
        "c": ["list"],
        "d": ["list", "debug"],
        "e": ["list", "debug"],
    }
    document = {"sets": sets, "universe": ["list", "read", "write"], "limits": {"debug": 1, "audit": 1}}
    with pytest.raises(Infeasible) as refusal:
        answer(document, max_sets=3, **options)
    assert 'can cover "read", "write"; and give no more than its limit to "audit"' in refusal.value.cause
    assert "sets" not in refusal.value.cause.removeprefix("There is no answer: no choice of sets")


def test_the_conflict_of_a_small_question_has_no_answer_and_no_rule_to_spare():
    case = random_case(5, 14, 16, (2, 4))

    def has_answer(elements):
        return any(set(elements) <= case.covered(cover) for cover in itertools.combinations(range(14), 3))

    with pytest.raises(Infeasible, match=f" {case.optimum()} sets would do") as refusal:
        by_small_search(case.document, max_sets=3)
    named = [int(name) for name in refusal.value.cause.split("cover ")[1].split(";")[0].split(", ")]
    assert not has_answer(named)
    assert all(map(has_answer, itertools.combinations(named, len(named) - 1)))
