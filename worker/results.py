"""Check a solver's answer against the original instance, and put it in the client's terms.

The check shares no code with the solver.
"""

import numpy as np

from service.model.instance import Instance, pick
from service.model.question import Question
from service.schemas.job import Result, Step
from worker.solver.config import Answer

LONGEST_HISTORY = 200
ROUNDING = 1e-15


class WrongAnswer(Exception):
    """The solver has a fault. The client gets an error and never sees the cover."""


def verified(question: Question, answer: Answer) -> tuple[Result, Instance]:
    """The result, and the chosen sets as an instance of their own."""
    instance, budget = question.instance, question.options.budget
    chosen = instance.select(answer.sets)
    uncovered = np.flatnonzero(chosen.holder_counts() == 0)
    elements, cost = len(instance.element_names), chosen.total_cost()
    covered = elements - len(uncovered)
    faults = {
        "repeats a set": len(np.unique(answer.sets)) < len(answer.sets),
        "lacks a required set": not np.isin(question.required, answer.sets).all(),
        "holds a forbidden set": np.isin(question.forbidden, answer.sets).any(),
        "covers too few elements": covered < question.need,
        "costs more than the budget": budget is not None and cost > budget * (1 + ROUNDING),
    }
    if found := [fault for fault, holds in faults.items() if holds]:
        raise WrongAnswer(f"the cover {' and '.join(found)}")
    lower_bound, gap = None, None
    if budget is None and answer.lower_bound is not None:
        lower_bound = cost if answer.optimal else min(cost, _tidy(answer.lower_bound))
        gap = (cost - lower_bound) / cost if cost else 0.0
    elif answer.most_covered is not None:
        gap = (answer.most_covered - covered) / answer.most_covered if answer.most_covered else 0.0
    result = Result.model_validate(
        {
            "cover": chosen.set_names,
            "size": len(answer.sets),
            "cost": cost,
            "lower_bound": lower_bound,
            "covered_bound": answer.most_covered,
            "gap": gap,
            "optimal": answer.optimal,
            "covered": covered,
            "uncovered": pick(instance.element_names, uncovered),
            "stop_reason": answer.stop_reason,
            "history": _history(answer, elements, cost),
        }
    )
    return result, chosen


def is_better(question: Question, result: Result, other: Result) -> bool:
    if question.options.budget is not None and result.covered != other.covered:
        return result.covered > other.covered
    return result.cost < other.cost


def _tidy(number: float) -> float:
    """0.30000000000000004 as 0.3. A number with more digits of its own stays as it is."""
    short = float(f"{number:.12g}")
    return short if abs(short - number) <= ROUNDING * number / 2 else number


def _history(answer: Answer, elements: int, cost: float) -> list[Step]:
    """Evenly thinned, with the first and the last step kept."""
    steps = answer.history
    kept = [steps[i] for i in np.linspace(0, len(steps) - 1, min(len(steps), LONGEST_HISTORY)).round().astype(int)]
    return [
        Step(
            ms=round(step.ms, 3),
            cost=cost if step is steps[-1] else _tidy(step.cost),
            phase=step.phase,
            covered=elements - step.uncovered,
            lower_bound=None if step.lower_bound is None else _tidy(step.lower_bound),
        )
        for step in kept
    ]
