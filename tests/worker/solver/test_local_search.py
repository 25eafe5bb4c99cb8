"""What each local search updates move by move, against the same worked out afresh."""

import numpy as np
import pytest

from tests.support.cases import COSTS, random_case
from worker.solver.compiled.jit import NO_FLOATS
from worker.solver.compiled.rng import new_rng
from worker.solver.construct.greedy import greedy
from worker.solver.local_search.episode import Episode, EpisodeParams
from worker.solver.local_search.search_state import new_search_state
from worker.solver.model.problem import build


def moments(problem, params, random, spare):
    """The search's state, its selection and what each set gives, after each of a few stretches of work."""
    gives = np.zeros((problem.sets, problem.elements))
    amounts = problem.set_amounts if len(problem.set_amounts) else 1
    gives[np.repeat(np.arange(problem.sets), problem.sizes), problem.set_elements] = amounts
    search = new_search_state(problem, new_rng(random), spare=spare, unit=1.0, budget=np.inf)
    episode = Episode(problem, search, greedy(problem), np.ones(problem.elements), params)
    for _ in range(5):
        episode.advance(200_000)
        is_chosen = np.isin(np.arange(problem.sets), search.current())
        assert search.totals.cost == problem.cost[is_chosen].sum()
        yield episode._state, is_chosen, gives
    assert search.counters.step > 100


def members(bag):
    return sorted(bag.items[: bag.size[0]].tolist())


@pytest.mark.parametrize(("candidates", "spare"), [(0, 0), (10, 0), (10, 4)], ids=["row weighting", "swap", "partial"])
def test_the_scores_of_a_simple_problem(candidates, spare):
    problem = random_case(candidates, 150, 50, (2, 6), COSTS["whole"]).problem
    problem = problem._replace(weight=np.ones(50)) if spare else problem
    for state, is_chosen, gives in moments(problem, EpisodeParams(candidates, 5), np.random.default_rng(0), spare):
        given = is_chosen @ gives
        loss, gain = (gives @ (state.weight * (given == holders)) for holders in (1, 0))
        assert state.score.tolist() == np.where(is_chosen, loss, gain).tolist()
        assert members(state.uncovered) == np.flatnonzero(given == 0).tolist()
        assert state.search.totals.uncovered == (given == 0).sum()


@pytest.mark.parametrize("has_amounts", [False, True])
@pytest.mark.parametrize("spare", [0, 3])
def test_the_penalties_of_any_problem(has_amounts, spare):
    random, plain = np.random.default_rng(spare), random_case(1, 150, 40, (2, 6), COSTS["whole"]).problem
    least, is_optional = random.integers(1, 4, 40).astype(float), (np.arange(40) < 20) & bool(spare)
    problem = build(
        *plain[:2],
        plain.cost,
        40,
        least=least,
        most=np.where(is_optional, np.inf, least + random.choice([0, 2, np.inf], 40)),
        weight=np.where(is_optional, 1, np.inf),
        amounts=random.integers(1, 4, plain.entries).astype(float) if has_amounts else NO_FLOATS,
    )

    def penalty(state, given):
        each = np.where(given < least, least - given + state.cliff, (given - problem.most).clip(0))
        return each @ state.weight

    for state, is_chosen, gives in moments(problem, EpisodeParams(10, 5), random, spare):
        given = is_chosen @ gives
        gain, loss = penalty(state, given) - penalty(state, given + gives), penalty(state, given - gives)
        assert state.given.tolist() == given.tolist()
        assert state.gain[~is_chosen] == pytest.approx(gain[~is_chosen], abs=1e-6)
        assert state.loss[is_chosen] == pytest.approx(loss[is_chosen] - penalty(state, given), abs=1e-6)
        is_wrong = (given < least) | (given > problem.most)
        assert members(state.broken) == np.flatnonzero(is_wrong & ~is_optional).tolist()
        assert members(state.lacking) == np.flatnonzero(is_wrong & is_optional).tolist()
