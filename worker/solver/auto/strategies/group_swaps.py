"""Episodes of the search that swaps within groups: first for any answer, and then for cheaper ones."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from worker.solver.auto.scheduler import Slice, Strategy
from worker.solver.auto.space import Space
from worker.solver.auto.strategies.trial import search_state_for
from worker.solver.compiled.jit import Floats, Ints
from worker.solver.local_search.group_swap import (
    NO_GROUP,
    GroupSwapParams,
    GroupSwaps,
    exact_groups,
    group_swap_search,
)
from worker.solver.local_search.penalties import new_penalties
from worker.solver.model.part import Part
from worker.solver.model.problem import Problem
from worker.solver.model.sums import mean_amount
from worker.solver.relaxation.duals import Duals, first_duals
from worker.solver.run import workload


@dataclass(frozen=True)
class ScheduleParams:
    """The values did best on generated rosters of 100 to 400 people."""

    first_core: int = 6  # Sets for each group. The cheapest selections seldom need others, and steps are faster.
    dual_weight: float = 2.0  # Times an element's dual. At the dual itself, breaking its rule would cost nothing more.
    patience_per_entry: int = 600  # Work without a gain that ends the first episode: about 0.1 s for 300 people.
    first_patience: int = 5  # Times that, for a first answer. The tightest rosters need about a quarter of it.
    slowing: float = 1.5  # Each episode has this much more patience and less growth: it takes longer, and gets lower.
    slowest_growth: float = 0.0007  # With less, an episode spends most of its work before it meets the demands.


PARAMS = ScheduleParams()
# A first answer comes soonest by greedy steps, weights that grow fast, and costs that only break ties.
FOR_ANY_ANSWER = GroupSwapParams(samples=20, growth=0.02, cost_share=0.01, temperature=0.0)
# A cheap one comes by many small steps, of which some go uphill.
FOR_LOW_COST = GroupSwapParams(samples=4, growth=0.006, cost_share=0.3, temperature=1.0)


def has_exact_groups(problem: Problem) -> bool:
    """Whether swaps within groups suit the problem. In an exact cover every swap breaks some other element."""
    is_exact = (problem.least == problem.most) & (problem.least > 0)
    is_exact_cover = bool(is_exact.all() and (problem.least == 1).all())
    return bool(is_exact.any()) and not is_exact_cover


def group_swaps(space: Space) -> Strategy:
    """Run ever longer episodes, for as long as the space has such groups."""
    params = FOR_LOW_COST
    core = PARAMS.first_core
    patience = float(PARAMS.patience_per_entry * space.part.problem.entries)
    while has_exact_groups(space.part.problem):
        if not space.goal.best:
            yield from _episode(space, space.part, space.duals, FOR_ANY_ANSWER, PARAMS.first_patience * patience)
            continue
        part, duals = space.core(core)
        has_found_any = yield from _episode(space, part, duals, params, patience)
        patience *= PARAMS.slowing
        if has_found_any:
            params = params._replace(growth=max(PARAMS.slowest_growth, params.growth / PARAMS.slowing))
        else:  # The demands are too tight for so few sets, or for so much regard to the costs.
            core *= 2
            params = params._replace(cost_share=params.cost_share / 2)


def _episode(
    space: Space, part: Part, duals: Duals, params: GroupSwapParams, patience: float
) -> Generator[Slice, None, bool]:
    """Search from the greedy selection that the duals suggest, until it stops gaining or the first answer is there.

    Returns whether it came to any answer, be it no better than the best.
    """
    run = space.run
    problem = part.problem
    had_answer = run.goal.best is not None
    group = exact_groups(problem)
    amounts = mean_amount(problem)
    worth = np.abs(duals.by_element) * amounts
    usual = _usual_worth(problem, worth, group)
    weight = (1 + PARAMS.dual_weight * worth / usual) / amounts

    search = search_state_for(space, part)
    start = space.complete(part, guide=duals.guide(problem))
    state = new_penalties(problem, search, start, weight, growth=weight, keeps_scores=False)
    swaps = GroupSwaps(
        group,
        cost=params.cost_share * problem.cost / usual,
        usual_amount=amounts,
        unit_change=np.zeros(problem.elements),
        cost_weight=np.ones(1),
    )
    run.work += workload.of_sweep(problem)

    work = 0
    gained_at = 0
    while work - gained_at <= max(patience, gained_at) and had_answer == (run.goal.best is not None):
        saves = search.counters.saves
        slice_work = int(min(workload.SLICE, patience))
        group_swap_search(problem, state, swaps, params, slice_work)
        work += slice_work + workload.CALL
        run.work += int(search.counters.work) + workload.CALL
        if search.counters.saves > saves:
            gained_at = work
            run.offer(part.lift(search.best()), "group-swap")
        yield Slice()
    return bool(search.counters.saves)


def _usual_worth(problem: Problem, worth: Floats, group: Ints) -> float:
    """Estimate what one set's amount of an element that is no group is worth, in the units of the costs."""
    is_demand = np.ones(problem.elements, np.bool_)
    is_demand[group[group != NO_GROUP]] = False
    if not is_demand.any():
        return 1.0
    least_worth = first_duals(problem) * mean_amount(problem)  # The duals may all be 0.
    return float(np.maximum(worth, least_worth)[is_demand].mean()) or 1.0
