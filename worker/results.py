"""Check a solver's answer against the original instance, and put it in the client's terms.

The check shares no code with the solver.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.instance import TOLERANCE, Ids, Instance, ids, pick, typed_sum
from service.model.outcome import Outcome
from service.model.question import Question
from service.schemas.job import Result
from worker.solver.config import Answer

LONGEST_HISTORY = 200
ROUNDING = 1e-15


class WrongAnswer(Exception):
    """The solver has a fault. The client gets an error and never sees the cover."""


class Checked(NamedTuple):
    positions: Ids  # Of the chosen sets, each once.
    chosen: Instance  # Its `copies` are how often each is chosen.
    is_covered: NDArray[np.bool_]
    figures: dict[str, Any]  # The fields of a solution.


def verified(question: Question, answer: Answer) -> Outcome:
    assert answer.sets is not None
    instance, options = question.instance, question.options
    best = _checked(question, answer.sets, must_cover_enough=not (options.curve and options.min_coverage is None))
    document = best.figures | _bounds(question, answer, best.figures)
    document |= {
        "positions": best.positions.tolist(),
        "optimal": answer.optimal,
        "uncovered": pick(instance.element_names, np.flatnonzero(~best.is_covered)),
        "stop_reason": answer.stop_reason,
        "history": _history(question, answer, best.figures),
    }
    if not answer.listed:
        return Outcome(Result.model_validate(document), best.chosen)

    if len({listed.sets.tobytes() for listed in answer.listed}) < len(answer.listed):
        raise WrongAnswer("a cover is listed twice")
    entries = [
        _checked(question, sets, must_cover_enough=not options.curve).figures | {"optimal": optimal}
        for sets, optimal in answer.listed
    ]
    document |= {"curve": entries} if options.curve else {"solutions": entries, "solutions_proven": answer.list_proven}
    others = instance.select(np.unique(np.concatenate([listed.sets for listed in answer.listed])))
    return Outcome(Result.model_validate(document), best.chosen, others)


def better_of(question: Question, own: Outcome | None, earlier: Outcome | None) -> Outcome | None:
    """`own` on a tie."""

    def rank(outcome: Outcome) -> tuple[float, ...]:
        result = outcome.result
        covered = result.covered if result.covered_weight is None else result.covered_weight
        by_coverage = question.options.budget is not None or question.options.curve
        return (-covered if by_coverage else 0, result.cost, -len(result.solutions or result.curve or ()))

    return min(filter(None, (own, earlier)), key=rank, default=None)


def _checked(question: Question, sets: Ids, must_cover_enough: bool) -> Checked:
    """A set stands in `sets` once for each copy."""
    instance, options = question.instance, question.options
    times = np.bincount(sets, minlength=len(instance.cost))
    positions = ids(times > 0)
    chosen, counts = instance.select(positions), times[positions]
    given, cost = chosen.given(counts), chosen.total_cost(counts)
    is_covered = given >= question.least
    weight = None if instance.weights is None else typed_sum(instance.weights[is_covered])

    faults = {
        "has a set too often": (counts > (1 if instance.copies is None else instance.copies[positions])).any(),
        "lacks a required set": not times[question.required].all(),
        "holds a forbidden set": times[question.forbidden].any(),
        "covers too few elements": must_cover_enough and not _covers_enough(question, is_covered, weight),
        "costs more than the budget": options.budget is not None and cost > options.budget * (1 + ROUNDING),
        "has more than max_sets": options.max_sets is not None and len(sets) > options.max_sets,
        "gives an element more than its demand or its limit": (given > question.most).any(),
        "breaks a group's limit": not all(group.allows(int(times[group.sets].sum())) for group in instance.groups),
    }
    if found := [fault for fault, holds in faults.items() if holds]:
        raise WrongAnswer(f"the cover {' and '.join(found)}")

    has_copies = instance.copies is not None
    figures = {
        "cover": chosen.set_names,
        "counts": counts.tolist() if has_copies else None,
        "size": len(sets),
        "cost": cost,
        "covered": int(is_covered.sum()),
        "covered_weight": weight,
        "share": _share(instance, is_covered),
    }
    chosen = replace(chosen, copies=counts.astype(np.float64) if has_copies else None)
    return Checked(positions, chosen, is_covered, figures)


def _covers_enough(question: Question, is_covered: NDArray[np.bool_], weight: float | None) -> bool:
    weights = question.instance.weights
    if not question.is_partial:
        return bool(is_covered[question.coverable].all())
    if weights is None or weight is None:
        return bool(is_covered.sum() >= question.need)
    return weight >= question.need - TOLERANCE * float(weights.sum())


def _share(instance: Instance, is_covered: NDArray[np.bool_]) -> float:
    weights = np.ones(len(is_covered)) if instance.weights is None else instance.weights
    covered, left = float(weights[is_covered].sum()), float(weights[~is_covered].sum())
    return _tidy(covered / (covered + left)) if left else 1.0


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
