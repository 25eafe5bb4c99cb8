"""Verify a solver's answer, and make the client's result of it.

`gap` and `optimal` are worked out here alone, from the figures of the cover that is returned and from a bound. A claim
that those figures do not bear out is refused.
"""

from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

from service.model.instance import TOLERANCE, pick
from service.model.outcome import Fields, Outcome
from service.model.question import CheckedQuestion
from service.schemas.result import MOST_EXTRAS, Result, Solution
from service.schemas.types import plain_number
from worker.checking import CheckedCover, WrongAnswer, as_asked, tidy, total_weight
from worker.solver import Answer, Claim, Cover, Improvement

LONGEST_HISTORY = 200
SAME_FIGURE = 3e-14  # A bound this near its cover has reached it. A curve counts such costs as equal, too.


class Verifier:
    """It remembers the listed covers that it has checked, so that the last look at a long list is quick."""

    def __init__(self, question: CheckedQuestion) -> None:
        self.question = question
        self._listed: dict[bytes, Fields] = {}

    def verified(self, answer: Answer) -> Outcome:
        assert answer.best
        options = self.question.options
        is_any_coverage_enough = bool(options.curve) and options.min_coverage is None
        best = CheckedCover(self.question, answer.best.cover, must_cover_enough=not is_any_coverage_enough)
        fields = best.figures()
        fields["positions"] = best.positions
        fields["uncovered"] = best.uncovered()
        fields["stop_reason"] = answer.stop_reason
        fields["history"] = self._history(answer, fields)
        if options.seeks_fullest:
            fields |= self._coverage_bound(answer.best, fields)
        else:
            fields |= self._objectives(answer.best, best)
        if options.allocate:
            fields["allocation"] = best.allocation()
        if not answer.listed:
            return Outcome(fields, best.chosen)

        if options.curve:
            fields["curve"] = self._curve(answer)
        else:
            fields["solutions"] = self._solutions(answer)
            fields["solutions_proven"] = answer.is_list_complete
        listed_sets = np.unique(np.concatenate([listed.cover.sets for listed in answer.listed]))
        return Outcome(fields, best.chosen, as_asked(self.question).select(listed_sets))

    def check_listed(self, cover: Cover) -> Fields:
        solution = self._listed.get(cover.identity)
        if solution is None:
            solution = CheckedCover(self.question, cover, must_cover_enough=not self.question.options.curve).figures()
            self._listed[cover.identity] = solution
        return solution

    def _objectives(self, claim: Claim, cover: CheckedCover) -> Fields:
        """The value and the bound of each, and the fields that follow from them."""
        options = self.question.options
        bounds = claim.bounds if options.is_ranked else [claim.lower_bound]
        fields: Fields = {"lower_bound": None, "covered_bound": None, "gap": 0.0}
        objectives = []
        for name, bound in zip_longest(options.objectives, bounds):
            value, inexact = self._measure(name, cover, fields)
            gap = _gap(value, bound, inexact, name)
            value = plain_number(value)
            objectives.append({"name": name, "value": value, "bound": _shown_bound(bound, value, gap)})
            if fields["gap"] == 0:
                fields["gap"] = gap
        if objectives[0]["name"] == "cost":
            fields["lower_bound"] = objectives[0]["bound"]
        fields["objectives"] = objectives
        fields["optimal"] = fields["gap"] == 0
        return fields

    def _measure(self, name: str, cover: CheckedCover, fields: Fields) -> tuple[float, float]:
        """An objective's value, and the size of the inexact numbers that it is a difference of."""
        if name == "cost":
            return cover.cost, 0.0
        if name == "size":
            return cover.size, 0.0
        if name == "surplus":
            return cover.surplus()
        if name == "shortfall":
            return cover.shortfall()
        assert self.question.holdings
        extras = cover.extras()
        fields["extras"] = pick(self.question.holdings.names, extras[:MOST_EXTRAS])
        return len(extras), 0.0

    def _coverage_bound(self, claim: Claim, figures: Fields) -> Fields:
        covered = "covered" if figures["covered_weight"] is None else "covered_weight"
        gap = self._weight_gap(claim, figures[covered])
        fields = {"lower_bound": None, "covered_bound": None, "gap": gap, "optimal": gap == 0}
        fields[f"{covered}_bound"] = _shown_bound(claim.most_covered, figures[covered], gap)
        return fields

    def _check_list(self, answer: Answer, place_of_best: int) -> list[Fields]:
        identities = [claim.cover.identity for claim in answer.listed]
        if len(set(identities)) < len(identities):
            raise WrongAnswer("a cover is listed twice")
        if not answer.best or identities[place_of_best] != answer.best.cover.identity:
            raise WrongAnswer("the result is not the best of its list")
        solutions = [self.check_listed(claim.cover) for claim in answer.listed]
        self._listed = dict(zip(identities, solutions, strict=True))
        return solutions

    def _solutions(self, answer: Answer) -> list[Fields]:
        solutions = self._check_list(answer, place_of_best=0)
        for better, worse in pairwise(solutions):
            if self.question.options.budget is None:
                _refuse_above(better["cost"], worse["cost"], "the alternatives are out of order")
            else:
                self._refuse_fuller(_weight(worse), _weight(better), "the alternatives are out of order")
        return solutions

    def _curve(self, answer: Answer) -> list[Fields]:
        solutions = self._check_list(answer, place_of_best=-1)
        for cheaper, costlier in pairwise(solutions):
            _refuse_above(cheaper["cost"], costlier["cost"], "the curve's costs fall")
            self._refuse_fuller(_weight(cheaper), _weight(costlier), "the curve's coverage falls")
        points = []
        for solution, claim in zip(solutions, answer.listed, strict=True):
            cost_gap = _gap(solution["cost"], claim.lower_bound, 0.0, "cost")
            weight_gap = self._weight_gap(claim, _weight(solution))
            points.append(solution | {"optimal": cost_gap == 0 and weight_gap == 0})
        return points

    def _weight_gap(self, claim: Claim, weight: float) -> float | None:
        if claim.most_covered is None:
            return None
        bound = tidy(claim.most_covered)
        self._refuse_fuller(weight, bound, "the cover covers more than its bound allows")
        if weight >= bound * (1 - SAME_FIGURE):
            return 0.0
        return (bound - weight) / bound

    def _refuse_fuller(self, weight: float, most: float, fault: str) -> None:
        if weight > most and weight > most + TOLERANCE * total_weight(self.question):
            raise WrongAnswer(f"{fault}: {weight} against {most}")

    def _history(self, answer: Answer, figures: Fields) -> list[Fields]:
        """Evenly thinned, with the first and the last step kept."""
        steps = answer.history
        if len(steps) > LONGEST_HISTORY:
            steps = [steps[i] for i in np.linspace(0, len(steps) - 1, LONGEST_HISTORY).round().astype(int)]
        history = [self._step(step) for step in steps]
        if history:
            last = history[-1]
            last["cost"] = figures["cost"]
            last["covered"] = figures["covered"]
            if last["covered_weight"] is not None:
                last["covered_weight"] = figures["covered_weight"]
        return history

    def _step(self, step: Improvement) -> dict[str, Any]:
        has_weight = self.question.instance.weights is not None and self.question.is_partial
        return {
            "ms": round(step.ms, 3),
            "cost": tidy(step.cost),
            "phase": step.phase,
            "covered": step.covered,
            "covered_weight": tidy(step.covered_weight) if has_weight else None,
            "lower_bound": None if step.lower_bound is None else tidy(step.lower_bound),
        }


def weight_of(solution: Solution | Result) -> float:
    """Without weights, each element counts for 1."""
    return solution.covered if solution.covered_weight is None else solution.covered_weight


def _weight(solution: Fields) -> float:
    """The same, from the fields."""
    weight: float | None = solution["covered_weight"]
    return solution["covered"] if weight is None else weight


def _gap(value: float, bound: float | None, inexact: float, name: str) -> float | None:
    """The share of the value that its bound leaves open."""
    if bound is None:
        return None
    noise = SAME_FIGURE * (value + inexact)
    if bound > value + noise:
        raise WrongAnswer(f"the cover has less {name} than its bound allows: {value} against {bound}")
    if bound >= value - noise:
        return 0.0
    return (value - tidy(bound)) / value


def _shown_bound(bound: float | None, figure: float, gap: float | None) -> float | None:
    """One that has reached its figure is shown as equal to it."""
    if bound is None:
        return None
    if gap == 0:
        return figure
    return max(0, tidy(bound))


def _refuse_above(cost: float, most: float, fault: str) -> None:
    if cost > most * (1 + SAME_FIGURE):
        raise WrongAnswer(f"{fault}: {cost} against {most}")
