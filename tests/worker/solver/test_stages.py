"""Each stage of `auto` alone, against brute force."""

import math
from itertools import islice, takewhile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.cases import COSTS, NO_STOP, Case, cases, random_case, solve
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.fresh_starts import FreshStarts
from worker.solver.auto.strategies.local import local_search
from worker.solver.auto.strategies.over_bits import repairs_over_bits
from worker.solver.auto.strategies.proving import branch_and_bound, highs
from worker.solver.auto.strategies.race import ENTRANTS
from worker.solver.auto.strategies.repair import repairs_of_disagreements, repairs_of_regions
from worker.solver.auto.strategies.restarts import GUIDED_CLIMB, restarts
from worker.solver.auto.strategies.trial import Trial
from worker.solver.compiled.jit import NO_IDS
from worker.solver.construct.greedy import greedy
from worker.solver.construct.merge import merge
from worker.solver.highs.mip import HighsMip
from worker.solver.local_search.episode import EpisodeParams
from worker.solver.model.part import Part
from worker.solver.model.problem import build, cost_of
from worker.solver.model.sums import uncovered_by
from worker.solver.model.units import cost_unit
from worker.solver.paper.hill_climb import Climb
from worker.solver.paper.wfc import Wfc
from worker.solver.presolve.promising_sets import core_sets
from worker.solver.presolve.reductions import reduce
from worker.solver.relaxation.rounds import find_duals
from worker.solver.run.goals import Cheapest, Fullest
from worker.solver.run.run import Run
from worker.solver.run.stop import Stop

POSITIVE = tuple(kind for kind in COSTS if kind != "with zeros")
positive_cases = cases(costs=POSITIVE, size=(1, 5))


def as_case(problem):
    members = np.split(problem.set_elements, problem.set_start[1:-1])
    return Case([each.tolist() for each in members[: problem.sets]], problem.cost.tolist())


def optional(problem):
    return problem._replace(weight=np.ones(problem.elements))


def after_greedy(case, problem=None, need=None, budget=None):
    problem = problem or case.problem
    goal = Cheapest(problem)
    if need or budget:
        problem = optional(problem)
        goal = Fullest(problem, budget) if budget else Cheapest(problem, problem.elements - need)
    run = Run(goal, Stop(), np.random.default_rng(0))
    run.offer(greedy(problem, spare=goal.slack(0), budget=goal.budget), "greedy")
    return run


def searching(settings):
    def slices(space):
        trial = Trial(space, settings, space.run.best_sets)
        while trial.is_promising(math.inf):
            yield trial.step(space.run)

    return slices


SEARCHES = {
    "wfc-hc": lambda space: restarts(space, GUIDED_CLIMB),
    "wfc-regions": lambda space: repairs_of_regions(space, iter(())),
    "wfc-rins": lambda space: repairs_of_disagreements(space, iter(())),
    "row weighting": searching(EpisodeParams(0, 1)),
    "swap": searching(EpisodeParams(10, 20)),
    "race": lambda space: local_search(space, [], ENTRANTS, 10**8, FreshStarts(space, Climb())),
}


@given(positive_cases)
def test_reductions_keep_the_optimum(case):
    part = reduce(case.problem, 10**9, NO_STOP)
    assert case.cost(part.taken) + as_case(part.problem).optimum() == case.optimum()
    assert len(case.covered(part.lift(greedy(part.problem)))) == case.elements


@pytest.mark.parametrize(
    ("sets", "costs", "left"),
    [
        ([[0, 1], [1, 2], [2, 3]], [1, 1, 1], (0, 0)),  # Forced sets.
        ([[0, 1], [1, 2], [0, 2], [0], [0, 1]], [1] * 5, (3, 3)),  # A subset and a twin.
        ([[0, 1], [1, 2], [0, 2], [0, 1, 2]], [1, 1, 1, 4], (3, 3)),  # Dearer than its elements one by one.
        ([[0, 1, 3], [1, 2, 3], [0, 2, 3]], [1, 1, 1], (3, 3)),  # An element that comes with any other.
    ],
)
def test_each_reduction_applies(sets, costs, left):
    problem = reduce(Case(sets, costs).problem, 10**9, NO_STOP).problem
    assert (problem.sets, problem.elements) == left


@given(positive_cases, st.floats(0.3, 1))
def test_duals_bound_the_optimum_and_keep_its_sets(case, share):
    need, problem = math.ceil(share * case.elements), optional(case.problem)
    duals = find_duals(problem, cost_of(problem, greedy(problem)), 10**8, NO_STOP, spare=case.elements - need)
    optimum = case.optimum(need)
    assert duals.bound <= optimum
    ruled_out = np.flatnonzero(~duals.could_improve(float(optimum))).tolist()
    assert case.optimum(need, forbidden=ruled_out) == optimum
    assert duals.fewest_uncovered(problem, float(optimum)) <= case.elements - need


