"""Small instances, their brute-force answers, and ways to solve them in this process."""

import json
import random
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

from service.runtime.settings import Settings
from service.submission import read_submission
from worker.solver.model.problem import build
from worker.solving import Solving

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
TINY = {"sets": {"S1": [1, 4], "S2": [1, 2, 3], "S3": [2, 3, 5], "S4": [3, 4]}}
NO_STOP = np.zeros(1, np.uint8)
COSTS = {
    "equal": [1],
    "whole": range(1, 20),
    "with zeros": [0, 0, 1, 2, 5],
    "decimal": [0.1, 0.2, 0.3, 1.25, 2.5],
    "endless": [1 / 3, 2 / 7, 2**0.5, 1.0, 1 + 1e-9, 3.14159265358979],
    "far apart": [1e-6, 2e-6, 3e-6, 1, 1e9, 1e9 + 1],
    "extreme": [1e-100, 0.1, 0.7, 3, 1e16, 1e100],
}


class Case(NamedTuple):
    sets: list[list[int]]
    costs: list[float]

    @property
    def document(self):
        return {"sets": self.sets, "costs": self.costs}

    @property
    def elements(self):
        return len(self.covered(range(len(self.sets))))

    @property
    def problem(self):
        start = np.cumsum([0, *map(len, self.sets)])
        return build(
            start, np.array([e for members in self.sets for e in members]), np.array(self.costs), self.elements
        )

    def covered(self, cover):
        return {e for s in cover for e in self.sets[s]}

    def cost(self, cover):
        return sum(Fraction(repr(self.costs[s])) for s in cover)

    def selections(self, required=(), forbidden=()):
        """The exact cost of the cheapest selection for each union of elements that can be reached."""
        cheapest = {frozenset(self.covered(required)): self.cost(required)}
        for s in set(range(len(self.sets))) - {*required, *forbidden}:
            price = self.cost([s])
            for union, cost in list(cheapest.items()):
                wider = union.union(self.sets[s])
                cheapest[wider] = min(cheapest.get(wider, cost + price), cost + price)
        return cheapest

    def optimum(self, need=None, **fixed):
        need = self.elements if need is None else need
        return min(cost for union, cost in self.selections(**fixed).items() if len(union) >= need)


def random_case(seed, sets, elements, size, costs=COSTS["equal"]):
    """Every element is in some set."""
    dice = random.Random(seed)
    members = [set(dice.sample(range(elements), min(elements, dice.randint(*size)))) for _ in range(sets)]
    for element in set(range(elements)).difference(*members):
        dice.choice(members).add(element)
    return Case([sorted(each) for each in members], [dice.choice(costs) for _ in members])


def cases(sets=16, elements=12, costs=tuple(COSTS), size=(0, 5)):
    kinds = st.sampled_from([COSTS[kind] for kind in costs])
    return st.builds(
        random_case, st.integers(0, 2**32), st.integers(1, sets), st.integers(1, elements), st.just(size), kinds
    )


# Nothing proves this one within minutes, so a job on it runs until it is stopped.
HARD = random_case(1, 1500, 300, (12, 18))


def read(data, tables=None, **options):
    """As POST /v1/validate does: doubts are reported, and refused only with strict=True."""
    if isinstance(data, dict):
        data = json.dumps(data)
    if isinstance(data, str):
        data = data.encode()
    return read_submission(data, options, Settings(max_threads=4), tables, strict_by_default=False)


def meaning(data, **options):
    """What a file says, whatever its order: each set's cost and elements."""
    instance = read(data, **{"skip_uncoverable": True} | options).question.instance
    members = np.split(instance.set_elements, instance.set_start[1:-1])
    return {
        name: (cost, {instance.element_names[e] for e in elements})
        for name, cost, elements in zip(instance.set_names, instance.cost.tolist(), members, strict=False)
    }


def solve(data, tables=None, **options):
    return Solving(read(data, tables, **options).question, 60).outcome().result
