"""Check a solver's answer against the original instance, and put it in the client's terms.

The check shares no code with the solver.
"""

from typing import Any

import numpy as np

from service.model.instance import TOLERANCE, Ids, Instance, pick, typed_sum
from service.model.outcome import Outcome
from service.model.question import Question
from service.schemas.job import Result
from worker.solver.config import Answer

LONGEST_HISTORY = 200
ROUNDING = 1e-15


class WrongAnswer(Exception):
    """The solver has a fault. The client gets an error and never sees the cover."""


def verified(question: Question, answer: Answer) -> Outcome:
    assert answer.sets is not None
    instance, options = question.instance, question.options
    chosen, covered, entry = _checked(question, answer.sets, is_last=True)
    document = entry | _bounds(question, answer, entry)
    document |= {
        "optimal": answer.optimal,
        "uncovered": pick(instance.element_names, np.flatnonzero(~covered)),
        "stop_reason": answer.stop_reason,
        "history": _history(question, answer, entry),
    }
    if not answer.listed:
        return Outcome(Result.model_validate(document), chosen)
    entries: list[dict[str, Any]] = [
        _checked(question, sets, not options.curve)[2] | {"optimal": optimal} for sets, optimal in answer.listed
    ]
    if len({tuple(each["cover"]) for each in entries}) < len(entries):
        raise WrongAnswer("a cover is listed twice")
    document |= {"curve": entries} if options.curve else {"solutions": entries, "solutions_proven": answer.list_proven}
    others = instance.select(np.unique(np.concatenate([listed.sets for listed in answer.listed])))
    return Outcome(Result.model_validate(document), chosen, others)


def better_of(question: Question, own: Outcome | None, earlier: Outcome | None) -> Outcome | None:
    """`own` on a tie."""

    def rank(outcome: Outcome) -> tuple[float, ...]:
        result = outcome.result
        covered = result.covered if result.covered_weight is None else result.covered_weight
        by_coverage = question.options.budget is not None or question.options.curve
        return (-covered if by_coverage else 0, result.cost, -len(result.solutions or result.curve or ()))

    return min(filter(None, (own, earlier)), key=rank, default=None)


def _checked(question: Question, sets: Ids, is_last: bool) -> tuple[Instance, Any, dict[str, Any]]:
    """The chosen sets, which elements they cover, and their figures. A curve's earlier points need not cover enough."""
    instance, options = question.instance, question.options
    chosen, is_chosen = instance.select(sets), np.zeros(len(instance.cost), np.bool_)
    is_chosen[sets] = True
    given, cost = chosen.given(), chosen.total_cost()
    least, most = instance.least_needed(), instance.most_allowed(options.disjoint)
    covered = given >= least
    weight = None if instance.weights is None else typed_sum(instance.weights[covered])
    if not question.is_partial:
        enough = bool(covered[question.coverable].all())
    elif instance.weights is None:
        enough = bool(covered.sum() >= question.need)
    else:
        enough = (weight or 0) >= question.need - TOLERANCE * float(instance.weights.sum())
    counts = [(int(is_chosen[group.sets].sum()), group) for group in instance.groups]
    faults = {
        "repeats a set": is_chosen.sum() < len(sets),
        "lacks a required set": not is_chosen[question.required].all(),
        "holds a forbidden set": is_chosen[question.forbidden].any(),
        "covers too few elements": is_last and not enough and not (options.curve and options.min_coverage is None),
        "costs more than the budget": options.budget is not None and cost > options.budget * (1 + ROUNDING),
        "has more than max_sets": options.max_sets is not None and len(sets) > options.max_sets,
        "gives an element more than its demand": options.disjoint and (given > most).any(),
        "breaks a group's limit": any(n < g.at_least or (g.at_most is not None and n > g.at_most) for n, g in counts),
    }
    if found := [fault for fault, holds in faults.items() if holds]:
        raise WrongAnswer(f"the cover {' and '.join(found)}")
    figures = {"size": len(sets), "cost": cost, "covered": int(covered.sum()), "covered_weight": weight}
    return chosen, covered, {"cover": chosen.set_names} | figures


def _bounds(question: Question, answer: Answer, entry: dict[str, Any]) -> dict[str, Any]:
    bounds: dict[str, Any] = dict.fromkeys(("lower_bound", "covered_bound", "gap"))
    if question.options.budget is None and answer.lower_bound is not None:
        cost = entry["cost"]
        bound = cost if answer.optimal else min(cost, _tidy(answer.lower_bound))
        bounds |= {"lower_bound": bound, "gap": (cost - bound) / cost if cost else 0.0}
    elif answer.most_covered is not None:
        field = "covered" if question.instance.weights is None else "covered_weight"
        most = round(answer.most_covered) if field == "covered" else _tidy(answer.most_covered)
        bound = entry[field] if answer.optimal else max(entry[field], most)
        bounds |= {f"{field}_bound": bound, "gap": (bound - entry[field]) / bound if bound else 0.0}
    return bounds


def _tidy(number: float) -> float:
    """0.30000000000000004 as 0.3. A number with more digits of its own stays as it is."""
    short = float(f"{number:.12g}")
    return short if abs(short - number) <= ROUNDING * number / 2 else number


def _history(question: Question, answer: Answer, entry: dict[str, Any]) -> list[dict[str, Any]]:
    """Evenly thinned, with the first and the last step kept."""
    steps, weighs = answer.history, question.is_partial and question.instance.weights is not None
    kept = [steps[i] for i in np.linspace(0, len(steps) - 1, min(len(steps), LONGEST_HISTORY)).round().astype(int)]
    return [
        {
            "ms": round(step.ms, 3),
            "cost": entry["cost"] if step is steps[-1] else _tidy(step.cost),
            "phase": step.phase,
            "covered": step.covered,
            "covered_weight": _tidy(step.covered_weight) if weighs else None,
            "lower_bound": None if step.lower_bound is None else _tidy(step.lower_bound),
        }
        for step in kept
    ]