def test_the_bound_comes_close_to_a_known_relaxation():
    ring = Case(
        [[e, (e + 1) % 101] for e in range(101)] + [[0, 1, 2]], [3] * 101 + [9]
    )  # Half of each pair is optimal.
    duals = find_duals(ring.problem, 153.0, 10**9, NO_STOP)
    assert 0.995 * 151.5 < duals.bound <= 151.5


def test_a_core_holds_each_elements_lowest_reduced_costs():
    case, reduced_cost = random_case(2, 200, 15, (1, 4)), np.random.default_rng(0).random(200)
    holders = [[s for s in np.argsort(reduced_cost).tolist() if e in case.sets[s]] for e in range(15)]
    assert set(np.flatnonzero(core_sets(case.problem, reduced_cost, 3))) == {s for each in holders for s in each[:3]}


@given(positive_cases)
def test_branch_and_bound_alone_finds_and_proves_the_optimum(case):
    run = after_greedy(case)
    tree = branch_and_bound(Space(run))
    while not run.goal.proven:
        next(tree, None)
    assert float(case.cost(run.goal.best.sets)) == pytest.approx(float(case.optimum()), rel=1e-15, abs=0)


SMALL_STEPS = ("equal", "whole", "decimal")  # The kinds of costs that are small multiples of one step.


def after_highs(kind, **question):
    """Each of a few cases, with the goal that HiGHS has left after a search from nothing."""
    for seed in range(4):
        case = random_case(seed, 22, 13, (2, 4), COSTS[kind])
        run = after_greedy(case, **question)
        run.goal.best = None
        list(HighsMip(run, Part.whole(run.problem)).slices())
        yield case, run.goal


@pytest.mark.parametrize("need", [None, 11])
@pytest.mark.parametrize("kind", POSITIVE)
def test_highs_proves_the_cheapest_only_for_costs_in_small_steps(kind, need):
    for case, goal in after_highs(kind, need=need):
        optimum = float(case.optimum(need))
        assert goal.proven == (kind in SMALL_STEPS)
        if goal.proven:
            assert goal.best.cost == pytest.approx(optimum, rel=1e-12)
        else:  # Each cost was rounded down, by a millionth of the highest at most.
            assert optimum - 2e-5 * max(case.costs) <= (goal.bound or 0) <= optimum


@pytest.mark.parametrize("kind", POSITIVE)
def test_highs_proves_the_fullest_only_for_costs_in_small_steps(kind):
    for case, goal in after_highs(kind, budget=2.5):
        most = max(len(union) for union, cost in case.selections().items() if cost <= 2.5)
        if kind in SMALL_STEPS:
            assert (goal.proven, case.elements - goal.best.uncovered) == (True, most)
        else:
            assert goal.bound is None


@pytest.mark.parametrize(("factor", "is_trusted"), [(1, True), (10**9, True), (10**9 + 0.5, False)])
def test_highs_is_trusted_with_large_amounts_only_if_they_are_multiples_of_one_step(factor, is_trusted):
    plain = random_case(0, 22, 13, (2, 4), COSTS["whole"]).problem
    amounts = np.ceil(np.random.default_rng(0).integers(1, 4, plain.entries) * factor).astype(float)
    problem = build(*plain[:2], plain.cost, plain.elements, least=np.full(13, int(factor), float), amounts=amounts)
    run = Run(Cheapest(problem), Stop(), np.random.default_rng(0))
    list(HighsMip(run, Part.whole(problem)).slices())
    assert run.goal.best
    assert (run.goal.bound is not None) == run.goal.proven == is_trusted


@pytest.mark.parametrize("kind", ["equal", "whole", "endless"])
@pytest.mark.parametrize("search", SEARCHES)
def test_each_search_alone_improves_on_greedy(search, kind):
    run = after_greedy(random_case(6, 400, 120, (2, 8), COSTS[kind]))
    first, space = run.goal.best.cost, Space(run)
    space.relax(10**8)
    slices = SEARCHES[search](space)
    while run.work < 3 * 10**9 and run.goal.best.cost == first:
        next(slices)
    assert run.goal.best.cost < first


