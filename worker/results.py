"""Check a solver's answer against the original instance, and put it in the client's terms.

The check shares no code with the solver. `gap` and `optimal` are worked out here alone, from the figures of the cover
that is returned and from a bound. A claim that those figures do not bear out is refused.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.model.instance import TOLERANCE, Floats, Instance, is_whole, pick
from service.model.outcome import Outcome
from service.model.question import CheckedQuestion
from service.schemas.result import CurvePoint, Result, Solution
from worker.solver import Answer, Claim, Cover

LONGEST_HISTORY = 200
ROUNDING = 1e-15  # By this share, two sums of the same numbers can differ.
SAME_FIGURE = 3e-14  # A bound this near its cover has reached it. A curve counts such costs as equal, too.


class WrongAnswer(Exception):
    """The solver has a fault. The client gets an error and never sees the cover."""


class Checked(NamedTuple):
    chosen: Instance  # Its `copies` are how often each set is chosen.
    is_covered: NDArray[np.bool_]
    figures: dict[str, Any]  # The fields of a solution.


class Verifier:
    """It remembers the listed covers that it has checked, so that the last look at a long list is quick."""

    def __init__(self, question: CheckedQuestion) -> None:
        self.question = question
        self._listed: dict[bytes, Solution] = {}
        weights = question.instance.weights
        self._total_weight = float(len(question.least) if weights is None else weights.sum())

    def verified(self, answer: Answer) -> Outcome:
        assert answer.best
        instance, options, claim = self.question.instance, self.question.options, answer.best
        best = self._checked(claim.cover, must_cover_enough=not (options.curve and options.min_coverage is None))
        document = best.figures | self._bounds(claim, best.figures)
        document |= {
            "positions": claim.cover.sets.tolist(),
            "uncovered": pick(instance.element_names, (~best.is_covered).nonzero()[0]),
            "stop_reason": answer.stop_reason,
            "history": self._history(answer, best.figures),
        }
        if not answer.listed:
            return Outcome(Result.model_validate(document), best.chosen)

        if options.curve:
            document["curve"] = self._curve(answer)
        else:
            document |= {"solutions": self._solutions(answer), "solutions_proven": answer.is_list_complete}
        others = instance.select(np.unique(np.concatenate([listed.cover.sets for listed in answer.listed])))
        return Outcome(Result.model_validate(document), best.chosen, others)

    def check_listed(self, cover: Cover) -> Solution:
        options = self.question.options
        if not (solution := self._listed.get(cover.identity)):
            solution = Solution.model_validate(self._checked(cover, must_cover_enough=not options.curve).figures)
            self._listed[cover.identity] = solution
        return solution

    def _check_list(self, answer: Answer, place_of_best: int) -> list[Solution]:
        identities = [claim.cover.identity for claim in answer.listed]
        if len(set(identities)) < len(identities):
            raise WrongAnswer("a cover is listed twice")
        if not answer.best or identities[place_of_best] != answer.best.cover.identity:
            raise WrongAnswer("the result is not the best of its list")
        solutions = [self.check_listed(claim.cover) for claim in answer.listed]
        self._listed = dict(zip(identities, solutions, strict=True))
        return solutions

    def _solutions(self, answer: Answer) -> list[Solution]:
        solutions = self._check_list(answer, place_of_best=0)
        for better, worse in pairwise(solutions):
            if self.question.options.budget is None:
                _refuse_above(better.cost, worse.cost, "the alternatives are out of order")
            else:
                self._refuse_fuller(weight_of(worse), weight_of(better), "the alternatives are out of order")
        return solutions

    def _curve(self, answer: Answer) -> list[CurvePoint]:
        solutions = self._check_list(answer, place_of_best=-1)
        for cheaper, dearer in pairwise(solutions):
            _refuse_above(cheaper.cost, dearer.cost, "the curve's costs fall")
            self._refuse_fuller(weight_of(cheaper), weight_of(dearer), "the curve's coverage falls")
        points = []
        for solution, claim in zip(solutions, answer.listed, strict=True):
            gaps = (_cost_gap(claim, solution.cost), self._weight_gap(claim, weight_of(solution)))
            points.append(CurvePoint.model_construct(**vars(solution), optimal=gaps == (0, 0)))
        return points

    def _bounds(self, claim: Claim, figures: dict[str, Any]) -> dict[str, Any]:
        bounds: dict[str, Any] = {"lower_bound": None, "covered_bound": None}
        if self.question.options.budget is None:
            field, figure, bound = "lower_bound", figures["cost"], claim.lower_bound
            gap = _cost_gap(claim, figure)
        else:
            covered = "covered" if figures["covered_weight"] is None else "covered_weight"
            field, figure, bound = f"{covered}_bound", figures[covered], claim.most_covered
            gap = self._weight_gap(claim, figure)
        if bound is not None:
            bounds[field] = _tidy(bound) if gap else figure
        return bounds | {"gap": gap, "optimal": gap == 0}

    def _weight_gap(self, claim: Claim, weight: float) -> float | None:
        if claim.most_covered is None:
            return None
        bound = _tidy(claim.most_covered)
        self._refuse_fuller(weight, bound, "the cover covers more than its bound allows")
        return 0.0 if weight >= bound * (1 - SAME_FIGURE) else (bound - weight) / bound

    def _refuse_fuller(self, weight: float, most: float, fault: str) -> None:
        if weight > most + TOLERANCE * self._total_weight:
            raise WrongAnswer(f"{fault}: {weight} against {most}")

    def _checked(self, cover: Cover, must_cover_enough: bool) -> Checked:
        question, instance, options = self.question, self.question.instance, self.question.options
        times = np.zeros(len(instance.cost), np.int64)
        times[cover.sets] = cover.counts
        chosen, size = instance.select(cover.sets), sum(cover.counts.tolist())
        counts = None if instance.copies is None else cover.counts
        given, cost = chosen.given(counts), chosen.total_cost(counts)
        is_covered = given >= question.least
        covered = int(np.count_nonzero(is_covered))
        weight = None if instance.weights is None else _sum_of_weights(instance.weights[is_covered])

        faults = {
            "names a set twice, or with no copy": np.count_nonzero(times > 0) < len(cover.sets),
            "has a set too often": np.count_nonzero(times > (1 if instance.copies is None else instance.copies)),
            "lacks a required set": np.count_nonzero(times[question.required] == 0),
            "holds a forbidden set": np.count_nonzero(times[question.forbidden]),
            "covers too few elements": must_cover_enough and not self._covers_enough(is_covered, weight),
            "costs more than the budget": options.budget is not None and cost > options.budget * (1 + ROUNDING),
            "has more than max_sets": options.max_sets is not None and size > options.max_sets,
            "gives an element more than its demand or its limit": np.count_nonzero(given > question.most),
            "breaks a group's limit": not all(group.allows(int(times[group.sets].sum())) for group in instance.groups),
        }
        if found := [fault for fault, holds in faults.items() if holds]:
            raise WrongAnswer(f"the cover {' and '.join(found)}")

        figures = {
            "cover": chosen.set_names,
            "counts": None if counts is None else counts.tolist(),
            "size": size,
            "cost": cost,
            "covered": covered,
            "covered_weight": weight,
            "share": 1.0 if covered == len(is_covered) else _share(instance, is_covered),
        }
        if counts is not None:
            chosen = replace(chosen, copies=counts.astype(np.float64))
        return Checked(chosen, is_covered, figures)

    def _covers_enough(self, is_covered: NDArray[np.bool_], weight: float | None) -> bool:
        question = self.question
        if not question.is_partial:
            return not np.count_nonzero(question.coverable > is_covered)
        if weight is None:
            return bool(is_covered.sum() >= question.need)
        return weight >= question.need - TOLERANCE * self._total_weight

    def _history(self, answer: Answer, figures: dict[str, Any]) -> list[dict[str, Any]]:
        """Evenly thinned, with the first and the last step kept."""
        steps, weighs = answer.history, self.question.is_partial and self.question.instance.weights is not None
        if len(steps) > LONGEST_HISTORY:
            steps = [steps[i] for i in np.linspace(0, len(steps) - 1, LONGEST_HISTORY).round().astype(int)]
        return [
            {
                "ms": round(step.ms, 3),
                "cost": figures["cost"] if step is steps[-1] else _tidy(step.cost),
                "phase": step.phase,
                "covered": figures["covered"] if step is steps[-1] else step.covered,
                "covered_weight": _tidy(step.covered_weight) if weighs else None,
                "lower_bound": None if step.lower_bound is None else _tidy(step.lower_bound),
            }
            for step in steps
        ]


def weight_of(solution: Solution | Result) -> float:
    """Without weights, each element counts for 1."""
    return solution.covered if solution.covered_weight is None else solution.covered_weight


def _cost_gap(claim: Claim, cost: float) -> float | None:
    if claim.lower_bound is None:
        return None
    bound = _tidy(claim.lower_bound)
    _refuse_above(bound, cost, "the cover costs less than its bound allows")
    return 0.0 if bound >= cost * (1 - SAME_FIGURE) else (cost - bound) / cost


def _refuse_above(cost: float, most: float, fault: str) -> None:
    if cost > most * (1 + SAME_FIGURE):
        raise WrongAnswer(f"{fault}: {cost} against {most}")


def _sum_of_weights(weights: Floats) -> float:
    """As they were typed, if that sum has 15 digits at most. A million weights take a few milliseconds."""
    total = float(weights.sum(dtype=np.longdouble))
    short = float(f"{total:.15g}")
    return short if abs(short - total) <= ROUNDING * total / 3 and not is_whole(weights) else total


def _share(instance: Instance, is_covered: NDArray[np.bool_]) -> float:
    weights = np.ones(len(is_covered)) if instance.weights is None else instance.weights
    covered, left = float(weights[is_covered].sum()), float(weights[~is_covered].sum())
    return _tidy(covered / (covered + left)) if left else 1.0


def _tidy(number: float) -> float:
    """0.30000000000000004 as 0.3. A number with more digits of its own stays as it is."""
    short = float(f"{number:.12g}")
    return short if abs(short - number) <= ROUNDING * number / 2 else number
