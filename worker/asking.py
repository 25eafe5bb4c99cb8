"""Translate a checked question, its options and an earlier result into what the solver takes."""

import math

import numpy as np
from numpy.typing import NDArray

from service.model.instance import TOLERANCE, locate
from service.model.question import DEFAULT_STEP_SIZE, CheckedQuestion
from service.schemas.options import Options
from service.schemas.result import Result, Solution
from worker.results import weight_of
from worker.solver import NO_COVER, Answer, Claim, Cover, Effort, Holdings, Limit, Question

AUTO_SECONDS = 10.0  # Without a time limit: as long as someone will watch a page.
OTHER_SECONDS = 60.0  # The other algorithms end by themselves, so this only stops one that would take for ever.


def question_for_solver(question: CheckedQuestion) -> Question:
    instance = question.instance
    options = question.options
    initial = NO_COVER
    if len(question.initial):
        initial = Cover(*np.unique(question.initial, return_counts=True))
    return Question(
        instance.set_start,
        instance.set_elements,
        instance.cost,
        question.least,
        question.most,
        tolerance=TOLERANCE,
        amounts=instance.amounts,
        weights=instance.weights,
        copies=question.useful_copies,
        skipped=_skipped(question),
        groups=_limits(question),
        max_sets=options.max_sets,
        required=question.required,
        forbidden=question.forbidden,
        initial=initial,
        need=None if options.min_coverage is None else question.need,
        budget=options.budget,
        solutions=options.solutions,
        curve=options.curve,
        minimize=options.minimize if options.is_ranked else (),
        demands=instance.demands,
        holdings=_holdings(question),
    )


def _skipped(question: CheckedQuestion) -> NDArray[np.bool_] | None:
    if question.options.skip_uncoverable and not question.is_partial:
        return ~question.coverable
    return None


def _limits(question: CheckedQuestion) -> list[Limit]:
    """The groups, and then the limits outside the universe."""
    limits = []
    for group in question.instance.groups:
        limits.append(Limit(group.sets, group.at_least, math.inf if group.at_most is None else group.at_most))
    for limit in question.outside_limits:
        limits.append(Limit(limit.sets, 0, limit.most, limit.amounts))
    return limits


def _holdings(question: CheckedQuestion) -> Holdings | None:
    holdings = question.holdings
    if holdings is None:
        return None
    return Holdings(holdings.first, holdings.last, holdings.elements, len(holdings.names), holdings.inside)


def effort_for_solver(options: Options, longest: float) -> Effort:
    usual_seconds = min(longest, OTHER_SECONDS)
    if options.algorithm == "auto":
        usual_seconds = min(longest, AUTO_SECONDS)
    return Effort(
        algorithm=options.algorithm,
        time_limit=options.time_limit or usual_seconds,
        stall=options.algorithm == "auto" and options.time_limit is None,
        must_repeat=options.time_limit is None or options.iterations is not None,
        iterations=options.iterations,
        seed=options.seed,
        threads=options.threads,
        target_cost=options.target_cost,
        max_gap=options.max_gap,
        prune=options.prune,
        conflict_exponent=options.conflict_exponent,
        entropy_exponent=options.entropy_exponent,
        temperature=options.temperature,
        cooling=options.cooling,
        step_size=options.step_size or DEFAULT_STEP_SIZE,
        tabu_length=options.tabu_length,
    )


def answer_for_solver(question: CheckedQuestion, result: Result) -> Answer:
    """What an earlier attempt showed, or the small search found."""
    position = _positions_by_name(question, result)
    listed = [Claim(_cover_of(solution, position)) for solution in result.solutions or ()]
    for point in result.curve or ():
        if point.optimal:
            listed.append(Claim(_cover_of(point, position), point.cost, weight_of(point)))
        else:
            listed.append(Claim(_cover_of(point, position)))
    most_covered = result.covered_weight_bound
    if result.covered_weight is None:
        most_covered = result.covered_bound
    bounds = [objective.bound for objective in result.objectives or ()]
    best = Claim(_cover_of(result, position), result.lower_bound, most_covered, bounds)
    return Answer(best, listed=listed, is_list_complete=bool(result.solutions_proven))


def _positions_by_name(question: CheckedQuestion, result: Result) -> dict[int | str, int]:
    """Of the sets in the result's cover and in those that it lists."""
    entries: list[Solution | Result] = [result, *(result.solutions or result.curve or ())]
    names = list({name for entry in entries for name in entry.cover})
    return dict(zip(names, locate(question.instance.set_names, names).tolist(), strict=True))


def _cover_of(entry: Solution | Result, position: dict[int | str, int]) -> Cover:
    sets = np.array([position[name] for name in entry.cover], np.uint32)
    return Cover(sets, np.array(entry.counts or [1] * len(sets), np.int64))