@pytest.mark.parametrize("question", [{}, {"need": 30}, {"budget": 5}], ids=str)
@pytest.mark.parametrize("demand", [1, 2])
@pytest.mark.parametrize("search", SEARCHES)
def test_every_search_betters_a_poor_selection_however_far_apart_the_costs(search, demand, question):
    improved = 0
    for seed, costs in enumerate([COSTS["extreme"], [0.1, 0.7, 0.3] * 9 + [1e16], [1e-100, 1e100]]):
        case = random_case(seed, 120, 40, (2, 5), costs)
        problem = case.problem._replace(least=np.minimum(demand, case.problem.degrees) * 1.0)
        run = after_greedy(case, problem, **question)
        run.goal.best = None
        dear_first = greedy(run.problem, spare=run.goal.slack(0), cost=1 / run.problem.cost)
        first = run.goal.value(run.offer(NO_IDS if "budget" in question else dear_first, "poor"))
        space = Space(run)
        space.relax(10**6)
        slices = SEARCHES[search](space)
        list(islice(takewhile(lambda _: run.goal.value(run.goal.best) == first, slices), 30))  # noqa: B023
        assert uncovered_by(run.problem, run.best_sets) == run.goal.best.uncovered
        improved += run.goal.value(run.goal.best) < first
    assert improved >= 2


def test_fresh_starts_are_the_papers_passes_and_carry_its_climb_on(monkeypatch):
    exponents, one_pass = [], Wfc.cover

    def noting_the_exponent(wfc, exponent, *rest):
        exponents.append(exponent)
        return one_pass(wfc, exponent, *rest)

    monkeypatch.setattr(Wfc, "cover", noting_the_exponent)
    case = random_case(6, 400, 120, (2, 8))
    space = Space(after_greedy(case))
    starts = FreshStarts(space, Climb())
    for _ in range(3):
        assert len(case.covered(starts.make(space.part, None))) == case.elements
    assert len(set(exponents)) == len(exponents) == 6


def test_chains_of_repairs_find_the_best_exact_cover_alone():
    case = random_case(4, 1500, 30, (1, 8), COSTS["whole"])
    run = Run(Cheapest(case.problem._replace(most=np.ones(30))), Stop(), np.random.default_rng(0))
    space = Space(run)
    space.relax(10**8)
    list(islice(repairs_over_bits(space), 150))
    assert run.goal.best.cost == solve(case.document, disjoint=True, algorithm="exact").cost


def test_merging_takes_the_cheaper_side_of_each_region():
    case = Case([[0, 1], [0], [1], [2, 3], [2], [3], [1, 2, 4]], [1, 1, 1, 3, 1, 1, 1])
    first, second = np.array([0, 3, 6], np.uint32), np.array([1, 2, 5, 6], np.uint32)
    assert sorted(merge(case.problem, first, second).tolist()) == [1, 5, 6]


@given(cases(40, 30, POSITIVE, size=(1, 3)), st.integers(0, 99))
def test_a_merge_is_a_cover_no_dearer_than_either(case, seed):
    problem, random = case.problem, np.random.default_rng(seed)
    covers = [greedy(problem, cost=random.uniform(1, 9, problem.sets)) for _ in range(2)]
    merged = merge(problem, *covers)
    assert len(case.covered(merged)) == case.elements
    assert cost_of(problem, merged) <= min(cost_of(problem, cover) for cover in covers) * (1 + 1e-15)


@pytest.mark.parametrize(
    ("costs", "unit"),
    [([10, 250], 10), ([0.1, 0.25], 0.05), ([1 / 3, 1 / 3], 1 / 3), ([1 / 3, 1], 0), ([1e-6, 1e9], 0)],
)
def test_the_unit_of_costs(costs, unit):
    assert cost_unit(np.array(costs, float), sum(costs)) == unit


def side_by_side(blocks):
    sets = [
        [block.elements * place + e for e in members] for place, block in enumerate(blocks) for members in block.sets
    ]
    return Case(sets, [cost for block in blocks for cost in block.costs])


@pytest.mark.parametrize("kind", POSITIVE[:-1])
def test_small_components_are_solved_one_by_one(kind):
    blocks = [random_case(seed, 14, 9, (2, 3), COSTS[kind]) for seed in range(12)]
    run = after_greedy(case := side_by_side(blocks))
    Space(run).reduce(10**9)
    assert (run.goal.proven, case.cost(run.best_sets)) == (True, sum(block.optimum() for block in blocks))


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("kind", ["whole", "endless"])
def test_large_components_are_proven_one_by_one_by_highs_or_after_it(kind, count):
    blocks = [random_case(seed, 200, 60, (3, 5), COSTS[kind]) for seed in range(count)]
    run = after_greedy(side_by_side(blocks))
    space = Space(run)
    space.relax(10**7)
    list(takewhile(lambda _: not run.goal.proven, highs(space)))
    assert run.goal.proven
    assert run.goal.best.cost == pytest.approx(sum(solve(block.document).cost for block in blocks), rel=1e-15)


def test_highs_reports_while_it_searches():
    run = after_greedy(random_case(1, 150, 150, (7, 9)))
    assert len(list(islice(HighsMip(run, Part.whole(run.problem)).slices(), 3))) == 3
    assert 0 < run.goal.bound < run.goal.best.cost
